"""What a report holds, for programs that show it in their own way."""

from waverisk.calculations.framework.base import Model
from waverisk.reports.document import Report
from waverisk.reports.formats import MOST_PRINTED_ROWS, for_reading


class ShownTable(Model):
    name: str
    """Its name in the report."""
    title: str
    """Its caption."""
    columns: list[str]
    """The headers, with their units."""
    rows: list[list[str]]
    """The first 1,000 rows, as text that is rounded for reading."""


class ShownPlot(Model):
    name: str
    """As /v1/reports/plots/{name} takes it."""
    title: str
    """Its caption."""
    note: str
    """How to read it."""


class ReportContents(Model):
    subject: str
    """The title of the report."""
    answer: str
    """The answer, in sentences."""
    tables: list[ShownTable]
    """Those of the results that the report prints."""
    plots: list[ShownPlot]
    """Those that have something to show."""


def contents_of(report: Report) -> ReportContents:
    every = report.every_table
    tables = [
        ShownTable(
            name=name,
            title=table.title,
            columns=list(table.columns),
            rows=[
                [for_reading(table, *each) for each in enumerate(row)]
                for row in table.rows[:MOST_PRINTED_ROWS]
            ],
        )
        for name in dict.fromkeys([*report.summary.parts, *every])
        if name in every and name not in report.inputs and (table := every[name].readable).shown
    ]
    plots = [ShownPlot(name=name, title=plot.title, note=plot.caption) for name, plot in report.plots.items()]
    return ReportContents(subject=report.subject, answer=report.answer, tables=tables, plots=plots)
