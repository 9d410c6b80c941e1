"""An uncertain storm climate: each life draws one plausible climate, and keeps it for all its storms."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from waverisk.engine.arrays import Floats, Integers, floats
from waverisk.engine.extremes.climate import Climate
from waverisk.engine.extremes.fit import Fit
from waverisk.engine.extremes.predictive.averaged import AveragedModel
from waverisk.engine.extremes.predictive.calibrated import posterior_climates
from waverisk.engine.extremes.predictive.tail_posterior import representatives
from waverisk.engine.reliability.life_cycle.model import Lives

# Heights are tabulated against the storm's normal score, and are linear in between to about 0.1 %.
LOWEST_SCORE, PER_UNIT, POINTS = -4.0, 12, 151
SCORES = LOWEST_SCORE + np.arange(POINTS) / PER_UNIT
MOST_CLIMATES = 2000
RANKED_AT = 0.1  # climates are in order of the height that a life exceeds with this probability
HIGHEST = 1e6  # metres: it keeps the arithmetic on an absurd tail finite


@dataclass(frozen=True)
class StormClimates:
    """The climates are in order of severity, so that importance sampling can shift towards the worse ones."""

    table: Floats  # a row of heights at SCORES for each climate
    edges: Floats  # the life scores at which one climate gives way to the next
    rates: Floats  # storms a year in each
    events_per_year: float | None  # their mean; None for one storm in each year, its worst

    @classmethod
    def known(cls, climate: Climate) -> Self:
        """A climate taken as true."""
        rate = None if climate.events_per_year is None else float(climate.events_per_year)
        return cls(_heights(climate, np.zeros(1, dtype=np.int64)), np.zeros(0), floats([rate or 1]), rate)

    @classmethod
    def of(cls, model: AveragedModel, lifetime_years: float) -> Self:
        """Every draw of the averaged model, with its weight."""
        return cls._weighted(model.climate, model.weights, lifetime_years)

    @classmethod
    def around(cls, fit: Fit, lifetime_years: float) -> Self:
        """The climates of one family that could have given this fit, as in the calibrated design height."""
        climate, weights = posterior_climates(fit)
        if fit.events_per_year is not None:
            # The rate is gamma-distributed. The golden ratio deals its quantiles evenly to the climates.
            factors = special.gammaincinv(fit.storms, (np.arange(256) + 0.5) / 256) / fit.storms
            dealt = (np.arange(len(weights)) * (np.sqrt(5) - 1) / 2 % 1 * 256).astype(np.int64)
            climate = Climate(climate.distribution, fit.events_per_year * factors[dealt])
        return cls._weighted(climate, weights, lifetime_years)

    @classmethod
    @np.errstate(all="ignore")
    def _weighted(cls, climate: Climate, weights: Floats, lifetime_years: float) -> Self:
        levels = np.nan_to_num(climate.design_height(RANKED_AT, max(lifetime_years, 1)), nan=np.inf)
        if len(weights) > MOST_CLIMATES:
            chosen, weights = representatives(weights, levels, MOST_CLIMATES)
        else:
            weights = weights[chosen := np.argsort(levels)]
        above = np.cumsum(weights[::-1])[-2::-1] / weights.sum()
        table, edges = _heights(climate, chosen), -special.ndtri(np.minimum(above, 1))
        if climate.events_per_year is None:
            return cls(table, edges, np.ones(len(chosen)), None)
        rates = floats(climate.events_per_year)[chosen]
        return cls(table, edges, rates, float(np.average(rates, weights=weights)))

    def lives(self, scores: Floats) -> Lives:
        """The climate of each life, from one of its scores."""
        index = np.searchsorted(self.edges, scores)
        return {"climate": index, "rate": self.rates[index]}

    @staticmethod
    def rates_of(lives: Lives) -> Floats:
        return floats(lives["rate"])

    def heights(self, lives: Lives, scores: Floats) -> Floats:
        """The peak of each storm, from its score. Beyond the table the last slope goes on."""
        place = np.maximum((scores - LOWEST_SCORE) * PER_UNIT, 0)
        cell = np.minimum(place.astype(np.intp), POINTS - 2)
        place -= cell
        cell += lives["climate"] * POINTS
        below = self.table.take(cell)
        return floats(below + place * (self.table.take(cell + 1) - below))


@np.errstate(all="ignore")
def _heights(climate: Climate, chosen: Integers) -> Floats:
    blocks = np.array_split(special.log_ndtr(-SCORES)[:, None], 10)
    table = np.vstack([climate.distribution.from_log_sf(block)[:, chosen] for block in blocks])
    return np.ascontiguousarray(np.clip(np.nan_to_num(table.T, nan=HIGHEST), 0, HIGHEST))
