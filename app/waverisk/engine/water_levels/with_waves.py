"""Waves with water level: one pair of significant height and skew surge for each high water.

The dependence comes from the years that the two records share, and each margin from all of its own record.
"""

from dataclasses import dataclass

import numpy as np

from waverisk.engine.arrays import Floats, Integers, floats
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.extremes.peaks import storm_starts
from waverisk.engine.extremes.predictive.averaged import AveragedModel
from waverisk.engine.joint.dependence import Dependence, fit_dependence, joint_exceedance_curve
from waverisk.engine.joint.margins import Margin, margin_with_tail
from waverisk.engine.water_levels.high_waters import heights_at
from waverisk.engine.water_levels.still_water import HIGHEST_SURGE, STORM_SEPARATION, StillWater

QUANTILE = 0.95
SHORTEST_OVERLAP_YEARS = 0.75
SOUND_OVERLAP_YEARS = 10
WAVE_TAIL_STORMS_PER_YEAR = 2.0
TIDE_POINTS = 200


@dataclass(frozen=True)
class WavesWithLevel:
    still_water: StillWater
    wave_model: AveragedModel
    paired: Integers  # the high waters that have waves
    heights: Floats  # at those
    dependence: Dependence
    bias_cov: float = 0.0  # of an error that all the wave heights share
    ceiling: float = np.inf  # the highest significant height that the site allows, in metres

    @property
    def overlap_years(self) -> float:
        return self.paired.size / self.still_water.high_waters.per_year

    @property
    def events_per_year(self) -> float:
        """High waters, reduced to separate storms by the extremal index."""
        return self.still_water.high_waters.per_year * self.still_water.extremal_index

    @property
    def tides(self) -> Floats:
        """Equally likely predicted high waters, rising."""
        return floats(np.quantile(self.still_water.tides, (np.arange(TIDE_POINTS) + 0.5) / TIDE_POINTS))

    def margins(self, *, predictive: bool) -> tuple[Margin, Margin]:
        """Of significant height and of skew surge, for one event.

        Their tails are the median return levels or, if `predictive`, carry the uncertainty of the climate.
        The ceiling is not applied, because a margin must keep rising.
        """

        def levels(model: AveragedModel, storms_per_year: Floats, bias_cov: float = 0.0) -> Floats:
            if predictive:
                return model.maximum(1, bias_cov=bias_cov).height(-np.expm1(-storms_per_year))
            # The return period of an annual maximum is that of a year with an exceedance.
            annual = model.sample.years is None
            return model.return_levels(
                list(1 / (-np.expm1(-storms_per_year) if annual else storms_per_year)), bias_cov=bias_cov
            )[:, 0]

        still, events = self.still_water, self.events_per_year
        sample, surges = self.wave_model.sample, still.high_waters.skew_surges
        tail_rate = min(WAVE_TAIL_STORMS_PER_YEAR, 0.5 * len(sample.counted) / sample.record_years)
        storms_per_tide = still.high_waters.per_year / still.tides_per_storm
        return (
            margin_with_tail(
                self.heights, tail_rate / events, lambda p: levels(self.wave_model, events * p, self.bias_cov)
            ),
            margin_with_tail(
                surges,
                0.8 * float((surges >= still.tail_start).mean()),
                lambda p: np.minimum(levels(still.surge_model, storms_per_tide * p), HIGHEST_SURGE),
            ),
        )

    def curves(self, periods: list[float]) -> list[tuple[Floats, Floats]]:
        """Significant heights and still-water levels that one storm in each period exceeds together."""
        waves, surges = self.margins(predictive=False)
        curves = (
            joint_exceedance_curve(
                self.dependence.logistic, waves, surges, 1 / (self.events_per_year * period), self.tides
            )
            for period in periods
        )
        return [(np.minimum(heights, self.ceiling), levels) for heights, levels in curves]

    def cautions(self, return_period_years: float) -> list[Caution]:
        cautions = self.dependence.cautions(1 / (self.events_per_year * return_period_years))
        if self.overlap_years < SOUND_OVERLAP_YEARS:
            message = (
                f"Waves and water levels are recorded together for only {self.overlap_years:.1f} years. "
                "Their dependence is that of moderate storms, and χ may be from "
                f"{self.dependence.weakest.chi:.2f} to {self.dependence.strongest.chi:.2f}. The joint curves "
                "take it to hold in the rarest storms too. To be safe, combine the wave height and the "
                "water level of the same return period."
            )
            cautions.append(Caution("short_overlap", message))
        return cautions


def pair_with_waves(
    still_water: StillWater, wave_times: Integers, wave_heights: Floats, wave_model: AveragedModel
) -> WavesWithLevel:
    waters = still_water.high_waters
    heights = heights_at(waters.times, wave_times, wave_heights)
    paired = np.flatnonzero(~np.isnan(heights))
    if (years := paired.size / waters.per_year) < SHORTEST_OVERLAP_YEARS:
        spans = [
            " to ".join(map(str, t[[0, -1]].astype("M8[s]").astype("M8[D]")))
            for t in (wave_times, waters.times)
        ]
        raise InputError(
            f"The waves ({spans[0]}) and the water levels ({spans[1]}) overlap for {years:.2f} observed "
            f"years, and their dependence needs {SHORTEST_OVERLAP_YEARS}. Upload records of the same years.",
            code="no_overlap",
            pointer="/level_files",
        )
    heights = heights[paired]
    high = waters.times[paired][heights >= np.quantile(heights, QUANTILE)]
    independent_share = storm_starts(high, STORM_SEPARATION).size / high.size
    dependence = fit_dependence(heights, waters.skew_surges[paired], QUANTILE, independent_share)
    return WavesWithLevel(still_water, wave_model, paired, heights, dependence)
