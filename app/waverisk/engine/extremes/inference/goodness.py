"""How well a fit matches its own sample."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from waverisk.engine.arrays import Floats, Integers, floats, random_stream
from waverisk.engine.extremes.estimators.grouped_likelihood import grouped
from waverisk.engine.extremes.families import Parameters
from waverisk.engine.extremes.fit import Fit
from waverisk.engine.extremes.inference.bootstrap import BLOCK, draw_samples

MOST_POINTS = 200
REJECTED_BELOW = 0.05
TEST_STREAM = 2**32 + 1  # apart from the random streams of the chunks and the pivot


@dataclass(frozen=True)
class GoodnessTest:
    """The sample's A², and its p-value among samples that are drawn from the fit and fitted likewise."""

    statistic: float
    p_value: float
    refits: dict[str, Floats]
    replicates: int
    failed: int

    @property
    def rejects(self) -> bool:
        return self.p_value < REJECTED_BELOW


@dataclass(frozen=True)
class OrderedValues:
    """In rising order. Of a long sample, the largest and an even spread of the others."""

    observed: Floats
    return_periods: Floats  # in years, from the median of each rank's probability of exceedance
    expected: Floats
    lower: Floats
    upper: Floats


def anderson_darling_test(fit: Fit, replicates: int, rng: np.random.Generator) -> GoodnessTest:
    """The Anderson-Darling test. Its tables do not hold for fitted parameters, so p is simulated."""
    assert fit.values is not None
    values = fit.values if fit.assumptions.grid else spread_ties(fit.values)
    observed = float(anderson_darling(fit, values[None], fit.parameters)[0])
    rows, tables = max(1, BLOCK // fit.size), []
    for done in range(0, replicates, rows):
        samples = draw_samples(fit, min(rows, replicates - done), rng)
        refits = fit.estimate(samples)
        tables.append([anderson_darling(fit, samples, refits), *refits.values()])
    table = np.hstack(tables)
    statistics, *parameters = table[:, np.isfinite(table).all(axis=0)]
    p_value = (1 + int((statistics >= observed).sum())) / (1 + len(statistics))
    named = dict(zip(refits, parameters, strict=True))
    return GoodnessTest(observed, p_value, named, replicates, replicates - len(statistics))


def seeded_test(fit: Fit, replicates: int, seed: int) -> GoodnessTest:
    return anderson_darling_test(fit, replicates, random_stream(seed, TEST_STREAM))


@np.errstate(all="ignore")
def anderson_darling(fit: Fit, samples: Floats, parameters: Parameters) -> Floats:
    """A² = −n − Σ (2i − 1)/n × [ln F(xᵢ) + ln(1 − F(xₙ₊₁₋ᵢ))] of each row (Anderson and Darling 1954).

    Rounded values are spaced evenly over the probability of their bin, so only the bins' counts are judged.
    """
    n = fit.size
    columns = {name: np.reshape(values, (-1, 1)) for name, values in parameters.items()}
    distribution = fit.assumptions.distribution(columns)
    if fit.assumptions.grid:
        bins = grouped(samples, fit.assumptions)
        most, least = (bins.per_value(distribution.sf(edge)) for edge in (bins.lower, bins.upper))
        above = most + bins.place * (least - most)
    else:
        above = distribution.sf(np.sort(samples, axis=1))
    above = above * (fit.storms + 1) / (n + 1)
    # A fit that starts or ends on a value would otherwise score infinity, however good it is.
    above = np.clip(above, 1e-4 / n, 1 - 1e-4 / n)
    weights = np.arange(1, 2 * n, 2) / n
    return floats(-n - np.log1p(-above) @ weights - np.log(above) @ weights[::-1])


def resolution(values: Floats) -> float:
    """The smallest gap between values, or 0 when ties are too rare to show any rounding."""
    distinct = np.unique(values)
    return float(np.diff(distinct).min()) if 1 < len(distinct) < 0.9 * len(values) else 0.0


def spread_ties(values: Floats) -> Floats:
    """Equal values spread over a step that is too fine to affect the fit, but would fail a long sample."""
    distinct, first, counts = np.unique(np.sort(values), return_index=True, return_counts=True)
    place = (np.arange(len(values)) - np.repeat(first, counts) + 0.5) / np.repeat(counts, counts) - 0.5
    return floats(np.repeat(distinct, counts) + resolution(values) * place)


def ordered_values(fit: Fit, confidence: float) -> OrderedValues:
    """If the fit is true, the m-th largest of N has a beta-distributed probability of exceedance."""
    assert fit.values is not None
    ranks = _ranks_shown(fit.size)
    shares = np.array([[0.5], [(1 + confidence) / 2], [(1 - confidence) / 2]])
    exceedance = special.betaincinv(ranks, fit.storms + 1 - ranks, shares)
    expected, lower, upper = fit.climate.distribution.from_log_sf(np.log(exceedance))
    if grid := fit.assumptions.grid:  # the band is that of the rounded value
        lower, upper = np.minimum(lower, grid.rounded(lower)), np.maximum(upper, grid.rounded(upper))
    periods = 1 / ((fit.events_per_year or 1.0) * exceedance[0])
    return OrderedValues(np.sort(fit.values)[-ranks], periods, expected, lower, upper)


def aicc(fit: Fit) -> float | None:
    """AICc = 2kn/(n − k − 1) − 2 ln L, for k parameters by maximum likelihood (Hurvich and Tsai 1989)."""
    count, log_likelihood = len(fit.free_parameters), fit.log_likelihood
    if log_likelihood is None or fit.assumptions.method != "maximum_likelihood":
        return None
    return 2 * count * fit.size / (fit.size - count - 1) - 2 * log_likelihood


def _ranks_shown(size: int) -> Integers:
    """Counted from the largest."""
    top = min(size, MOST_POINTS // 2)
    others = (
        np.geomspace(top, size, MOST_POINTS - top + 1).round() if size > MOST_POINTS else range(1, size + 1)
    )
    return np.union1d(np.arange(1, top + 1), others).astype(np.int64)[::-1]
