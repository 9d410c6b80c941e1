"""The chapters on water levels, alone and with waves."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from waverisk.calculations.design_basis.result import BasisResult
from waverisk.calculations.inputs.water_levels import WaterLevels
from waverisk.calculations.inputs.waves_with_level import WaveAndLevel, WavesWithWaterLevel
from waverisk.engine.water_levels.with_waves import SOUND_OVERLAP_YEARS
from waverisk.reports.basis import plots
from waverisk.reports.basis.chapter import RETURN_PERIOD, Chapter, years
from waverisk.reports.document import Cell, Exhibit, Table
from waverisk.reports.style import series
from waverisk.reports.wording import percent, printable

LISTED_SHARES = (0.25, 0.5, 0.75, 0.9)  # of a curve's highest height


def datum_of(levels: WaterLevels) -> str:
    return printable(levels.datum, 40) if levels.datum else "the gauge's unnamed zero"


def water_chapters(basis: BasisResult) -> Iterator[Chapter]:
    if levels := basis.water_levels:
        label = f"Level above {datum_of(levels)} (m)"
        yield _levels(levels, label)
        if joint := basis.waves_with_water_level:
            yield _with_waves(joint, basis.high_waters or [], label)


def _levels(levels: WaterLevels, label: str) -> Chapter:
    gauge = levels.gauge
    trend = ""
    if levels.mean_level_trend is not None:
        trend = f" A trend of {1000 * levels.mean_level_trend:+.1f} mm a year was removed."
    text = [
        f"The gauge{f' at {gauge.site}' if gauge.site else ''} has {levels.tide_count:,} high waters in "
        f"{gauge.observed_years:.1f} observed years, from {gauge.start:%Y-%m-%d} to {gauge.end:%Y-%m-%d}. "
        f"Levels are in metres above {datum_of(levels)}.{trend} A still-water level is tide and surge "
        f"together, at the mean level of the record's end. It holds no waves, no wave set-up and no later "
        "rise of the sea. A skew surge is the highest level of a tide less its predicted high water."
    ]
    tides: list[tuple[Cell, Cell]] = [
        ("Mean level", levels.mean_level),
        ("Mean high water", levels.mean_high_water),
        ("Highest predicted tide in the record", levels.highest_predicted_tide),
        ("Highest observed level", levels.maximum_level),
        ("Largest skew surge", levels.maximum_skew_surge),
    ]
    surges = {each.return_period_years: (each.value, each.lower, each.upper) for each in levels.skew_surges}
    extremes = Exhibit(
        "Extreme still-water levels and skew surges",
        "Each is exceeded by one storm in its return period.",
        partial(plots.water_levels, levels.still_water_levels, levels.skew_surges, label),
        Table(
            "Return levels of the water level",
            [
                RETURN_PERIOD,
                "Still water (m)",
                "Lower (m)",
                "Upper (m)",
                "Skew surge (m)",
                "Lower (m)",
                "Upper (m)",
            ],
            [
                (
                    e.return_period_years,
                    e.value,
                    e.lower,
                    e.upper,
                    *surges.get(e.return_period_years, [None] * 3),
                )
                for e in levels.still_water_levels
            ],
            decimals=(None, *[2] * 6),
        ),
    )
    source = (
        "by harmonic analysis of the record"
        if gauge.tide_source == "harmonic_analysis"
        else "as in the files"
    )
    return Chapter(
        "Water levels",
        text,
        {
            "tides": Table("Tide and surge", ["Figure", "Value (m)"], tides, decimals=(None, 2)),
            "water_levels": extremes,
        },
        [
            f"Water levels. The predicted tide is {source}. The tail of the skew surges is averaged as that "
            "of the heights is, and is combined with every predicted high water, taking the two as "
            "independent (Batstone and others 2013)."
        ],
        ["Batstone, C. and others (2013). Ocean Engineering 71."],
    )


def _with_waves(joint: WavesWithWaterLevel, observed: Sequence[WaveAndLevel], label: str) -> Chapter:
    found, logistic = joint.dependence, joint.dependence.logistic
    text = [
        f"The two records overlap for {joint.overlap_years:.1f} observed years, with {found.pairs:,} high "
        f"waters. Of the {found.high_count} with the highest waves, {found.both_high_count} also had a "
        f"surge among the highest {percent(1 - found.quantile)}; chance alone would give "
        f"{(1 - found.quantile) * found.high_count:.0f}. The fitted probability that an extreme sea comes "
        f"with an equally extreme surge is χ = {logistic.chi:.2f} (95 % interval {logistic.chi_lower:.2f} "
        f"to {logistic.chi_upper:.2f}).",
        "Each point of a curve is a height and a level that one storm in the return period exceeds "
        "together. A response such as overtopping is exceeded more often than its worst value along the "
        "curve suggests. For its probability, use the joint model that comes with the result.",
    ]
    if joint.overlap_years < SOUND_OVERLAP_YEARS:
        text.insert(
            1,
            "So short an overlap holds few severe storms or none. The two ends of each curve rest on the "
            "whole of each record, but its bend rests on moderate storms, and the interval of χ does not "
            "cover a change in the rarest ones. Until a longer overlap confirms the curves, the safe choice "
            "is the height and the level of the same return period together, as in the summary.",
        )
    columns = [RETURN_PERIOD, "Hs (m)", label]
    curves = Exhibit(
        "Joint exceedance curves",
        "Over the observed high waters, thinned where they are dense.",
        partial(plots.waves_with_level, joint, observed, label),
        Table(
            "Joint exceedance curves",
            columns,
            [
                (c.return_period_years, p.significant_height, p.water_level)
                for c in joint.curves
                for p in c.points
            ],
            printed=False,
        ),
    )
    return Chapter(
        "Waves with water level",
        text,
        {"waves_with_water_level": curves, "wave_and_level_pairs": _pairs(joint)},
        [
            "Waves with water level. Each high water gives one pair of significant height and skew surge. "
            "Their dependence is the logistic model, fitted by censored likelihood (Coles 2001) and checked "
            "against that of Heffernan and Tawn (2004). Each margin comes from all of its own record, and "
            "the tide is added by averaging over the predicted high waters."
        ],
        ["Heffernan, J. E. and Tawn, J. A. (2004). Journal of the Royal Statistical Society B 66."],
    )


def _pairs(joint: WavesWithWaterLevel) -> Table:
    """The curves side by side, each read at the same shares of its highest height."""
    columns: list[str] = []
    cells: list[list[float]] = []
    for curve in joint.curves:
        if curve.points:
            heights, levels = series(curve.points, "significant_height"), series(curve.points, "water_level")
            listed = heights[-1] * np.array(LISTED_SHARES)
            name = years(curve.return_period_years)
            columns += [f"{name} Hs (m)", f"{name} level (m)"]
            cells += [listed.tolist(), np.interp(listed, heights, levels).tolist()]
    return Table(
        "Pairs to check along the curves",
        columns,
        list(zip(*cells, strict=True)),
        decimals=[2] * len(columns),
    )
