"""The default model of a storm climate: an average over families, populations and thresholds.

At each threshold the families are weighted by their marginal likelihood (Bayesian model averaging). The
thresholds see different storms, so no likelihood compares them, and they have fixed weights. Weights from
leave-one-out prediction (Northrop, Attalides and Jonathan 2017) did no better on simulated climates.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import special

from waverisk.engine.arrays import Floats, Integers, floats
from waverisk.engine.extremes.climate import Climate
from waverisk.engine.extremes.families import FamilyName
from waverisk.engine.extremes.inference.outliers import find_outliers
from waverisk.engine.extremes.predictive import tail_posterior, tail_priors
from waverisk.engine.extremes.predictive.lifetime_maximum import Predictive
from waverisk.engine.extremes.predictive.measurement_error import WithError
from waverisk.engine.extremes.predictive.return_levels import credible_levels
from waverisk.engine.extremes.predictive.storm_sample import StormSample, storm_counts, unrounded
from waverisk.engine.extremes.predictive.tail_posterior import Likelihoods
from waverisk.engine.extremes.predictive.tail_priors import PARETO, TWO_POPULATIONS, Priors
from waverisk.engine.extremes.predictive.tails import StormHeights

CENSORED_SHARE = 0.1  # of annual maxima: the calmest years say nothing about the tail
DRAWS = 160  # for each member
NEGLIGIBLE = 18.0  # below the highest log-weight
BODY_POINTS = 200
NOT_WAVES = 17.0  # metres: nowhere is the median storm, or even the median year's, so high
THRESHOLD_WEIGHTS = (0.5, 0.25, 0.25)  # from the lowest threshold up
LIGHTEST_MEMBER = 1e-8


@dataclass(frozen=True)
class Member:
    distribution: FamilyName
    populations: int
    threshold: float | None  # none for annual maxima
    storms: int
    weight: float
    draws: slice


@dataclass(frozen=True)
class AveragedModel:
    """Weighted draws of the climate. Each has a storm rate, and a distribution of one storm's peak."""

    sample: StormSample
    priors_asked: Priors
    priors: Priors  # those that were applied
    members: tuple[Member, ...]
    heights: StormHeights
    rates: Floats
    weights: Floats
    ruled_out: float  # the share of the weight that lay beyond what is known about waves
    measurement_cov: float = 0.0  # of an independent error on each storm

    @property
    def climate(self) -> Climate:
        return self._climate(self.heights, self.rates)

    def take(self, index: Integers) -> Climate:
        """The draws at `index`, whose shape the climate's arrays take."""
        return self._climate(self.heights.take(index), self.rates[index])

    def draw(self, rng: np.random.Generator, size: int | tuple[int, ...]) -> Climate:
        """Climates at random, by their weights."""
        return self.take(rng.choice(len(self.weights), size, p=self.weights))

    def maximum(self, lifetime_years: float, *, bias_cov: float = 0.0) -> Predictive:
        return Predictive(self.climate, self.weights, lifetime_years, None, bias_cov)

    def return_levels(
        self,
        periods: Sequence[float],
        confidence: float = 0.95,
        *,
        bias_cov: float = 0.0,
        ceiling: float = np.inf,
    ) -> Floats:
        """A row for each period in years: median, lower and upper. NaN where storms are too rare."""
        maximum, annual = self.maximum(1, bias_cov=bias_cov), self.sample.years is None
        return credible_levels(maximum, periods, confidence, annual=annual, ceiling=ceiling)

    def with_sample(self, values: Floats, more_years: float = 0.0) -> "AveragedModel":
        """The same model of other values."""
        sample = replace(
            self.sample, values=values, years=self.sample.years and self.sample.years + more_years
        )
        return replace(average_model(sample, self.priors_asked), measurement_cov=self.measurement_cov)

    def _climate(self, heights: StormHeights, rates: Floats) -> Climate:
        return Climate(WithError(heights, self.measurement_cov) if self.measurement_cov else heights, rates)

    def only(self, member: Member) -> "AveragedModel":
        index = np.arange(len(self.weights))[member.draws]
        return replace(
            self,
            members=(replace(member, weight=1.0, draws=slice(None)),),
            heights=self.heights.take(index),
            rates=self.rates[index],
            weights=self.weights[index] / self.weights[index].sum(),
        )


def average_models(samples: Sequence[StormSample], priors: Priors = "waves") -> list[AveragedModel]:
    """One model for each sample. They share the tables of the likelihood."""
    return [average_model(sample, priors) for sample in samples]


def average_model(sample: StormSample, priors: Priors = "waves") -> AveragedModel:
    values, floor = unrounded(sample)
    applied = "neutral" if priors == "waves" and not 0 < np.median(values) < NOT_WAVES else priors
    # Values that are too low to belong only count as lying below the others.
    too_low = int(find_outliers(sample.counted, threshold=sample.threshold).low.sum())
    if sample.years is None:
        censored = max(int(CENSORED_SHARE * len(values)), too_low)
        total, body = len(values), (floats([-np.inf]), np.zeros(1))
        tails = [_Tail(tail_posterior.of_annual_maxima(values, censored), None, total)]
    else:
        # With the floor in front, the value at [-n - 1] has n storms above it.
        ladder = values if floor is None else np.r_[floor, values]
        total = len(ladder) - 1
        counts = [total] if floor is not None else storm_counts(values[too_low:], sample.years)
        tails = [_above(ladder, count, sample) for count in counts]
        above = np.geomspace(min(counts), total, BODY_POINTS).round().astype(int)
        above = np.unique(np.r_[counts, above])[::-1]
        body = ladder[-above - 1], np.log(above / total)

    members, draws, ruled_out = _members(tails, applied, values[-1])
    candidate, origin, size, storms, weights = draws
    shapes = tail_priors.candidates().tails.take(candidate.astype(np.int64), size)
    heights = StormHeights(shapes, origin, np.log(storms / total), *body)
    rates = np.full(len(weights), tail_posterior.ANNUAL_RATE)
    if sample.years is not None:
        # The rate is gamma-distributed. Its quantiles are dealt to the draws by the golden ratio.
        shares = (0.5 + np.arange(len(weights)) * (np.sqrt(5) - 1) / 2) % 1
        rates = total / sample.years * _gamma_factor(storms, special.ndtri(shares))
    return AveragedModel(sample, priors, applied, members, heights, rates, weights / weights.sum(), ruled_out)


class _Tail(NamedTuple):
    """The storms above one threshold."""

    grid: Likelihoods
    threshold: float | None
    storms: int


def _above(ladder: Floats, count: int, sample: StormSample) -> _Tail:
    start = float(ladder[-count - 1])
    grid = tail_posterior.of_excesses(ladder[-count:] - start, start, sample.record_years)
    return _Tail(grid, start if sample.threshold is None else sample.threshold, count)


def _members(tails: list[_Tail], priors: Priors, largest: float) -> tuple[tuple[Member, ...], Floats, float]:
    """The members, a column for each draw, and the share of the weight that was ruled out.

    A column holds the candidate, its origin, its size, the number of storms and the weight.
    """
    members: list[Member] = []
    columns, ruled_out = [], 0.0
    shares = floats(THRESHOLD_WEIGHTS[: len(tails)])
    for (grid, threshold, storms), share in zip(tails, shares / shares.sum(), strict=True):
        rows, candidates, weights, lost = _posterior(grid, priors, largest)
        ruled_out += share * lost
        levels = _levels(grid, rows, candidates, max(1000, 1000 / grid.rate))
        families = tail_priors.candidates().family[candidates]
        origins, sizes = (np.broadcast_to(a, grid.log_likelihood.shape) for a in (grid.threshold, grid.size))
        for family in range(3):
            own = np.flatnonzero(families == family)
            if (weight := float(share * weights[own].sum())) < LIGHTEST_MEMBER:
                continue
            chosen, parts = tail_posterior.representatives(weights[own], levels[own], DRAWS)
            at = rows[own[chosen]], candidates[own[chosen]]
            columns.append([at[1], origins[at], sizes[at], np.full(len(parts), storms), parts * weight])
            first = members[-1].draws.stop if members else 0
            pareto: FamilyName = "gev" if threshold is None else "generalized_pareto"
            name, populations = pareto if family == PARETO else "weibull", 1 + (family == TWO_POPULATIONS)
            members.append(
                Member(name, populations, threshold, storms, weight, slice(first, first + len(parts)))
            )
    return tuple(members), np.hstack(columns), float(ruled_out)


def _posterior(grid: Likelihoods, priors: Priors, largest: float) -> tuple[Integers, Integers, Floats, float]:
    """The rows and candidates that carry weight, their weights, and the share that the wave priors took."""
    log_weights = grid.log_likelihood + tail_priors.log_prior(grid.rate, priors)
    rows, candidates = np.nonzero(log_weights > log_weights.max() - NEGLIGIBLE)
    log_weights = log_weights[rows, candidates]
    before = special.softmax(log_weights)
    if priors != "waves":
        return rows, candidates, before, 0.0
    remote, yearly = (_levels(grid, rows, candidates, years) for years in (tail_priors.REMOTE_YEARS, 1))
    of_levels, beyond = tail_priors.log_level_prior(remote, yearly if grid.rate >= 1 else None, largest)
    return rows, candidates, special.softmax(log_weights + of_levels), float(before @ beyond)


def _levels(grid: Likelihoods, rows: Integers, tails: Integers, return_period_years: float) -> Floats:
    levels = grid.threshold + grid.size * tail_posterior.unit_excess(grid.rate, return_period_years)
    return floats(levels[rows, tails])


def _gamma_factor(count: Floats, score: Floats) -> Floats:
    """The quantile of a gamma distribution of mean 1 and shape `count` (Wilson and Hilferty 1931)."""
    return floats(np.maximum(1 - 1 / (9 * count) + score / (3 * np.sqrt(count)), 0.1) ** 3)
