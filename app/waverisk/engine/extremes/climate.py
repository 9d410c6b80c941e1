"""From the distribution of one storm, or of one year's maximum, to return periods and lifetimes."""

from dataclasses import dataclass

import numpy as np

from waverisk.engine.arrays import Floats, Numbers, floats
from waverisk.engine.distributions.base import Distribution
from waverisk.engine.lifetime import expected_count, probability_of_any, return_period_for


@dataclass(frozen=True)
class Climate:
    """Storms at random times or, without `events_per_year`, annual maxima. Parameters may be arrays."""

    distribution: Distribution
    events_per_year: Numbers | None = None

    @np.errstate(invalid="ignore")
    def return_level(self, return_period_years: Numbers) -> Floats:
        """The height that one event exceeds with probability 1/(λT) (Coles 2001, eqs 3.4 and 4.13).

        T is in years, and λ is 1 for annual maxima. NaN for a period shorter than the time between events.
        """
        rate = 1.0 if self.events_per_year is None else self.events_per_year
        log_sf = -np.log(rate * floats(return_period_years))
        return self.distribution.from_log_sf(np.where(log_sf < 0, log_sf, np.nan))

    def hazard(self, height: Numbers) -> Floats:
        """The height goes unexceeded for L years with probability exp(−hazard × L)."""
        if self.events_per_year is None:
            return -self.distribution.log_cdf(height)
        return self.events_per_year * self.distribution.sf(height)

    @np.errstate(divide="ignore")
    def height_with_hazard(self, hazard: Numbers) -> Floats:
        """A hazard beyond the storm rate, which means no storm at all, gives the lowest of storms."""
        if self.events_per_year is None:
            return self.distribution.from_log_cdf(-floats(hazard))
        return self.distribution.from_log_sf(np.minimum(np.log(hazard / self.events_per_year), -1e-15))

    def encounter_probability(self, height: Numbers, lifetime_years: float) -> Floats:
        return probability_of_any(lifetime_years * self.hazard(height))

    def design_height(self, probability: Numbers, lifetime_years: float) -> Floats:
        return self.height_with_hazard(expected_count(probability) / lifetime_years)

    def return_period_for(self, probability: float, lifetime_years: float) -> float:
        """In years. A year's maximum is one trial, and storms arrive as a Poisson process."""
        trials = 1.0 if self.events_per_year is None else None
        return return_period_for(probability, lifetime_years, events_per_year=trials)
