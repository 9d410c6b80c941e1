"""The T-year wave and crest: the level that the highest wave or crest of one storm in T years exceeds.

It solves Σ (storms a year) × (1 − F(x)) = 1/T, with F the distribution of a storm's maximum (Tromans and
Vanderschuren 1995; Forristall 2008). The commoner storms count as they were observed. The rarer ones take
their peaks from the return levels of significant height, and their course from the record's highest storms.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np
from scipy import interpolate

from waverisk.engine.arrays import Floats, Integers, floats
from waverisk.engine.distributions.weibull import Weibull
from waverisk.engine.errors import Caution
from waverisk.engine.extremes.peaks import group_maxima
from waverisk.engine.extremes.predictive.averaged import AveragedModel
from waverisk.engine.extremes.predictive.return_levels import level_quantiles
from waverisk.engine.seastate.crests import (
    Spreading,
    breaking_cautions,
    crest_cautions,
    forristall_crest,
    ursell_number,
)
from waverisk.engine.seastate.storms import StormMaximum, StormStates, storm_maximum
from waverisk.engine.seastate.waves import WaveLaw, one_wave, period_at_steepness, steepness_of

# The distribution of one wave or crest in each sea state.
ShortTerm: TypeAlias = Callable[[StormStates], Weibull]

FEWEST_STORMS = 10
MOST_PATTERNS = 20  # the highest storms, whose course the rarer ones take
KNOT_RATIO = 4.0  # between the rates at which the rarer storms are worked out
NODES_PER_KNOT = 8
SHARES = (0.5, 0.025, 0.975)  # of the climates that the record allows: the median and the 95 % interval
# Twice the range of the formula. Beyond it β grows without end, and the crests would shrink to one height.
HIGHEST_URSELL = 2.0


def wave_heights(law: WaveLaw = "forristall") -> ShortTerm:
    return lambda storms: one_wave(storms.heights, law)


def crests(depth: float, spreading: Spreading = "short_crested") -> ShortTerm:
    def in_each(storms: StormStates) -> Weibull:
        heights, periods = storms.heights, storms.mean_periods
        ursell = np.minimum(ursell_number(heights, periods, depth), HIGHEST_URSELL)
        return forristall_crest(heights, steepness_of(heights, periods), ursell, spreading)

    return in_each


@dataclass(frozen=True)
class StormPopulation:
    """Storms, each with the number of times a year that it comes."""

    maximum: StormMaximum
    rates: Floats

    def return_levels(self, periods: Sequence[float]) -> Floats:
        """In metres, for return periods in years. NaN where all storms together are too rare."""
        largest = self.maximum.most_probable.max()
        lower, upper = np.zeros(len(periods)), np.full(len(periods), 3 * largest)
        wanted = 1 / floats(periods)
        at_lower, at_upper = np.full(len(periods), self.rates.sum()), np.full(len(periods), 1e-300)
        # Bisection, and then one step along the logarithm of the rate, which is nearly straight.
        for _ in range(12):
            level = (lower + upper) / 2
            rate = np.maximum(self.maximum.sf(level[:, None]) @ self.rates, 1e-300)
            above = rate > wanted
            lower, at_lower = np.where(above, level, lower), np.where(above, rate, at_lower)
            upper, at_upper = np.where(above, upper, level), np.where(above, at_upper, rate)
        with np.errstate(divide="ignore", invalid="ignore"):
            level = lower + (upper - lower) * np.log(at_lower / wanted) / np.log(at_lower / at_upper)
        return np.where(wanted < self.rates.sum(), level, np.nan)


@dataclass(frozen=True)
class MaximumLevels:
    """In metres, with a column for each return period."""

    extended: Floats  # a row for each of SHARES
    observed: Floats  # from the record's storms alone; NaN beyond a quarter of its length
    most_probable: Floats  # for each of the record's storms


@dataclass(frozen=True)
class StormClimate:
    """At least `FEWEST_STORMS` storms, the years in which they were observed, and the periods asked for."""

    storms: StormStates
    years: float
    return_periods: Sequence[float]
    model: AveragedModel  # of the significant heights at the peaks

    @property
    def replaced(self) -> int:
        """How many of the highest storms give way to the return levels: about one a year.

        The model knows nothing of storms below a threshold that it was given.
        """
        most = min(self.storms.peaks.size // 2, len(self.model.sample.counted))
        return min(most, max(round(self.years), FEWEST_STORMS))

    @cached_property
    def knot_rates(self) -> Floats:
        """Yearly rates, falling from that of the replaced storms to a hundredth of the lowest asked for."""
        highest = self.replaced / self.years
        count = np.log(100 * highest * max(self.years, *self.return_periods)) / np.log(KNOT_RATIO)
        return floats(highest / KNOT_RATIO ** np.arange(np.ceil(count) + 1))

    def peak_curves(self, *, bias_cov: float = 0.0, ceiling: float | None = None) -> Floats:
        """The significant height that storms exceed at each of `knot_rates`, a row for each of SHARES."""
        maximum = self.model.maximum(1, bias_cov=bias_cov)
        curves = np.transpose([level_quantiles(maximum, rate, SHARES) for rate in self.knot_rates])
        return floats(np.clip(curves, self.storms.peaks.min(), ceiling))

    def levels(self, short_term: ShortTerm, peak_curves: Floats) -> MaximumLevels:
        maximum = storm_maximum(self.storms, short_term(self.storms))
        observed = StormPopulation(maximum, np.full(self.storms.peaks.size, 1 / self.years))
        periods = self.return_periods
        extended = [
            self._extended(observed, short_term, peaks, peaks[0] / peak_curves[0, 0]) for peaks in peak_curves
        ]
        return MaximumLevels(
            floats([population.return_levels(periods) for population in extended]),
            np.where(4 * floats(periods) <= self.years, observed.return_levels(periods), np.nan),
            maximum.most_probable,
        )

    def depth_cautions(self, peak_curves: Floats, waves: MaximumLevels, depth: float) -> list[Caution]:
        """For the storm of the longest return period, with the usual steepness of the highest storms."""
        height = float(np.interp(np.log(max(self.return_periods)), -np.log(self.knot_rates), peak_curves[0]))
        storms = self.storms.take(self._ranked[:FEWEST_STORMS])
        at_peaks = group_maxima(storms.heights, storms.starts)
        steepness = float(np.median(steepness_of(storms.heights, storms.mean_periods)[at_peaks]))
        ursell = float(ursell_number(height, period_at_steepness(height, steepness), depth))
        highest = float(np.nan_to_num(waves.extended[0]).max())
        return crest_cautions(steepness, ursell) + breaking_cautions(height, highest, depth)

    @cached_property
    def _ranked(self) -> Integers:
        return np.argsort(-self.storms.peaks, kind="stable")

    @cached_property
    def _duration_exponent(self) -> float:
        """Without the lower half of the storms, which the threshold cuts short."""
        return self.storms.take(
            self._ranked[: min(self._ranked.size // 2, 3 * MOST_PATTERNS)]
        ).duration_exponent()

    def _extended(
        self, observed: StormPopulation, short_term: ShortTerm, peaks: Floats, factor: float
    ) -> StormPopulation:
        """With the highest storms replaced by those of a curve of `peaks`, one for each of `knot_rates`.

        The others are raised by `factor`, so that at the end of an interval they still join that curve.
        """
        patterns = self._ranked[: min(max(self.replaced, FEWEST_STORMS), MOST_PATTERNS)]
        repeated = self.storms.take(np.tile(patterns, peaks.size))
        scaled = repeated.scaled_to(np.repeat(peaks, patterns.size), self._duration_exponent)
        at_knots = storm_maximum(scaled, short_term(scaled)).table.reshape(3, peaks.size, -1)
        # Each node stands for the storms between two rates, and the last also for all rarer ones.
        knots = -np.log(self.knot_rates)
        edges = np.linspace(knots[0], knots[-1], NODES_PER_KNOT * (knots.size - 1) + 1)
        rates = -np.diff(np.r_[np.exp(-edges[:-1]), 0])
        at_nodes = interpolate.PchipInterpolator(knots, at_knots, axis=1)((edges[:-1] + edges[1:]) / 2)
        lower = self._ranked[self.replaced :]
        return StormPopulation(
            StormMaximum(
                *np.hstack([observed.maximum.table[:, lower] * [[factor], [1], [1]], at_nodes.reshape(3, -1)])
            ),
            np.r_[observed.rates[lower], np.repeat(rates / patterns.size, patterns.size)],
        )
