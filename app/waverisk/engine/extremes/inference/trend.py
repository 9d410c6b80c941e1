"""What a trend adds to a fit: its test, and the risk over a span of future years (Coles 2001, chapter 6)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from waverisk.engine.arrays import Floats, Numbers, floats
from waverisk.engine.errors import CAUTION_CHANGE, Caution, graded
from waverisk.engine.extremes.families import Parameters
from waverisk.engine.extremes.fit import Fit, with_estimates
from waverisk.engine.extremes.inference.intervals import ParameterFunction
from waverisk.engine.extremes.inference.uncertainty import Uncertainty
from waverisk.engine.extremes.predictive.lifetime_maximum import heights_with_probability
from waverisk.engine.lifetime import probability_of_any

MOST_REFITS = 2000  # each costs a pass over the years of the span
SIGNIFICANCE = 0.05
LONGEST_REACH = 150  # years past a record, which a long service life may need


@dataclass(frozen=True)
class SpanRisk:
    """The probability that a height is exceeded in a span of years, with its interval."""

    height: float
    probability: float
    lower: float | None
    upper: float | None


def likelihood_ratio_test(fit: Fit) -> tuple[float, float]:
    """The deviance D = 2 (ℓ with the trend − ℓ without), and its p-value from χ²(1)."""
    stationary = with_estimates(replace(fit, times=None))
    deviance = max(2 * ((fit.log_likelihood or 0) - (stationary.log_likelihood or 0)), 0)
    return deviance, float(special.chdtrc(1, deviance))


def span_times(fit: Fit, start: float, years: int) -> Floats:
    """The time that stands for each year of a span. Like `start`, it counts from the reference year.

    An annual maximum belongs to its year as the sample names it, and storms spread over the year.
    """
    return floats(start + np.arange(years) + (0.5 if fit.years else 0))


@np.errstate(divide="ignore", over="ignore")
def span_risks(
    fit: Fit,
    times: Floats,
    heights: Sequence[float],
    probabilities: Sequence[float],
    uncertainty: Uncertainty,
) -> list[SpanRisk]:
    """p = 1 − exp(−Σ hazard of each year), for each height and then for each probability."""

    def expected(parameters: Parameters, levels: Numbers) -> Floats:
        return floats(fit.climate_with(parameters, times[:, None]).hazard(levels).sum(axis=0))

    def log_expected(height: float) -> ParameterFunction:  # intervals on this scale stay within 0 to 1
        def figure(parameters: Parameters) -> Floats:
            few = {name: np.atleast_1d(values)[:MOST_REFITS] for name, values in parameters.items()}
            return np.log(np.clip(expected(few, height), 1e-300, 1e3))

        return figure

    def probability(levels: Numbers) -> Floats:
        return probability_of_any(expected(fit.parameters, levels))

    assert fit.values is not None
    guide = float(fit.values.max()), float(fit.values.std())
    every = [*heights, *heights_with_probability(probability, floats(probabilities), *guide)]
    risks = []
    for height, ends in zip(every, uncertainty.intervals(list(map(log_expected, every))), strict=True):
        lower, upper = (None if end is None else float(probability_of_any(np.exp(end))) for end in ends)
        risks.append(SpanRisk(float(height), float(probability(height)[0]), lower, upper))
    return risks


def trend_cautions(fit: Fit, p_value: float, times: Floats) -> Iterator[Caution]:
    """`times` are those that answers are given for, in years from the reference year."""
    assert fit.times is not None
    if p_value > SIGNIFICANCE:
        yield Caution(
            "trend_not_significant",
            f"Chance alone gives such a trend with probability {p_value:.2g}. Prefer the fit without it.",
        )
    if fit.years is not None:
        yield Caution(
            "constant_storm_rate",
            "The trend moves the heights of storms but not their number, which stays at the record's mean.",
        )
    times, span = np.r_[times, 0], np.ptp(fit.times)
    beyond = max(times.max() - fit.times.max(), fit.times.min() - times.min())
    message = f"The trend is carried {beyond:,.0f} years past a record of {span:.0f}."
    if beyond > max(span, LONGEST_REACH):
        assert fit.values is not None
        drift = abs(float(fit.parameters["location_slope"])) * beyond
        message += (
            f" That alone moves the levels by {drift:.3g}. Check that times, start_year and reference_year "
            "count from the same year."
        )
        change = drift / max(np.abs(fit.values).max(), 1e-100)
        yield graded("trend_carried_too_far", message, max(change, CAUTION_CHANGE))
    elif beyond > span:
        yield Caution("extrapolation", message)
