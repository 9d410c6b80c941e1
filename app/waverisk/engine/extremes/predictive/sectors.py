"""Direction sectors and seasons that borrow strength from the whole record.

The whole record gives the rate Λ(h) of storms above a height h, and the parts divide it among themselves, so
that they join to the omnidirectional height. Their shares may change with the height. On the scale
z = ln(λ/Λ(h)), where λ is the rate above the threshold, all storms together are unit exponential. Those of
one part are taken as exponential with a rate θ of their own. The θ of the parts are gamma-distributed about
1, with a spread that is learnt from the record (a hierarchical model). This construction is our own, and
benchmarks/default_height.py checks it on simulated climates.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy import special

from waverisk.engine.arrays import Flags, Floats, Integers, floats
from waverisk.engine.extremes.peaks import months_of, storm_peaks
from waverisk.engine.extremes.predictive.lifetime_maximum import Predictive

MONTH_STARTS = np.cumsum([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30])
PRIOR_STORMS = 3.0  # imagined storms, of which half come from anywhere, and half from near the real ones
NEAR_DEGREES, NEAR_MONTHS = np.linspace(-45, 45, 7), (-1, 0, 1)
GAMMA_SHAPES = np.array([3.0, 6, 12, 24, 48])  # of θ: from parts that differ widely to parts that are alike
APART = 0.3
SCORES = np.arange(0, 40, 0.05)  # values of z


@dataclass(frozen=True)
class Part:
    """A sector, a season, or a sector in a season."""

    name: str
    sector: tuple[float, float] = (0, 0)  # degrees, clockwise; equal ends span all
    season: tuple[int, int] = (1, 12)  # the first and the last month

    def holds(self, directions: Floats, months: Integers) -> Flags:
        return in_sector(directions, *self.sector) & in_season(months, *self.season)

    @property
    def extent(self) -> float:
        """Its share of all directions and months."""
        degrees = (self.sector[1] - self.sector[0]) % 360 or 360
        return degrees / 360 * ((self.season[1] - self.season[0]) % 12 + 1) / 12


@dataclass(frozen=True)
class PlacedStorms:
    """Storm peaks with their directions, NaN where unknown, and their months."""

    values: Floats
    directions: Floats
    months: Integers

    @property
    def known(self) -> Flags:
        return ~np.isnan(self.directions)

    def above(self, threshold: float) -> "PlacedStorms":
        kept = self.values > threshold
        return PlacedStorms(self.values[kept], self.directions[kept], self.months[kept])

    def inside(self, part: Part) -> Flags:
        return self.known & part.holds(np.nan_to_num(self.directions), self.months)


@dataclass(frozen=True, kw_only=True)
class PartMaximum(Predictive):
    """The lifetime maximum within one part, whose hazard is a share of the whole climate's."""

    rate: float  # storms a year above the threshold, in all parts
    log_shares: Floats  # of the storms above each of `SCORES`

    @np.errstate(divide="ignore")
    def hazard(self, heights: Floats) -> Floats:
        whole = self.climate.hazard(heights)
        return floats(whole * np.exp(np.interp(np.log(self.rate / whole), SCORES, self.log_shares)))


def part_shares(
    storms: PlacedStorms, parts: Sequence[Part], passing: Sequence[Floats] | None = None
) -> Floats:
    """ln of the share of the storms above each of `SCORES`: a row for each part, and one for all together.

    A storm belongs to the part of its peak. `passing`, with the same rows, instead holds the highest value
    that each storm had in the part, so that a storm counts in every part that it passes through.
    """
    rising = np.sort(storms.values)
    ranks = -np.log1p(-(np.arange(len(rising)) + 0.5) / len(rising))

    def scores(values: Floats) -> Floats:
        distinct, tie = np.unique(rising, return_inverse=True)
        mean_ranks = np.bincount(tie, ranks) / np.bincount(tie)
        return floats(np.interp(values[values >= rising[0]], distinct, mean_ranks))

    inside = [storms.inside(part) for part in parts]
    groups = [scores(storms.values[flags]) for flags in (*inside, storms.known & ~np.any(inside, axis=0))]
    imagined = floats([_prior_share(part, storms) for part in parts])
    imagined = PRIOR_STORMS * np.r_[imagined, max(1 - imagined.sum(), 0)]
    # Where most parts are alike, one may still stand apart, as a sheltered sector does.
    learnt = special.softmax(_log_evidence(groups).sum(axis=1))
    evidence = (1 - APART) * learnt + APART / len(GAMMA_SHAPES)
    densities = _densities(groups, imagined, evidence)
    shares = densities[:-1] / densities.sum(axis=0)
    shares = np.vstack([shares, shares.sum(axis=0)])
    if passing is not None:
        imagined[-1] = imagined[:-1].sum()
        flanks = _densities([scores(values) for values in passing], imagined, evidence)
        shares = np.clip(flanks / densities.sum(axis=0), shares, 1)
        shares[-1] = shares.max(axis=0)
    # From the share at each score to the share of all storms above it.
    weights = np.exp(-SCORES)
    above = np.cumsum((shares * weights)[:, ::-1], axis=1) / np.cumsum(weights[::-1])
    return floats(np.log(np.maximum(above[:, ::-1], 1e-300)))


def passing_storms(
    times: Integers,
    heights: Floats,
    directions: Floats,
    parts: Sequence[Part],
    threshold: float,
    separation: float,
) -> list[Floats]:
    """From a series: the highest value of each storm within each part, and within all of them together."""
    high = (heights > threshold) & ~np.isnan(directions)
    times, heights = times[high], heights[high]
    inside = [part.holds(directions[high], months_of(times) % 12 + 1) for part in parts]
    return [
        heights[at][storm_peaks(times[at], heights[at], threshold, separation)]
        for at in (*inside, np.any(inside, axis=0))
    ]


def _prior_share(part: Part, storms: PlacedStorms) -> float:
    directions, months = storms.directions[storms.known], storms.months[storms.known]
    near = [part.holds(directions + turn, months + wait) for turn, wait in product(NEAR_DEGREES, NEAR_MONTHS)]
    return float(part.extent + np.mean(near)) / 2


def _posterior(groups: Sequence[Floats]) -> tuple[Floats, Floats]:
    """The shape and the rate of θ: a row for each of `GAMMA_SHAPES`, and a column for each group."""
    prior = GAMMA_SHAPES[:, None]
    return prior + [len(group) for group in groups], prior + [group.sum() for group in groups]


def _log_evidence(groups: Sequence[Floats]) -> Floats:
    """The marginal likelihood of each group, under each of `GAMMA_SHAPES`."""
    (shape, rate), prior = _posterior(groups), GAMMA_SHAPES[:, None]
    each = special.gammaln(shape) - special.gammaln(prior) + prior * np.log(prior) - shape * np.log(rate)
    return floats(each)


def _densities(groups: Sequence[Floats], imagined: Floats, evidence: Floats) -> Floats:
    """Each group's number of storms times its predictive density, a Lomax, at each of `SCORES`."""
    shape, rate = (each[:, :, None] for each in _posterior(groups))
    lomax = shape / rate * (1 + SCORES / rate) ** -(shape + 1)
    weights = special.softmax(np.log(evidence)[:, None] + _log_evidence(groups), axis=0)
    counts = imagined + [len(group) for group in groups]
    return floats(counts[:, None] * np.einsum("sg,sgz->gz", weights, lomax))


def in_sector(directions: Floats, start: float, end: float) -> Flags:
    """Clockwise from `start`, which belongs to it, to `end`, which does not. Equal ends span all."""
    return (directions - start) % 360 < ((end - start) % 360 or 360)


def in_season(months: Integers, first: int, last: int) -> Flags:
    return (months - first) % 12 <= (last - first) % 12


def months_of_years(times: Floats) -> Integers:
    """The month, from 1, of each decimal year."""
    years = np.floor(times)
    leap = (years % 4 == 0) & ((years % 100 != 0) | (years % 400 == 0))
    days = (times - years) * (365 + leap) + 1e-4  # rounding must not move a midnight into the day before
    return np.asarray(np.searchsorted(MONTH_STARTS, days - (leap & (days >= 59)), side="right"), np.int64)
