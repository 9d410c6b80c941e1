"""A table as CSV or as text, and a whole report as one HTML file."""

import base64
import csv
import io
from collections.abc import Mapping
from functools import cache
from typing import TYPE_CHECKING

from waverisk import __version__
from waverisk.engine.errors import InputError
from waverisk.reports.document import Cell, Table
from waverisk.reports.drawing import as_svg
from waverisk.reports.labels import in_words
from waverisk.reports.layout import chapters_of
from waverisk.reports.sources import ReportRequest
from waverisk.reports.wording import printable, rounded

if TYPE_CHECKING:
    from jinja2 import Template

MOST_PRINTED_ROWS = 1000
LONGEST_CELL = 10_000


def as_csv(table: Table) -> str:
    """With a byte order mark, by which spreadsheets know UTF-8."""
    output = io.StringIO()
    csv.writer(output).writerows(map(_for_spreadsheets, row) for row in (table.columns, *table.rows))
    return "\ufeff" + output.getvalue()


def as_text(table: Table, most_rows: int = MOST_PRINTED_ROWS) -> str:
    rows = [
        [printable(for_reading(table, *each), 60) for each in enumerate(r)] for r in table.rows[:most_rows]
    ]
    columns = [[printable(name), *cells] for name, *cells in zip(table.columns, *rows, strict=True)]
    aligned = [
        [(cell.rjust if table.is_numeric(index) else cell.ljust)(max(map(len, cells))) for cell in cells]
        for index, cells in enumerate(columns)
    ]
    lines = [("  " + "  ".join(row)).rstrip() for row in zip(*aligned, strict=True)]
    more = [f"  and {len(table.rows) - most_rows:,} more rows"] * (len(table.rows) > most_rows)
    return "\n".join([table.title, *lines, *more])


def as_html(source: ReportRequest, versions: Mapping[str, str] | None = None) -> str:
    """`versions` are those that calculated the result, where they are known."""
    report = source.report()
    if not report.inputs and source.needs_request:
        raise InputError(
            "A report states its inputs. Add the request that gave this result.", pointer="/request"
        )
    summary, chapters, inputs = chapters_of(report)
    return template("report.html").render(
        report=report,
        source=source,
        summary=summary,
        chapters=chapters,
        inputs=inputs,
        warnings=source.result.warnings[:MOST_PRINTED_ROWS],
        seed=getattr(source.result, "seed", None),
        critical=sum(warning.severity == "critical" for warning in source.result.warnings),
        images={
            name: base64.b64encode(as_svg(plot).encode()).decode() for name, plot in report.plots.items()
        },
        versions=versions,
        version=__version__,
        most_rows=MOST_PRINTED_ROWS,
    )


def for_reading(table: Table, column: int, cell: Cell) -> str:
    if cell is None:
        return "–"
    if isinstance(cell, str):
        return printable(cell, LONGEST_CELL)
    if table.exact:
        return f"{cell:,.12g}"
    return rounded(cell, table.decimals[column] if column < len(table.decimals) else None)


def _for_spreadsheets(cell: Cell) -> Cell:
    if not isinstance(cell, str):
        return cell
    text = printable(cell, LONGEST_CELL)
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text


@cache
def template(name: str) -> "Template":
    from jinja2 import Environment, PackageLoader, StrictUndefined

    environment = Environment(
        loader=PackageLoader("waverisk.reports", "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"shown": lambda text: printable(text, LONGEST_CELL), "in_words": in_words}
    environment.globals["for_reading"] = for_reading
    return environment.get_template(name)
