"""A plot as SVG, a table as CSV, and a whole report as one HTML file."""

import base64
import csv
import io
import threading
import warnings
from collections.abc import Mapping
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np

from waverisk import __version__
from waverisk.engine.errors import InputError
from waverisk.reports.document import Cell, Exhibit, Table
from waverisk.reports.sources import ReportRequest
from waverisk.reports.wording import figure, printable

if TYPE_CHECKING:
    from jinja2 import Template

MOST_PRINTED_ROWS = 1000
LONGEST_CELL = 10_000
PLOT_STYLE: dict[Any, Any] = {
    "svg.fonttype": "none",
    "svg.hashsalt": "waverisk",  # the same plot is the same file
    "text.parse_math": False,  # users' names are text
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans", "Verdana"],
    "font.size": 10,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "grid.color": "#e6e9ec",
    "legend.frameon": False,
}
_DRAWING = threading.Lock()  # Matplotlib's settings are global


def as_svg(exhibit: Exhibit) -> str:
    # Imported here, because it takes longer to load than a study takes to run.
    import matplotlib
    from matplotlib.figure import Figure

    output = io.StringIO()
    with _DRAWING, matplotlib.rc_context(PLOT_STYLE), np.errstate(all="ignore"):
        # The reader's fonts draw the text, so a glyph that ours lack does not matter.
        warnings.filterwarnings("ignore", "Glyph .* missing", UserWarning)
        sheet = Figure(figsize=(6.8, 3.9), layout="constrained")
        exhibit.draw(sheet)
        sheet.savefig(output, format="svg", metadata={"Title": exhibit.title, "Date": None, "Creator": None})
    return output.getvalue()


def as_csv(table: Table) -> str:
    """With a byte order mark, by which spreadsheets know UTF-8."""
    output = io.StringIO()
    csv.writer(output).writerows(map(_for_spreadsheets, row) for row in (table.columns, *table.rows))
    return "\ufeff" + output.getvalue()


def as_html(source: ReportRequest, versions: Mapping[str, str] | None = None) -> str:
    """`versions` are those that calculated the result, where they are known."""
    report = source.report()
    if not report.inputs:
        raise InputError(
            "A report states its inputs. Add the request that gave this result.", pointer="/request"
        )
    return _template().render(
        report=report,
        title=source.title,
        result=source.result,
        critical=sum(warning.severity == "critical" for warning in source.result.warnings),
        images={
            name: base64.b64encode(as_svg(plot).encode()).decode() for name, plot in report.plots.items()
        },
        versions=versions,
        version=__version__,
        most_rows=MOST_PRINTED_ROWS,
    )


def _for_spreadsheets(cell: Cell) -> Cell:
    if not isinstance(cell, str):
        return cell
    text = printable(cell, LONGEST_CELL)
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text


def _for_reading(cell: Cell, decimals: int | None = None) -> str:
    if cell is None:
        return "–"
    if isinstance(cell, str):
        return printable(cell, LONGEST_CELL)
    return figure(cell) if decimals is None or not abs(cell) < 1e12 else f"{cell:z,.{decimals}f}"


@cache
def _template() -> "Template":
    from jinja2 import Environment, PackageLoader, StrictUndefined

    environment = Environment(
        loader=PackageLoader("waverisk.reports", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["shown"] = _for_reading
    return environment.get_template("report.html")
