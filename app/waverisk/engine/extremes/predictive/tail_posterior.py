"""The likelihood of every candidate tail at every plausible scale, and a small weighted set of them.

The candidates' log-densities are tabulated once, on a fine grid. A sample is spread over that grid, so its
log-likelihood under all candidates is one matrix product. No random numbers are used.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import special

from waverisk.engine.arrays import Floats, Integers, floats
from waverisk.engine.extremes.predictive.tail_priors import candidates, size_of

GRID_STEP, GRID_UNIT, GRID_POINTS = 0.0125, 0.5, 520  # points at UNIT·sinh(i·STEP): up to 160 sizes
IMPOSSIBLE = -60.0  # the log-density that stands for 0
SCALES = 13
ANNUAL_RATE = 10.0  # storms a year, of which annual maxima are taken to be the largest
ANNUAL_STEP, ANNUAL_POINTS, ANNUAL_ZERO = 0.025, 330, 110  # points at sinh((i − ZERO)·STEP)
LEVEL_STEP = 1.0  # of the table of quantiles, in −ln S


@dataclass(frozen=True)
class Likelihoods:
    """A row for each location and scale, a column for each candidate. The arrays broadcast together."""

    log_likelihood: Floats
    threshold: Floats
    size: Floats
    rate: float  # storms a year above the threshold


def of_excesses(excesses: Floats, threshold: float, years: float) -> Likelihoods:
    """The sizes are evenly spaced in their logarithm, which is the prior 1/σ."""
    count = len(excesses)
    sizes = size_of(excesses) * np.exp(np.linspace(-1, 1, SCALES) * 4.2 / np.sqrt(count))[:, None]
    places = np.arcsinh(excesses / sizes / GRID_UNIT) / GRID_STEP
    log_likelihood = _summed(places, _excess_table()) - count * np.log(sizes)
    return Likelihoods(log_likelihood, floats(threshold), sizes, count / years)


def of_annual_maxima(maxima: Floats, censored: int) -> Likelihoods:
    """A year's maximum is below h with probability exp(−λ·S(h)), λ being `ANNUAL_RATE` (Coles 2001, 7.3).

    `maxima` rise. Of the `censored` lowest it is only used that they are below the next. The prior is flat
    in location and in the logarithm of scale.
    """
    count = len(maxima)
    middle, spread = _middle_and_spread(np.quantile(np.maximum(maxima, maxima[censored]), _SHARES))
    spread = max(spread, 0.2 * maxima[censored:].std())
    offsets = np.linspace(-1, 1, SCALES) * 5 / np.sqrt(count)
    middles = np.repeat(middle + spread * offsets, SCALES)[:, None]
    spreads = np.tile(spread * np.exp(offsets), SCALES)[:, None]
    places = np.arcsinh((maxima[censored:] - middles) / spreads) / ANNUAL_STEP + ANNUAL_ZERO
    log_pdf, log_cdf, own_middle, own_spread = _annual_tables()
    log_likelihood = _summed(places, log_pdf) - (count - censored) * np.log(spreads)
    log_likelihood += censored * _summed(places[:, :1], log_cdf)
    sizes = spreads / own_spread
    return Likelihoods(log_likelihood, middles - sizes * own_middle, sizes, ANNUAL_RATE)


def unit_excess(rate: float, return_period_years: float) -> Floats:
    """Each candidate's excess with this return period, to about 1 %; 0 if the threshold is rarer still."""
    table = _quantile_table()
    place = float(np.clip(np.log(rate * return_period_years) / LEVEL_STEP, 0, len(table) - 1.001))
    return floats(table[int(place)] * (1 - place % 1) + table[int(place) + 1] * (place % 1))


def representatives(weights: Floats, levels: Floats, count: int) -> tuple[Integers, Floats]:
    """At most `count` nodes, with weights that add up to 1, that stand for all.

    The nodes are put in order of a high return level and cut into strata, and the middle node of each
    stratum takes its weight. The strata narrow towards the top, where small probabilities are decided.
    """
    order = np.argsort(levels)
    below = np.cumsum(weights[order])
    shares, middles = _strata(count)
    chosen, stratum = np.unique(np.searchsorted(below, middles * below[-1]), return_inverse=True)
    return order[chosen], floats(np.bincount(stratum, shares))


@cache
def _strata(count: int) -> tuple[Floats, Floats]:
    edges = special.ndtr(1.7 * special.ndtri(np.linspace(0, 1, count + 1)) + 0.7)
    return np.diff(edges), (edges[1:] + edges[:-1]) / 2


def _summed(places: Floats, table: Floats) -> Floats:
    """For each row of places, the sum of the table's rows at them, by linear interpolation."""
    places = np.clip(places, 0, len(table) - 1.001)
    cells, shares = places.astype(np.int64), places % 1
    first, width = cells.min(), np.ptp(cells) + 2
    flat = (cells - first + width * np.arange(len(places))[:, None]).ravel()
    counts = np.bincount(flat, 1 - shares.ravel(), width * len(places))
    counts += np.bincount(flat + 1, shares.ravel(), width * len(places))
    return floats(counts.reshape(-1, width) @ table[first : first + width])


@np.errstate(divide="ignore")
def _log_density(probabilities: Floats, edges: Floats) -> Floats:
    """The mean over each cell, which stays finite at the end of a bounded tail."""
    return np.maximum(np.log(np.abs(np.diff(probabilities, axis=0)) / np.diff(edges, axis=0)), IMPOSSIBLE)


def _survival(excess: Floats) -> Floats:
    tails = candidates().tails
    everyday, severe = np.exp(tails.everyday.log_sf(excess)), np.exp(tails.severe.log_sf(excess))
    return floats(everyday * (1 - tails.share) + severe * tails.share)


@cache
def _excess_table() -> Floats:
    edges = GRID_UNIT * np.sinh(np.maximum(np.arange(GRID_POINTS + 1) - 0.5, 0) * GRID_STEP)[:, None]
    return _log_density(_survival(edges), edges)


_SHARES = np.linspace(0.15, 0.95, 16)


def _middle_and_spread(quantiles: Floats) -> tuple[Floats, Floats]:
    lower, upper = np.split(quantiles, 2)
    return quantiles.mean(axis=0), (upper - lower).mean(axis=0)


@cache
def _annual_tables() -> tuple[Floats, Floats, Floats, Floats]:
    middle, spread = _middle_and_spread(
        candidates().tails.excess(np.log(-np.log(_SHARES) / ANNUAL_RATE)[:, None])
    )
    edges = np.sinh((np.arange(ANNUAL_POINTS + 1) - 0.5 - ANNUAL_ZERO) * ANNUAL_STEP)[:, None]
    log_cdf = -ANNUAL_RATE * _survival(np.maximum(middle + spread * edges, 0))
    return _log_density(np.expm1(log_cdf), edges), (log_cdf[1:] + log_cdf[:-1]) / 2, middle, spread


@cache
def _quantile_table() -> Floats:
    return candidates().tails.excess(-np.arange(0, 19, LEVEL_STEP)[:, None])
