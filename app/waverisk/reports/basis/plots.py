"""The plots of a design basis."""

from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from waverisk.calculations.design_basis.result import BasisResult
from waverisk.calculations.design_basis.tables import ObservedScatter, PartOfRecord, WaveRose
from waverisk.calculations.inputs.contours import RecordContours
from waverisk.calculations.inputs.waves_with_level import WaveAndLevel, WavesWithWaterLevel
from waverisk.reports.basis.chapter import RETURN_PERIOD, years
from waverisk.reports.style import BAND, BLUE, GREEN, GREY, HEIGHT, ORANGE, logarithmic, positive, series

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# By return period, from the longest down, so that the one that matters most is always solid blue.
LINES: Sequence[dict[str, Any]] = [
    {"color": colour, "linestyle": dashes}
    for colour, dashes in zip(
        (BLUE, ORANGE, GREEN, "#7a4f9a", "black", "#a08000", "#b03060", GREY),
        ("-", "--", "-.", ":") * 2,
        strict=True,
    )
]
OBSERVED: dict[str, Any] = {"color": "#9aa5ad", "marker": ".", "markersize": 3, "linestyle": ""}


def levels_with_band(levels: Sequence[object], label: str, axes: "Axes") -> None:
    periods = positive(levels, "return_period_years")
    axes.fill_between(
        periods, series(levels, "lower"), series(levels, "upper"), label="95 % interval", **BAND
    )
    axes.plot(periods, series(levels, "value"), color=BLUE, label="Median estimate")
    axes.set(xlabel=RETURN_PERIOD, ylabel=label)


def return_levels(basis: BasisResult, sheet: "Figure") -> None:
    axes, sample = sheet.subplots(), basis.sample
    levels_with_band(basis.return_level_curve, HEIGHT, axes)
    highest = series(sorted(sample.values, reverse=True), "")
    span = sample.years if sample.kind == "peaks" else len(sample.values)
    periods = (span + 0.12) / (np.arange(highest.size) + 0.56)  # Gringorten's plotting positions
    axes.plot(periods[periods >= 1], highest[periods >= 1], ".", color=ORANGE, label="Observed")
    axes.legend(loc="upper left")
    logarithmic(axes, "x")


def water_levels(levels: Sequence[object], surges: Sequence[object], label: str, sheet: "Figure") -> None:
    sheet.set_figheight(3.2)
    panels = sheet.subplots(1, 2)
    for axes, shown, name in zip(panels, (levels, surges), (label, "Skew surge (m)"), strict=True):
        levels_with_band(shown, name, axes)
        axes.plot(positive(shown, "return_period_years"), series(shown, "value"), ".", color=BLUE)
        logarithmic(axes, "x")
    panels[0].legend(loc="upper left")


def scatter_diagram(diagram: ObservedScatter, label: str, sheet: "Figure") -> None:
    from matplotlib import colors

    counts = np.array([series(row, "") for row in diagram.counts])
    sheet.set_figheight(max(3, 1 + 0.19 * len(counts)))
    axes, most = sheet.subplots(), np.nanmax(counts, initial=10)
    shades = colors.LogNorm(0.3, 30 * most)
    axes.pcolormesh(np.where(counts >= 1, counts, np.nan), cmap="Blues", norm=shades)
    size = min(8, 590 / counts.shape[1] / (len(f"{most:.0f}") + 0.5))
    for row, column in np.argwhere(counts > 0).tolist():
        count = counts[row, column]
        ink = "white" if count > 0 and shades(count) > 0.6 else "black"
        axes.text(
            column + 0.5, row + 0.5, f"{count:.0f}", ha="center", va="center_baseline", size=size, color=ink
        )
    for axis, centres in ((axes.xaxis, diagram.periods), (axes.yaxis, diagram.heights)):
        axis.set_ticks(range(len(centres) + 1), [f"{edge:.4g}" for edge in class_edges(centres)], size=8)
    axes.set(xlabel=label, ylabel=HEIGHT)


def class_edges(centres: Sequence[float]) -> list[float]:
    """Of equal classes. A lone class is taken to start at 0."""
    half = (centres[1] - centres[0]) / 2 if len(centres) > 1 else centres[0]
    return [round(edge, 6) for edge in (centres[0] - half, *(centre + half for centre in centres))]


def rose_classes(rose: WaveRose) -> list[str]:
    edges = class_edges(rose.heights)
    return [
        *(f"{low:g} to {high:g} m" for low, high in pairwise(edges[:-1])),
        f"{edges[-2]:g} m or more",
    ]


def wave_rose(rose: WaveRose, sheet: "Figure") -> None:
    from matplotlib import colormaps, ticker

    axes: Any = sheet.add_subplot(projection="polar")
    counts = np.nan_to_num([series(row, "") for row in rose.counts])
    shares, angles = 100 * counts / (counts.sum() or 1), np.radians(series(rose.directions, ""))
    colours = colormaps["viridis_r"](np.linspace(0.05, 1, len(shares)))
    for share, top, colour, name in zip(
        shares, shares.cumsum(axis=0), colours, rose_classes(rose), strict=True
    ):
        axes.bar(angles, share, 1.8 * np.pi / angles.size, top - share, color=colour, label=name)
    axes.set_theta_zero_location("N")
    axes.set_theta_direction(-1)
    axes.set_thetagrids(range(0, 360, 45), ["N", "NE", "E", "SE", "S", "SW", "W", "NW"])
    # The labels of the rings go along the diagonal that is farthest from the longest bar.
    longest = np.nan_to_num(np.degrees(angles[shares.sum(axis=0).argmax()]))
    axes.set_rlabel_position((90 * (longest // 90) + 225) % 360)
    axes.yaxis.set_major_locator(ticker.MaxNLocator(3, prune="lower"))
    axes.yaxis.set_major_formatter(lambda value, _: f"{value:g} %")
    sheet.legend(loc="outside right center", title="Hs")


def parts_of_record(parts: Sequence[PartOfRecord], names: Sequence[str], label: str, sheet: "Figure") -> None:
    sheet.set_figheight(3.2)
    axes, places = sheet.subplots(), np.arange(len(parts))
    axes.bar(places, series(parts, "maximum"), 0.6, color="#d5d9dd", label="Highest observed")
    by_period = list(zip(*(part.return_levels for part in parts), strict=False))
    for levels, line in zip(reversed(by_period), LINES, strict=False):
        axes.plot(
            places, series(levels, "value"), marker=".", label=years(levels[0].return_period_years), **line
        )
    every = 1 + (len(parts) - 1) // 12
    axes.set_xticks(places[::every], names[::every])
    axes.set(xlabel=label, ylabel=HEIGHT)
    axes.grid(False, axis="x")
    sheet.legend(loc="outside upper center", ncols=5)


def contours(found: RecordContours, label: str, sheet: "Figure") -> None:
    sheet.set_figheight(4.8)
    axes, second = sheet.subplots(), found.variable

    def coordinates(points: Sequence[object]) -> tuple[Any, Any]:
        return series(points, second), series(points, "significant_height")

    axes.plot(*coordinates(found.observations), label="Observed", **OBSERVED)
    for contour, line in zip(reversed(found.contours), LINES, strict=False):
        closed = [*contour.points, *contour.points[:1]]
        axes.plot(*coordinates(closed), label=years(contour.return_period_years), **line)
    for longest in found.contours[-1:]:
        states = longest.design_sea_states
        axes.plot(*coordinates(states), "o", color=BLUE, markersize=4, label="Design sea states")
        ends = series([longest.return_level.lower, longest.return_level.upper], "")
        for top in series(states[:1], second):
            axes.plot([top, top], ends, "_-", color=BLUE, linewidth=0.7, label="95 % interval of the top")
    axes.set(xlabel=label, ylabel=HEIGHT)
    axes.set_ylim(bottom=0)
    sheet.legend(loc="outside upper center", ncols=4)


def waves_with_level(
    joint: WavesWithWaterLevel, observed: Sequence[WaveAndLevel], label: str, sheet: "Figure"
) -> None:
    sheet.set_figheight(4.3)
    axes = sheet.subplots()
    axes.plot(
        series(observed, "significant_height"), series(observed, "water_level"), label="Observed", **OBSERVED
    )
    for curve, line in zip(reversed(joint.curves), LINES, strict=False):
        heights, levels = series(curve.points, "significant_height"), series(curve.points, "water_level")
        axes.plot(heights, levels, label=years(curve.return_period_years), **line)
    axes.set(xlabel=HEIGHT, ylabel=label)
    sheet.legend(loc="outside upper center", ncols=5)
