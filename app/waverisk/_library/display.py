"""A result in a console or a notebook: its summary, its DataFrames, its plots and its workbook."""

import os
import textwrap
from pathlib import Path
from typing import Any

from waverisk.calculations.framework.base import Result
from waverisk.engine.errors import any_critical
from waverisk.reports.document import Report, Table
from waverisk.reports.drawing import on_axes
from waverisk.reports.formats import as_text, template
from waverisk.reports.sources import WRITERS, ReportRequest, pick
from waverisk.reports.wording import printable
from waverisk.reports.workbook import as_workbook

WIDTH, MOST_ROWS, MOST_WARNINGS = 100, 20, 6


def summary(result: Result) -> str:
    report, warnings = _report(result), result.warnings
    blocks = [textwrap.fill(f"{report.subject}. {printable(report.answer)}", WIDTH)]
    if any_critical(warnings):
        blocks.insert(0, "This result must not be used: see the critical warning.")
    blocks += [as_text(table, MOST_ROWS) for table in _main_tables(report)]
    lines = [
        textwrap.fill(f"{w.severity}: {printable(w.message, 400)}", WIDTH) for w in warnings[:MOST_WARNINGS]
    ]
    if warnings:
        blocks.append("\n".join([f"Warnings ({len(warnings)}, all under .warnings)", *lines]))
    return "\n\n".join([*blocks, textwrap.fill(_more(report), WIDTH)])


def html(result: Result) -> str:
    report = _report(result)
    return template("notebook.html").render(
        report=report,
        tables=_main_tables(report),
        most_rows=MOST_ROWS,
        warnings=result.warnings,
        critical=any_critical(result.warnings),
        more=_more(report),
    )


def frames(result: Result) -> dict[str, Any]:
    return {name: _frame(table) for name, table in _report(result).every_table.items() if table.rows}


def frame(result: Result, name: str | None) -> Any:
    report = _report(result)
    tables = {each: table for each, table in report.every_table.items() if table.rows}
    first = next(
        (each for each in (*report.summary.parts, *tables) if each in tables and each not in report.plots), ""
    )
    return _frame(pick(tables, name or first, "table"))


def plot(result: Result, name: str | None, axes: Any) -> Any:
    plots = _report(result).plots
    return on_axes(pick(plots, name or next(iter(plots), ""), "plot"), axes)


def write_workbook(result: Result, path: str | os.PathLike[str]) -> None:
    Path(path).write_bytes(as_workbook(ReportRequest(result=result)))


def _report(result: Result) -> Report:
    return WRITERS[type(result)](result)


def _main_tables(report: Report) -> list[Table]:
    tables = [report.tables[name] for name in report.summary.parts if name in report.tables]
    return [table.readable for table in tables if table.shown]


def _more(report: Report) -> str:
    tables = [name for name, table in report.every_table.items() if table.rows and name not in report.inputs]
    plots = f" For .plot(): {', '.join(report.plots)}." if report.plots else ""
    return f"For .to_frame(): {', '.join(tables)}.{plots}"


def _frame(table: Table) -> Any:
    try:
        import pandas
    except ImportError:
        raise ImportError("DataFrames need pandas. Run: pip install pandas") from None
    return pandas.DataFrame([list(row) for row in table.rows], columns=table.headers)
