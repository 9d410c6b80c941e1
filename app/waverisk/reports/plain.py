"""The report of a calculation that has none of its own: its figures, its tables and its formulae."""

from dataclasses import replace

from waverisk.calculations.framework.base import Result
from waverisk.reports.document import Report, Section
from waverisk.reports.flatten import figure_table, flatten
from waverisk.reports.formulae import METHODS

MOST_MAIN_FIGURES = 16  # so that the summary keeps to its page
MOST_PRINTED_ROWS, MOST_PRINTED_COLUMNS = 60, 14


def plain_report(result: Result, purpose: str) -> Report:
    found, (subject, *formulae) = flatten(result), METHODS[result.kind]
    figures = sorted(
        (each for each in found.figures if each[0].names != ("seed",)), key=lambda f: len(f[0].names)
    )
    main, others = figures[:MOST_MAIN_FIGURES], figures[MOST_MAIN_FIGURES:]
    tables = {
        "answer": figure_table("Main figures", main),
        "figures": figure_table("Further figures", others),
    }
    for name, table in found.tables.items():
        fits = len(table.rows) <= MOST_PRINTED_ROWS and len(table.columns) <= MOST_PRINTED_COLUMNS
        tables[name] = replace(table, printed=fits)
    large = "; ".join(table.title for table in tables.values() if not table.printed)
    text = [f"These tables are too large to print, and are in the workbook: {large}."] if large else []
    return Report(
        subject=subject,
        answer=purpose,
        method=[],
        formulae=formulae,
        references=[],
        tables=tables,
        exhibits={},
        sections=[Section("Results", text, list(tables))],
    )
