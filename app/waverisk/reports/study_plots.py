"""The plots of a study."""

from typing import TYPE_CHECKING

import numpy as np

from waverisk.calculations.inputs.threshold_scan import ThresholdScan
from waverisk.calculations.studies import StudyResult
from waverisk.reports.style import BAND, BLUE, GREEN, GREY, HEIGHT, ORANGE, logarithmic, positive, series
from waverisk.reports.wording import figure, verdict

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def lifetime_probability(study: StudyResult, sheet: "Figure") -> None:
    axes, design = sheet.subplots(), study.design
    curve = sorted([*study.curve, design], key=lambda point: point.probability)
    for name, label, colour, dashes in (
        ("calibrated", f"Calibrated ({verdict(study.warnings)})", BLUE, "-"),
        ("form", "FORM", ORANGE, "--"),
        ("plug_in", "Plug-in", GREEN, ":"),
    ):
        axes.plot(
            positive(curve, "probability"), series(curve, f"height.{name}"), dashes, color=colour, label=label
        )
        axes.plot(positive([design], "probability"), series([design], f"height.{name}"), "o", color=colour)
    axes.set(xlabel=f"Probability of exceedance in {study.lifetime_years:g} years (%)", ylabel=HEIGHT)
    if study.members:  # a runaway single fit must not flatten the curve that matters
        low, high = axes.get_ylim()
        top = 1.5 * np.nanmax(series(curve, "height.calibrated"), initial=0)
        if high > top > 0:
            axes.set_ylim(min(max(low, 0), top / 2), top)
    axes.legend()
    logarithmic(axes, "x", 100)
    axes.invert_xaxis()


def return_levels(study: StudyResult, sheet: "Figure") -> None:
    axes, levels, points = sheet.subplots(), study.diagnostics.return_levels, study.diagnostics.points
    periods, band = positive(levels, "return_period_years"), f"{100 * study.diagnostics.confidence:g} % band"
    axes.fill_between(periods, series(levels, "lower"), series(levels, "upper"), label=band, **BAND)
    axes.plot(periods, series(levels, "value"), color=BLUE, label="Fit")
    axes.plot(
        positive(points, "return_period_years"),
        series(points, "observed"),
        ".",
        color=ORANGE,
        label="Observed",
    )
    axes.set(xlabel="Return period (years)", ylabel=HEIGHT)
    axes.legend(loc="upper left")
    logarithmic(axes, "x")


def threshold_stability(scan: ThresholdScan, used: float | None, sheet: "Figure") -> None:
    sheet.set_figheight(5)
    panels, fits = sheet.subplots(2, 2, sharex=True).ravel(), scan.thresholds
    thresholds = series(fits, "threshold")
    labels = {
        "mean_excess": "Mean excess (m)",
        "shape": "Pareto shape",
        "return_level": f"{figure(scan.return_period_years, 3)}-year level (m)",
    }
    for axes, (name, label) in zip(panels, labels.items(), strict=False):
        axes.fill_between(thresholds, series(fits, f"{name}.lower"), series(fits, f"{name}.upper"), **BAND)
        axes.plot(thresholds, series(fits, f"{name}.value"), ".-", color=BLUE)
        axes.set_ylabel(label)
    panels[3].plot(thresholds, series(fits, "p_value"), ".-", color=BLUE)
    panels[3].axhline(0.1, color=GREY, linestyle=":", linewidth=0.8)
    panels[3].set(ylabel="Goodness of fit, p", ylim=(0, 1))
    for axes in panels[2:]:
        axes.set_xlabel("Threshold (m)")
    for axes in panels if used is not None else ():
        axes.axvline(series([used], "")[0], color=ORANGE, linestyle="--", linewidth=1)


def qq(study: StudyResult, sheet: "Figure") -> None:
    axes, points = sheet.subplots(), study.diagnostics.points
    expected, band = series(points, "expected"), f"{100 * study.diagnostics.confidence:g} % band"
    axes.fill_between(expected, series(points, "lower"), series(points, "upper"), label=band, **BAND)
    axes.plot(expected, expected, color=BLUE, label="Perfect fit")
    axes.plot(expected, series(points, "observed"), ".", color=ORANGE, label="Observed")
    axes.set(xlabel="Expected under the fit (m)", ylabel="Observed (m)")
    axes.legend(loc="upper left")
