"""A plot on Matplotlib axes that someone else made, or as SVG."""

import io
import json
import threading
import warnings
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any
from xml.sax.saxutils import escape

import numpy as np

from waverisk.reports.document import Exhibit
from waverisk.reports.wording import figure, printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

SIZE = (6.8, 3.9)  # inches
MOST_VALUES = 400  # of one line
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


def as_svg(exhibit: Exhibit, *, values: bool = False) -> str:
    """With `values`, the element `#values` lists each point as [x, y, text], in shares of the picture."""
    # Imported here, because it takes longer to load than a study takes to run.
    import matplotlib
    from matplotlib.figure import Figure

    output = io.StringIO()
    with _DRAWING, matplotlib.rc_context(PLOT_STYLE), np.errstate(all="ignore"):
        # The reader's fonts draw the text, so a glyph that ours lack does not matter.
        warnings.filterwarnings("ignore", "Glyph .* missing", UserWarning)
        sheet = Figure(figsize=SIZE, layout="constrained")
        exhibit.draw(sheet)
        sheet.savefig(output, format="svg", metadata={"Title": exhibit.title, "Date": None, "Creator": None})
        if not values:
            return output.getvalue()
        listed = escape(json.dumps([point for axes in sheet.axes for point in _values(sheet, axes)]))
    return output.getvalue().replace("</svg>", f'<metadata id="values">{listed}</metadata>\n</svg>')


def on_axes(exhibit: Exhibit, axes: "Axes | None" = None) -> Any:
    """The axes that were drawn on: an array of them for a plot of several panels."""
    import matplotlib

    with _DRAWING, matplotlib.rc_context(PLOT_STYLE), np.errstate(all="ignore"):
        if axes is None:
            from matplotlib import pyplot

            sheet = pyplot.figure(figsize=SIZE, layout="constrained")
            exhibit.draw(sheet)
            drawn = sheet.axes
        else:
            panel: Any = _Panel(axes)
            exhibit.draw(panel)
            drawn = panel.drawn
    return drawn[0] if len(drawn) == 1 else np.array(drawn)


class _Panel:
    """Stands in for a whole figure. A plot that needs other axes than the given ones takes their place."""

    def __init__(self, axes: Any) -> None:
        self.drawn = [axes]

    def set_figheight(self, inches: float) -> None:
        """The size is the caller's."""

    def subplots(self, rows: int = 1, columns: int = 1, *, squeeze: bool = True, **options: Any) -> Any:
        if rows * columns == 1:
            return self.drawn[0] if squeeze else np.array([self.drawn])
        grid = self._vacated()[1].subgridspec(rows, columns).subplots(squeeze=squeeze, **options)
        self.drawn = list(grid.ravel())
        return grid

    def add_subplot(self, projection: str) -> Any:
        if self.drawn[0].name != projection:
            sheet, place = self._vacated()
            self.drawn = [sheet.add_subplot(place, projection=projection)]
        return self.drawn[0]

    def legend(self, *, title: str | None = None, **_: Any) -> None:
        self.drawn[0].legend(title=title, fontsize="small")

    def _vacated(self) -> tuple[Any, Any]:
        axes = self.drawn[0]
        found = axes.figure, axes.get_subplotspec()
        axes.remove()
        return found


def _values(sheet: "Figure", axes: "Axes") -> Iterator[tuple[float, float, str]]:
    def reading(axis: Any, value: float) -> str:
        if axes.name == "polar":
            return figure(np.degrees(value) % 360, 3) + "°" if axis is axes.xaxis else figure(value, 3)
        ticks, names = axis.get_majorticklocs(), [text.get_text() for text in axis.get_majorticklabels()]
        # A tick's own text holds for a category, and its scale for an axis in per cent.
        numbers = [_number(name) for name in names]
        if None in numbers and len(ticks) == len(names):
            return str(names[np.abs(ticks - value).argmin()])
        scale = next((n / tick for n, tick in zip(numbers, ticks, strict=False) if n and tick), 1)
        value *= 100 if 99 < scale < 101 else 1
        text = f"{value:.1f}" if 1000 <= abs(value) < 3000 else figure(value, 3)  # years of a record
        return f"{axis.get_label_text()}: {text}".removeprefix(": ")

    for name, places, shown in _marks(axes):
        step = len(places) // MOST_VALUES + 1
        at = sheet.transFigure.inverted().transform(axes.transData.transform(places[::step]))
        for (across, up), (x, y) in zip(at, shown[::step], strict=True):
            if 0 <= across <= 1 and 0 <= up <= 1:
                lines = ["" if name.startswith("_") else name, reading(axes.xaxis, x), reading(axes.yaxis, y)]
                text = "\n".join(printable(line, 100) for line in lines if line)
                yield round(float(across), 4), round(float(1 - up), 4), text


def _marks(axes: "Axes") -> Iterator[tuple[str, Any, Any]]:
    """The points of each line, outline and set of bars: where they stand, and the values to show there."""
    from matplotlib.container import BarContainer
    from matplotlib.patches import Polygon

    drawn: list[Any] = [*axes.lines, *(patch for patch in axes.patches if isinstance(patch, Polygon))]
    for each in drawn:
        if each.get_transform() == axes.transData:
            points = np.asarray(each.get_xy() if isinstance(each, Polygon) else each.get_xydata(), float)
            yield str(each.get_label()), points, points
    for bars in axes.containers:
        if isinstance(bars, BarContainer) and len(bars):
            along = int(bars.orientation == "vertical")
            ends = np.array([bar.get_center() for bar in bars], float)
            sizes = np.asarray(bars.datavalues, float)
            ends[:, along] += sizes / 2
            shown = ends.copy()
            shown[:, along] = sizes
            yield str(bars.get_label()), ends[sizes != 0], shown[sizes != 0]


def _number(text: str) -> float | None:
    try:
        return float(text.replace(",", "").replace("−", "-") or 0)
    except ValueError:
        return None
