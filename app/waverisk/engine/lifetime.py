"""Every conversion between a storm, a year and a lifetime.

The encounter probabilities of Liu and Burcharth (1998), eqs 4, 8 and 12, are all
p = 1 − exp(−hazard × lifetime). For a return period, `events_per_year` means a fixed number of trials in a
year (1 for the annual formula); without it, exceedances arrive as a Poisson process.
"""

import math

import numpy as np

from waverisk.engine.arrays import Floats, Numbers, floats
from waverisk.engine.errors import InputError


def probability_of_any(expected_count: Numbers) -> Floats:
    """1 − exp(−m): the probability of at least one of Poisson events, of which m are expected."""
    return floats(-np.expm1(-floats(expected_count)))


def expected_count(probability: Numbers) -> Floats:
    """The inverse of `probability_of_any`. Divided by the years, it is the yearly hazard."""
    return floats(-np.log1p(-floats(probability)))


def lifetime_probability(probability: float, years: float, *, events_per_year: float | None = None) -> float:
    """The probability of at least one failure in `years`, from that of one year or of one storm.

    Years are independent trials: 1 − (1 − p)^L. Storms arrive as a Poisson process: 1 − exp(−λ·p·L).
    """
    if events_per_year is not None:
        return -math.expm1(-years * events_per_year * probability)
    return -math.expm1(years * math.log1p(-probability)) if probability < 1 else 1.0


def event_probability(probability: float, years: float, *, events_per_year: float | None = None) -> float:
    """The inverse of `lifetime_probability`. It is above 1 where storms are too rare to fail so often."""
    hazard = -math.log1p(-probability) / years
    return -math.expm1(-hazard) if events_per_year is None else hazard / events_per_year


def encounter_probability(
    return_period_years: float, lifetime_years: float, *, events_per_year: float | None = None
) -> float:
    """The probability that the return level is exceeded at least once in the lifetime.

    It is 1 − exp(−L/T) for a Poisson process, and 1 − (1 − 1/(λT))^(λL) for λ trials a year.
    """
    return -math.expm1(-_yearly_hazard(return_period_years, events_per_year) * lifetime_years)


def return_period_for(
    probability: float, lifetime_years: float, *, events_per_year: float | None = None
) -> float:
    """The return period, in years, of the level exceeded with this probability in the lifetime."""
    return _return_period(-math.log1p(-probability) / lifetime_years, events_per_year)


def equal_risk_return_period(
    return_period_years: float,
    lifetime_years: float,
    other_lifetime_years: float,
    *,
    events_per_year: float | None = None,
) -> float:
    """The return period that gives another lifetime the same risk (Challenor 1983, eqs 5.2 and 5.4)."""
    # Through the hazard, because the risk itself may round to 1.
    hazard = _yearly_hazard(return_period_years, events_per_year) * lifetime_years / other_lifetime_years
    return _return_period(hazard, events_per_year)


def lifetime_for(
    probability: float, return_period_years: float, *, events_per_year: float | None = None
) -> float:
    """The years in which the return level is exceeded with this probability."""
    return -math.log1p(-probability) / _yearly_hazard(return_period_years, events_per_year)


def return_period_floor(max_annual_probability: float, *, events_per_year: float | None = None) -> float:
    """The shortest return period that a manned structure may have (Challenor 1983, section 5.7).

    That is 1/p, except with less than one event a year, where 1/p would let a year's risk pass p.
    """
    if events_per_year is not None and events_per_year < 1:
        return return_period_for(max_annual_probability, 1, events_per_year=events_per_year)
    return 1 / max_annual_probability


def trial_probability(return_period_years: float, events_per_year: float) -> float:
    """The probability that one event exceeds the return level."""
    if events_per_year * return_period_years <= 1:
        raise InputError(
            f"A return period of {return_period_years:g} years is not longer than the "
            f"{1 / events_per_year:g} years between events, so this model does not apply. "
            "Use the poisson model, which holds for any return period.",
            code="return_period_too_short",
            pointer="/return_period_years",
        )
    return 1 / (events_per_year * return_period_years)


def _yearly_hazard(return_period_years: float, events_per_year: float | None) -> float:
    if events_per_year is None:
        return 1 / return_period_years
    return -events_per_year * math.log1p(-trial_probability(return_period_years, events_per_year))


def _return_period(yearly_hazard: float, events_per_year: float | None) -> float:
    """In years: 1/h for a Poisson hazard h a year, or 1/(λ·(1 − exp(−h/λ))) for λ trials a year."""
    if events_per_year is None:
        return 1 / yearly_hazard
    return -1 / (events_per_year * math.expm1(-yearly_hazard / events_per_year))
