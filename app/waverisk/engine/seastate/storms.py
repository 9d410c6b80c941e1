"""A record's storms as runs of sea states, and the distribution of the highest wave or crest of each."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from waverisk.engine.arrays import Floats, Integers, Numbers, floats
from waverisk.engine.distributions.weibull import Weibull
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.extremes.peaks import HOLE, storm_starts, usual_step
from waverisk.engine.lifetime import probability_of_any
from waverisk.engine.seastate.crests import MEAN_OVER_ZERO_CROSSING_PERIOD
from waverisk.engine.seastate.waves import (
    BREAKING_STEEPNESS,
    MAX_FILLED_SHARE,
    period_at_steepness,
    steepness_of,
)

LOWEST_SHARE = 0.5  # of a storm's peak: lower sea states bring less than one in 10⁸ of its highest waves
FEWEST_WAVES = 2.0  # in a sea state, so that each storm has a level that one wave exceeds
RATE_EXPONENT = 13  # the rate of the highest waves grows as Hs to the power of about 2 ln N
FEWEST_PERIODS = 10
MAX_STEPS = 30


@dataclass(frozen=True)
class StormStates:
    """The sea states of several storms, one storm after the other."""

    at: Integers  # the place of each sea state in the record
    heights: Floats  # Hs, in metres
    seconds: Floats  # that each lasts
    starts: Integers  # the first sea state of each storm
    zero_crossing_periods: Floats  # in seconds
    mean_periods: Floats  # m0/m1, in seconds

    @cached_property
    def sizes(self) -> Integers:
        return np.diff(self.starts, append=self.heights.size)

    @cached_property
    def peaks(self) -> Floats:
        return floats(np.maximum.reduceat(self.heights, self.starts))

    @property
    def waves(self) -> Floats:
        return np.maximum(self.seconds / self.zero_crossing_periods, FEWEST_WAVES)

    def take(self, storms: Integers) -> "StormStates":
        sizes = self.sizes[storms]
        starts = np.cumsum(sizes) - sizes
        states = np.arange(sizes.sum()) + np.repeat(self.starts[storms] - starts, sizes)
        periods = self.zero_crossing_periods[states], self.mean_periods[states]
        return StormStates(self.at[states], self.heights[states], self.seconds[states], starts, *periods)

    def duration_exponent(self) -> float:
        """b in duration ∝ peak^b, by least squares over these storms, with a standard normal prior.

        The duration is that of a sea at the peak which brings as many high waves as the whole storm. Higher
        storms have sharper peaks: b was −0.3 to −1 at four buoys and one hindcast point.
        """
        weights = (self.heights / np.repeat(self.peaks, self.sizes)) ** RATE_EXPONENT
        x, y = np.log(self.peaks), np.log(np.add.reduceat(self.seconds * weights, self.starts))
        x, y = x - x.mean(), y - y.mean()
        slope = x @ y / max(x @ x, 1e-12)
        variance = max(np.sum((y - slope * x) ** 2) / (x.size - 2), 1e-4)
        return float(np.clip(x @ y / (x @ x + variance), -2, 1))

    def scaled_to(self, peaks: Floats, duration_exponent: float) -> "StormStates":
        """Each storm with another peak and the same steepness."""
        factors = np.repeat(peaks / self.peaks, self.sizes)
        return replace(
            self,
            heights=self.heights * factors,
            seconds=self.seconds * factors**duration_exponent,
            zero_crossing_periods=self.zero_crossing_periods * np.sqrt(factors),
            mean_periods=self.mean_periods * np.sqrt(factors),
        )


def find_storms(times: Integers, heights: Floats, threshold: float, separation: float) -> StormStates:
    """The spells above a threshold, as `storm_peaks` parts them. Their periods are still NaN."""
    at = np.flatnonzero(heights > max(threshold, 0))
    starts = storm_starts(times[at], separation) if at.size else at
    sizes = np.diff(starts, append=at.size)
    kept = heights[at] >= LOWEST_SHARE * np.repeat(np.maximum.reduceat(heights[at], starts), sizes)
    at, starts = at[kept], (np.cumsum(kept) - kept)[starts]
    unknown = np.full(at.size, np.nan)
    return StormStates(at, heights[at], _durations(times, at), starts, unknown, unknown)


def _durations(times: Integers, at: Integers) -> Floats:
    """In seconds, from halfway to the value before to halfway to the next.

    That bridges one or two missing values. A longer hole counts as the step beside it.
    """
    step = usual_step(times)
    intervals = np.r_[step, step, np.diff(times), step, step][at + np.arange(4)[:, None]]
    own, beside = intervals[1:3], np.minimum(intervals[:2], intervals[2:])
    return floats(np.minimum(np.where(own > 3 * beside, beside, own), max(HOLE, step)).mean(axis=0))


def with_periods(
    storms: StormStates, zero_crossing_periods: Floats, mean_period_ratio: Numbers | None
) -> tuple[StormStates, list[Caution]]:
    """A period that is missing or impossibly short is replaced by the one at the storms' median steepness."""
    with np.errstate(divide="ignore"):
        steepness = steepness_of(storms.heights, zero_crossing_periods)
    known = (zero_crossing_periods > 0) & (steepness <= BREAKING_STEEPNESS)
    if known.sum() < max(FEWEST_PERIODS, np.isfinite(steepness).sum() / 2):
        raise InputError(
            "The periods of the storms are missing, or too short for their heights. Check period_column and "
            "units, or give the steepness 2π Hs/(g Tz²) of the storms, which is about 0.05 to 0.07.",
            code="no_period_column",
            pointer="/period_column",
        )
    usual = period_at_steepness(storms.heights, float(np.median(steepness[known])))
    periods = np.where(known, zero_crossing_periods, usual)
    ratio = floats(np.nan if mean_period_ratio is None else mean_period_ratio)
    ratio = np.where((ratio >= 0.9) & (ratio <= 1.5), ratio, MEAN_OVER_ZERO_CROSSING_PERIOD)
    message = (
        f"{1 - known.mean():.0%} of the sea states in storms have no usable period, and got that of the "
        "storms' median steepness."
    )
    cautions = [Caution("periods_filled", message)] if 1 - known.mean() > MAX_FILLED_SHARE else []
    return replace(storms, zero_crossing_periods=periods, mean_periods=ratio * periods), cautions


@dataclass(frozen=True)
class StormMaximum:
    """The highest wave or crest of each storm: F(x) = exp(−exp(−ln N ((x/m)^c − 1))).

    With c = 2 this is the form of Tromans and Vanderschuren (1995), OTC 7683, not checked against the paper.
    Here c is fitted to each storm as well, which makes the form exact for a storm of one sea state.
    """

    most_probable: Floats  # m, in metres
    log_waves: Floats  # ln N
    exponent: Floats  # c

    @property
    def table(self) -> Floats:
        """The three fields as rows."""
        return np.array([self.most_probable, self.log_waves, self.exponent])

    @np.errstate(over="ignore")
    def sf(self, x: Numbers) -> Floats:
        return probability_of_any(np.exp(-self.log_waves * ((x / self.most_probable) ** self.exponent - 1)))


def storm_maximum(storms: StormStates, one_wave: Weibull) -> StormMaximum:
    """From the distribution of one wave or crest in each sea state, whose exceedance is qᵢ(x).

    A storm is expected to bring n(x) = Σ Nᵢ qᵢ(x) waves above x, with Nᵢ = duration/Tz. m solves n(m) = 1,
    and ln N and c match the slope and the curvature of ln n against ln x there.
    """
    log_counts, log_scales, shapes = np.log(storms.waves), np.log(one_wave.scale), one_wave.shape

    def totals(terms: Floats) -> Floats:
        return floats(np.add.reduceat(terms, storms.starts))

    # Newton's method in ln x, from the highest level that any one sea state gives alone.
    log_level = np.maximum.reduceat(log_scales + np.log(log_counts) / shapes, storms.starts)
    for _ in range(MAX_STEPS):
        reduced = np.exp(np.minimum(shapes * (np.repeat(log_level, storms.sizes) - log_scales), 6))
        counts, decay = np.exp(log_counts - reduced), shapes * reduced
        total = totals(counts)
        slope = totals(counts * decay) / total
        step = np.minimum(np.log(total) / slope, 0.5)
        log_level = log_level + step
        if np.abs(step).max() < 1e-4:
            break
    curvature = totals(counts * decay * (shapes - decay)) / total + slope**2
    exponent = np.maximum(curvature / slope, 1)
    return StormMaximum(np.exp(log_level), slope / exponent, exponent)
