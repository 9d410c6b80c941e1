"""The storms of a block of lives: a row for each storm in order of time, and a column for each life."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from waverisk.engine.arrays import Flags, Floats, Integers, floats
from waverisk.engine.distributions.normal import standard_normals

# Slices of the mild storms, as shares of their number counted from the most severe.
MILD_SLICES = np.array([0, 0.06, 0.2, 0.5, 1])


@dataclass(frozen=True)
class Storms:
    scores: Floats  # (variables, storms, lives)
    years: Floats  # since construction
    real: Flags  # False in the rows that pad a life with fewer storms, whose date is the end of the life


@dataclass(frozen=True)
class Thinning:
    """A coarse life has only the severe storms, and the mean damage of the mild ones as a steady drift."""

    direction: Floats  # the unit vector of storm scores along which severity is measured
    share: float  # of all storms, that are severe
    ratio: int  # coarse lives for each full life that corrects them

    @property
    def cut(self) -> float:
        return -float(special.ndtri(self.share))

    def severity(self, scores: Floats) -> Floats:
        return floats(self.direction @ scores.reshape(len(scores), -1)).reshape(scores.shape[1:])

    def mild_storms(self) -> tuple[Floats, Floats]:
        """The scores of a few storms that stand for the mild ones, and the share of all storms for each."""
        edges = self.share + (1 - self.share) * MILD_SLICES
        return np.outer(self.direction, -special.ndtri((edges[1:] + edges[:-1]) / 2)), np.diff(edges)

    def severe_part(self, storms: Storms, years: float) -> Storms:
        severe = storms.real & (self.severity(storms.scores) > self.cut)
        life, row = np.nonzero(severe.T)
        counts = np.bincount(life, minlength=severe.shape[1])
        rank = np.arange(len(life)) - (np.cumsum(counts) - counts)[life]
        real = np.arange(max(counts.max(), 1))[:, None] < counts
        scores, dates = np.zeros((len(storms.scores), *real.shape)), np.full(real.shape, float(years))
        scores[:, rank, life], dates[rank, life] = storms.scores[:, row, life], storms.years[row, life]
        return Storms(scores, dates, real)


def poisson_storms(
    rng: np.random.Generator, size: int, counts: Integers, years: float, thinning: Thinning | None = None
) -> Storms:
    """So many storms in each life at uniformly random dates; with `thinning`, severe storms only."""
    rows, lives = max(int(counts.max()), 1), len(counts)
    # Sums of exponential gaps over their total are sorted uniform numbers, with no sorting.
    dates = rng.standard_exponential((rows + 1, lives))
    np.cumsum(dates, axis=0, out=dates)
    dates *= years / dates[counts, np.arange(lives)]
    scores = standard_normals(rng, (size, rows, lives))
    if thinning:
        severity = -special.ndtri(thinning.share * (1 - rng.random((rows, lives))))
        scores += thinning.direction[:, None, None] * (severity - thinning.severity(scores))
    return Storms(scores, np.minimum(dates[:rows], years), np.arange(rows)[:, None] < counts)


def annual_storms(rng: np.random.Generator, size: int, lives: int, years: float) -> Storms:
    """One storm in each year. In a last part of a year it counts if its date falls within the life."""
    rows = math.ceil(years)
    dates = np.arange(rows)[:, None] + rng.random((rows, lives))
    return Storms(standard_normals(rng, (size, rows, lives)), np.minimum(dates, years), dates < years)
