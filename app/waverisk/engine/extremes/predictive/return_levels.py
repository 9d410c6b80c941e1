"""Return levels with credible intervals, from weighted climates."""

from collections.abc import Sequence

import numpy as np
from scipy import special

from waverisk.engine.arrays import Floats, floats
from waverisk.engine.extremes.climate import Climate
from waverisk.engine.extremes.predictive.lifetime_maximum import SMALLEST_BIAS, Predictive
from waverisk.engine.lifetime import expected_count

EVEN_SHARES = (np.arange(15) + 0.5) / 15
BIAS_SCORES = np.linspace(-3.5, 3.5, 29)


def hazard_of(return_period_years: float, *, annual: bool) -> float:
    """The mean number of exceedances in a year.

    For annual maxima the period is 1/P(exceeded in a year), which has no level at 1 year. There, and up to
    1.58 years, the level is the one exceeded on average once a year.
    """
    if not annual:
        return 1 / return_period_years
    return float(expected_count(min(1 / return_period_years, 1 - np.exp(-1))))


def level_quantiles(maximum: Predictive, hazard: float, shares: Sequence[float]) -> Floats:
    """Of the true height that is exceeded `hazard` times a year, given what is known."""
    climate = maximum.climate
    if maximum.storms and climate.events_per_year is not None:
        factors = special.gammaincinv(maximum.storms, EVEN_SHARES) / maximum.storms
        climate = Climate(climate.distribution, climate.events_per_year * factors[:, None])
    levels, weights = (
        a.ravel() for a in np.broadcast_arrays(climate.height_with_hazard(hazard), maximum.weights)
    )
    if maximum.bias_cov:
        even = (np.arange(1000) + 0.5) / 1000
        bias = np.maximum(1 + maximum.bias_cov * BIAS_SCORES, SMALLEST_BIAS)
        levels = np.outer(_quantiles(levels, weights, even), 1 / bias).ravel()
        weights = np.tile(np.exp(-(BIAS_SCORES**2) / 2), len(even))
    return _quantiles(levels, weights, floats(shares))


def credible_levels(
    maximum: Predictive,
    periods: Sequence[float],
    confidence: float = 0.95,
    *,
    annual: bool = False,
    ceiling: float = np.inf,
) -> Floats:
    """A row for each return period: the posterior median, and the ends of the interval.

    The row is NaN where storms are rarer than the period asks for.
    """
    shares, highest = [0.5, (1 - confidence) / 2, (1 + confidence) / 2], _storm_rate(maximum)
    rows = [
        level_quantiles(maximum, hazard, shares) if hazard < highest else np.full(3, np.nan)
        for hazard in (hazard_of(period, annual=annual) for period in periods)
    ]
    return np.minimum(floats(rows).reshape(-1, 3), ceiling)


def median_levels(
    maximum: Predictive, periods: Sequence[float], groups: Sequence[slice], *, annual: bool = False
) -> Floats:
    """A row for each group of the climates and a column for each period; NaN where storms are too rare."""
    if not periods:
        return np.empty((len(groups), 0))
    hazards = floats([hazard_of(period, annual=annual) for period in periods])
    levels, weights = maximum.climate.height_with_hazard(hazards[:, None]), maximum.weights
    medians = [[_quantiles(row[group], weights[group], floats(0.5)) for row in levels] for group in groups]
    return np.where(hazards < _storm_rate(maximum), medians, np.nan)


def _storm_rate(maximum: Predictive) -> float:
    rate = maximum.climate.events_per_year
    return np.inf if rate is None else float(np.sum(rate * maximum.weights))


def _quantiles(values: Floats, weights: Floats, shares: Floats) -> Floats:
    order = np.argsort(values)
    below = np.cumsum(weights[order]) - weights[order] / 2
    return floats(np.interp(shares, below / weights.sum(), values[order]))
