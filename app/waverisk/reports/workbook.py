"""All the tables of a report as one Excel workbook."""

import io
import re
import textwrap
from collections.abc import Iterable, Iterator
from typing import Any

from waverisk.engine.errors import any_critical
from waverisk.reports.document import Table
from waverisk.reports.sources import ReportRequest
from waverisk.reports.wording import printable

MEDIA_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
LONGEST_CELL, LONGEST_NAME = 32_000, 28  # Excel allows 32,767 and 31
# Text is never taken for a formula, a link or a number.
OPTIONS = {
    "in_memory": True,
    "strings_to_formulas": False,
    "strings_to_urls": False,
    "nan_inf_to_errors": True,
}


def as_workbook(source: ReportRequest) -> bytes:
    return tables_as_workbook(_tables(source))


def tables_as_workbook(tables: Iterable[Table]) -> bytes:
    import xlsxwriter

    output, names = io.BytesIO(), set[str]()
    with xlsxwriter.Workbook(output, OPTIONS) as book:
        bold = book.add_format({"bold": True, "text_wrap": True, "valign": "top"})
        for table in tables:
            _write(book.add_worksheet(_sheet_name(table.title, names)), table, bold)
    return output.getvalue()


def _tables(source: ReportRequest) -> Iterator[Table]:
    report, warnings = source.report(), source.result.warnings
    summary = [("Calculation", report.subject), *source.title_block(), ("Answer", report.answer)]
    if any_critical(warnings):
        summary.insert(0, ("Must not be used", "See the critical warnings."))
    yield Table("Summary", ["Item", "Text"], summary)
    yield Table(
        "Warnings", ["Severity", "Message", "Code"], [(w.severity, w.message, w.code) for w in warnings]
    )
    yield from (table for table in report.every_table.values() if table.rows)


def _write(sheet: Any, table: Table, bold: Any) -> None:
    widths = [min(len(name), 24) for name in table.columns]
    for row, cells in enumerate([table.headers, *table.rows]):
        for column, cell in enumerate(cells):
            if isinstance(cell, str):
                sheet.write_string(row, column, printable(cell, LONGEST_CELL), None if row else bold)
                widths[column] = max(widths[column], min(len(cell), 80)) if row else widths[column]
            elif cell is not None:
                sheet.write_number(row, column, cell)
    for column, width in enumerate(widths):
        sheet.set_column(column, column, max(width, 10) + 2)
    sheet.freeze_panes(1, 0)


def _sheet_name(title: str, taken: set[str]) -> str:
    words = re.sub(r"[][:*?/\\']", "", printable(title))
    name = stem = textwrap.shorten(words, LONGEST_NAME, placeholder="").rstrip(",") or "Table"
    count = 1
    while name.lower() in taken:
        count += 1
        name = f"{stem} {count}"[:31]
    taken.add(name.lower())
    return name
