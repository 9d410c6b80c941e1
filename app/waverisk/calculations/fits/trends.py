"""What a trend adds to a fit: its test, and the risk over a span of future years."""

from dataclasses import replace

import numpy as np
from pydantic import Field
from scipy import special

from waverisk.calculations.fits.uncertainty import Uncertainty
from waverisk.calculations.framework.base import Model, Number, Request
from waverisk.calculations.inputs.fit_options import (
    MAX_ASKED,
    LifetimeProbability,
    check_height,
    check_probabilities,
)
from waverisk.calculations.inputs.samples import DecimalYear
from waverisk.engine.arrays import Floats, Numbers, floats
from waverisk.engine.errors import Caution, within
from waverisk.engine.extremes.families import Parameters
from waverisk.engine.extremes.fit import Fit, with_estimates
from waverisk.engine.extremes.inference.intervals import Figure
from waverisk.engine.extremes.predictive.lifetime_maximum import heights_with_probability

MOST_REFITS = 2000  # each costs a pass over the years of the span


class FutureSpan(Request):
    """A service life under the trend."""

    start_year: DecimalYear
    lifetime_years: int = Field(ge=1, le=300)
    """Whole years, from `start_year` on."""
    heights: list[Number] = Field([], max_length=MAX_ASKED // 5)
    """Whose probability of exceedance is wanted, in metres."""
    probabilities: list[LifetimeProbability] = Field([], max_length=MAX_ASKED // 5)
    """Whose height is wanted."""

    def check(self, fit: Fit) -> None:
        with within("future"):
            check_probabilities(fit, self.probabilities, self.lifetime_years)
            for index, height in enumerate(self.heights):
                check_height(fit, height, f"/heights/{index}")


class FutureRisk(Model):
    height: float
    probability: float
    """Of at least one exceedance in the span, with the fit and its trend taken as true."""
    lower: float | None
    """Of the probability, when an interval is asked for."""
    upper: float | None


class TrendTest(Model):
    reference_year: float
    """That `location` and the return levels belong to."""
    likelihood_ratio: float
    """Twice the gain in log-likelihood over the fit without a trend."""
    p_value: float
    """Of so large a gain when there is no trend, from chi-squared with one degree of freedom."""
    future: list[FutureRisk]
    """The asked heights, then the asked probabilities."""


def assess_trend(
    fit: Fit, reference_year: float, span: FutureSpan | None, uncertainty: Uncertainty
) -> tuple[TrendTest, list[Caution]]:
    assert fit.times is not None
    steady = with_estimates(replace(fit, times=None))
    ratio = max(2 * ((fit.log_likelihood or 0) - (steady.log_likelihood or 0)), 0)
    p_value = float(special.chdtrc(1, ratio))
    cautions = []
    if p_value > 0.05:
        message = (
            f"Chance alone gives such a trend with probability {p_value:.2g}. Prefer the fit without it."
        )
        cautions.append(Caution("trend_not_significant", message))
    if fit.years is not None:
        message = (
            "The trend moves the heights of storms but not their number, which stays at the record's mean."
        )
        cautions.append(Caution("constant_storm_rate", message))
    later = np.zeros(1)
    if span:  # an annual maximum belongs to its year as the sample names it; storms spread over the year
        later = span.start_year - reference_year + np.arange(span.lifetime_years) + (0.5 if fit.years else 0)
    if (beyond := max(later.max() - fit.times.max(), fit.times.min() - later.min())) > np.ptp(fit.times):
        message = f"The trend is carried {beyond:,.0f} years past a record of {np.ptp(fit.times):.0f}."
        cautions.append(Caution("extrapolation", message))
    future = _future_risks(fit, span, later, uncertainty) if span else []
    return TrendTest(
        reference_year=reference_year, likelihood_ratio=ratio, p_value=p_value, future=future
    ), cautions


@np.errstate(divide="ignore", over="ignore")
def _future_risks(fit: Fit, span: FutureSpan, later: Floats, uncertainty: Uncertainty) -> list[FutureRisk]:
    def expected(parameters: Parameters, heights: Numbers) -> Floats:
        return floats(fit.climate_with(parameters, later[:, None]).hazard(heights).sum(axis=0))

    def log_expected(height: float) -> Figure:  # intervals on this scale stay within 0 to 1
        def figure(parameters: Parameters) -> Floats:
            few = {name: np.atleast_1d(values)[:MOST_REFITS] for name, values in parameters.items()}
            return np.log(np.clip(expected(few, height), 1e-300, 1e3))

        return figure

    def probability(heights: Numbers) -> Floats:
        return -np.expm1(-expected(fit.parameters, heights))

    assert fit.values is not None
    guide = float(fit.values.max()), float(fit.values.std())
    heights = [*span.heights, *heights_with_probability(probability, floats(span.probabilities), *guide)]
    risks = []
    for height, ends in zip(heights, uncertainty.intervals(list(map(log_expected, heights))), strict=True):
        lower, upper = (None if end is None else -np.expm1(-np.exp(end)) for end in ends)
        risks.append(FutureRisk(height=height, probability=probability(height)[0], lower=lower, upper=upper))
    return risks
