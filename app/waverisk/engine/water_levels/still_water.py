"""Extreme still-water levels by the skew-surge joint probability method (Batstone et al. 2013).

A level z is exceeded in θ · mean(R(z − T)) storms a year. T runs over the predicted high waters, R(s) is the
number of tides a year with a skew surge above s, and the extremal index θ is the number of storms for each
high water that exceeds. R is as observed up to a high surge, and follows the averaged model beyond it.
The method is as its public descriptions give it; the paper itself was not opened.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import linalg, stats

from waverisk.engine.arrays import Floats, Integers, floats
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.extremes.peaks import HOUR, YEAR, storm_peaks, storm_starts
from waverisk.engine.extremes.predictive.averaged import AveragedModel, average_model
from waverisk.engine.extremes.predictive.storm_sample import StormSample, lowest_threshold
from waverisk.engine.water_levels.high_waters import HighWaters

STORM_SEPARATION = 48 * HOUR
SHORTEST_YEARS, SOUND_YEARS = 0.9, 10
NODAL_CYCLE_YEARS = 18.6
TAIL_STORMS_PER_YEAR, FEWEST_TAIL_STORMS = 2.5, 10
SHIFTED_YEARS = 400  # of surges against other tides, from which θ is counted
LARGEST_MEASURED_SURGE = 10.0  # metres, rounded up
HIGHEST_SURGE = 1.5 * LARGEST_MEASURED_SURGE  # the end of the grid
GRID_POINTS = 900
SIGNIFICANCE = 0.01


@dataclass(frozen=True)
class StillWater:
    high_waters: HighWaters
    tides: Floats  # the predicted high waters of whole years
    storms: Integers  # the high waters at which a storm's surge peaks
    storm_threshold: float
    surge_model: AveragedModel  # of those peaks
    tail_start: float
    tides_per_storm: float  # above `tail_start`
    extremal_index: float

    def return_levels(self, periods: Sequence[float], confidence: float = 0.95) -> Floats:
        """A row for each period in years: the median level over the draws of the surge, lower and upper."""
        surges, model = self.high_waters.skew_surges, self.surge_model
        top = min(model.return_levels([100 * max(periods)], confidence)[0, 2], HIGHEST_SURGE)
        top = max(top, surges.max()) + np.ptp(self.tides)
        grid, step = np.linspace(np.median(surges) - np.ptp(self.tides), top, GRID_POINTS, retstep=True)
        observed = 1 - np.searchsorted(np.sort(surges), grid, side="right") / surges.size
        modelled = self.tides_per_storm * model.climate.hazard(grid[grid >= self.tail_start, None])
        counted = self.high_waters.per_year * observed[grid < self.tail_start]
        # Each tide is shared between the two grid points around it, counted down from the highest.
        below, part = np.divmod((self.tides.max() - self.tides) / step, 1)
        places = np.r_[below, below + 1].astype(np.int64)
        shares = np.bincount(places, np.r_[1 - part, part], GRID_POINTS)[:GRID_POINTS] / self.tides.size
        tides = linalg.toeplitz(np.r_[shares[0], np.zeros(GRID_POINTS - 1)], shares)
        by_level = tides[:, counted.size :] @ modelled + tides[:, : counted.size] @ counted[:, None]
        rarity = np.maximum.accumulate(-np.log(np.maximum(self.extremal_index * by_level, 1e-300)))
        levels = np.array([np.interp(np.log(periods), draw, grid + self.tides.max()) for draw in rarity.T])
        wanted = [0.5, (1 - confidence) / 2, (1 + confidence) / 2]
        return floats(np.quantile(levels, wanted, axis=0, weights=model.weights, method="inverted_cdf").T)

    def cautions(self) -> list[Caution]:
        waters, cautions = self.high_waters, []
        if waters.observed_years < SOUND_YEARS:
            message = (
                f"Only {waters.observed_years:.1f} years of surges were observed, so the rare water levels "
                "rest on the priors as much as on the record. Mind their intervals, or use a longer record."
            )
            cautions.append(Caution("few_tide_years", message))
        if (span := np.ptp(waters.times) / YEAR) < NODAL_CYCLE_YEARS:
            message = (
                f"The water levels span {span:.1f} years. The tidal range varies by a few per cent over 18.6 "
                "years, and the trend of so short a record is no forecast of sea-level rise."
            )
            cautions.append(Caution("short_tide_record", message))
        largest = self.storms[waters.skew_surges[self.storms] > self.tail_start]
        if (
            largest.size
            and (p := stats.ks_2samp(waters.predicted[largest], waters.predicted).pvalue) < SIGNIFICANCE
        ):
            difference = waters.predicted[largest].mean() - waters.predicted.mean()
            message = (
                f"The {largest.size} largest surges came with tides {abs(difference):.2f} m "
                f"{'higher' if difference > 0 else 'lower'} than the mean (Kolmogorov-Smirnov, p = {p:.1g}). "
                "The levels take the two as independent, so they may be too "
                f"{'low' if difference > 0 else 'high'}."
            )
            cautions.append(Caution("surge_depends_on_tide", message))
        return cautions


def surge_storms(waters: HighWaters) -> tuple[Integers, float]:
    """The high waters at which separate storms peak, about ten a year, and the threshold that they pass."""
    surges = waters.skew_surges

    def above(level: float) -> Integers:
        return storm_peaks(waters.times, surges, level, STORM_SEPARATION)

    threshold = lowest_threshold(lambda level: surges[above(level)], surges, waters.observed_years)
    threshold = max(threshold, float(np.median(surges)))
    return above(threshold), threshold


def fit_still_water(waters: HighWaters) -> StillWater:
    if waters.observed_years < SHORTEST_YEARS or not waters.times.size:
        raise InputError(
            f"Extreme water levels need a year of observed tides, and there are {waters.observed_years:.2f}. "
            "Upload a longer record.",
            code="too_few_values",
        )
    storms, threshold = surge_storms(waters)
    peaks = waters.skew_surges[storms]
    # The storms that raise the waves raise the surge, so the priors on the shape of the tail are theirs.
    model = average_model(StormSample(peaks, waters.observed_years), "scale_free")
    in_tail = max(FEWEST_TAIL_STORMS, round(TAIL_STORMS_PER_YEAR * waters.observed_years))
    tail_start = float(np.sort(peaks)[::-1][min(in_tail, peaks.size - 1)])
    tides_per_storm = float((waters.skew_surges >= tail_start).sum() / (peaks >= tail_start).sum())
    # Larger surges last for fewer tides, so holding their number errs on the high side.
    extremal_index = max(_extremal_index(waters), 1 / tides_per_storm)
    whole_years = max(1, int(np.ptp(waters.times) / YEAR + 0.01))
    tides = waters.predicted[waters.times >= waters.times[-1] - whole_years * YEAR]
    return StillWater(waters, tides, storms, threshold, model, tail_start, tides_per_storm, extremal_index)


def _extremal_index(waters: HighWaters) -> float:
    """Storms for each high water above the 10-year level, with the surges set against other tides."""
    count = waters.times.size
    shifts = np.unique(np.linspace(0, count, 2 + int(SHIFTED_YEARS / waters.observed_years), dtype=int)[:-1])
    levels = np.array([waters.predicted + np.roll(waters.skew_surges, shift) for shift in shifts])
    above = levels >= np.quantile(levels, 1 - 0.1 / waters.per_year)
    storms = sum(storm_starts(waters.times[row], STORM_SEPARATION).size for row in above if row.any())
    return float(storms / above.sum())
