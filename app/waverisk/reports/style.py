"""What all plots share. The colours stay apart for colour-blind readers, and the dashes in grey print."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from waverisk.engine.arrays import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes

BLUE, ORANGE, GREEN, GREY = "#0b5c8a", "#c8551b", "#1b8a6b", "#66727c"
BAND: dict[str, Any] = {"color": BLUE, "alpha": 0.15, "linewidth": 0}
MOST_POINTS = 2000
HEIGHT = "Significant wave height (m)"


def series(items: Iterable[object], name: str) -> Floats:
    """One field of each item, such as `height.form`, with NaN for what cannot be drawn."""
    values: list[Any] = list(items)[:MOST_POINTS]
    for part in name.split(".") if name else ():
        values = [getattr(value, part) for value in values]
    numbers = np.array(values, dtype=float)
    return np.where(np.abs(numbers) < 1e15, numbers, np.nan)


def positive(items: Iterable[object], name: str) -> Floats:
    """The same, for a logarithmic axis."""
    numbers = series(items, name)
    return np.where(numbers > 1e-100, numbers, np.nan)


def logarithmic(axes: "Axes", which: str, scale: float = 1) -> None:
    """Call it last. Ticks are plain numbers, times `scale`, and text is never set as mathematics."""
    from matplotlib import ticker

    low, high = axes.dataLim.intervalx if which == "x" else axes.dataLim.intervaly
    if not 0 < low < high < np.inf or high < 3 * low:
        getattr(axes, f"{which}axis").set_major_formatter(lambda value, _: f"{value * scale:,.6g}")
        return
    axis = axes.xaxis if which == "x" else axes.yaxis
    axes.set(**{f"{which}scale": "log"})
    if high < 1000 * low:
        axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
    axis.set_major_formatter(lambda value, _: f"{value * scale:,.6g}")
    axis.set_minor_formatter(ticker.NullFormatter())
