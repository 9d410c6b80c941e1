"""The plots of reliability runs and breakwater designs, each with the table behind it."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from waverisk.calculations.inputs.sampling import Sensitivity
from waverisk.calculations.reliability.curves import ExceedanceCurve
from waverisk.calculations.reliability.monte_carlo import Checkpoint
from waverisk.reports.document import Exhibit, Table
from waverisk.reports.style import BAND, BLUE, GREY, ORANGE, logarithmic, positive, series
from waverisk.reports.wording import printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_BARS = 15


class Trial(NamedTuple):
    value: float
    probability: float


def sensitivities(by_name: Mapping[str, Sensitivity]) -> Exhibit:
    ranked = sorted(by_name.items(), key=lambda item: -item[1].importance)

    def draw(sheet: "Figure") -> None:
        shown = dict(ranked[:MOST_BARS])
        sheet.set_figheight(1.3 + 0.26 * len(shown))
        axes, shares = sheet.subplots(), 100 * series(shown.values(), "importance")
        for sign, label, colour in ((1, "Load", ORANGE), (-1, "Resistance", BLUE)):
            if rows := [row for row, each in enumerate(shown.values()) if (each.mean_u >= 0) == (sign > 0)]:
                axes.barh(rows, shares[rows], color=colour, label=label)
        axes.set_yticks(range(len(shown)), [printable(name, 28) for name in shown])
        axes.invert_yaxis()
        axes.set_xlabel("Importance (%)")
        axes.grid(False, axis="y")
        axes.legend(loc="lower right")

    rows = [(name, each.importance, each.mean_u, each.value) for name, each in ranked]
    return Exhibit(
        "Sensitivities",
        "Each variable's share in failure. A load fails high, a resistance low.",
        draw,
        Table("Variables at failure", ["Variable", "Importance", "Normal score", "Value"], rows),
    )


def convergence(history: Sequence[Checkpoint]) -> Exhibit:
    def draw(sheet: "Figure") -> None:
        axes, samples = sheet.subplots(), positive(history, "samples")
        axes.fill_between(samples, series(history, "lower"), series(history, "upper"), **BAND)
        axes.plot(samples, series(history, "probability"), ".-", color=BLUE)
        axes.set(xlabel="Samples", ylabel="Failure probability")
        logarithmic(axes, "x")

    rows = [(point.samples, point.probability, point.lower, point.upper) for point in history]
    return Exhibit(
        "Convergence",
        "The estimate and its 95 % interval as the sample grew.",
        draw,
        Table("Convergence", ["Samples", "Probability", "Lower", "Upper"], rows, printed=False),
    )


def exceedance_curves(curves: Sequence[ExceedanceCurve]) -> Exhibit:
    def draw(sheet: "Figure") -> None:
        shown = curves[:10]
        sheet.set_figheight(0.8 + 2.4 * len(shown))
        for (axes,), curve in zip(sheet.subplots(len(shown), squeeze=False), shown, strict=True):
            values = series(curve.points, "value")
            axes.fill_between(
                values, positive(curve.points, "lower"), positive(curve.points, "upper"), **BAND
            )
            axes.plot(values, positive(curve.points, "probability"), color=BLUE)
            axes.set(xlabel=printable(curve.name, 60), ylabel="Probability of exceedance")
            logarithmic(axes, "y")

    rows = [(c.name, p.value, p.probability, p.lower, p.upper) for c in curves for p in c.points]
    return Exhibit(
        "Exceedance curves",
        "With their 95 % intervals.",
        draw,
        Table("Exceedance curves", ["Name", "Value", "Probability", "Lower", "Upper"], rows, printed=False),
    )


def design_curve(
    trials: Sequence[Trial], quantity: str, risk: str, target: float, marks: Mapping[str, Trial]
) -> Exhibit:
    def draw(sheet: "Figure") -> None:
        axes = sheet.subplots()
        axes.plot(series(trials, "value"), positive(trials, "probability"), color=BLUE)
        axes.axhline(positive([target], "")[0], color=GREY, linestyle=":", label="Target")
        for (label, mark), marker in zip(marks.items(), "osD", strict=False):
            axes.plot(
                series([mark], "value"), positive([mark], "probability"), marker, color=ORANGE, label=label
            )
        axes.set(xlabel=printable(quantity, 60), ylabel=risk)
        axes.legend()
        logarithmic(axes, "y")

    return Exhibit(
        "Failure probability against the design",
        "The curve is sampled to about 4 %.",
        draw,
        Table("Trials", [quantity, risk], trials, printed=False),
    )
