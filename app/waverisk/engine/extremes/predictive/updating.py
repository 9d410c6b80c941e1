"""Bayes's rule on a calibrated maximum: later storms, or whether a height was exceeded."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from waverisk.engine.arrays import Floats
from waverisk.engine.errors import Caution, InputError, within
from waverisk.engine.extremes.climate import Climate
from waverisk.engine.extremes.fit import Fit
from waverisk.engine.extremes.inference.cautions import SURPRISING
from waverisk.engine.extremes.predictive.averaged import AveragedModel
from waverisk.engine.extremes.predictive.calibrated import calibrated_maximum, has_pivot, typical_values
from waverisk.engine.extremes.predictive.lifetime_maximum import Predictive
from waverisk.engine.extremes.predictive.return_levels import level_quantiles
from waverisk.engine.extremes.predictive.storm_model import StormModel
from waverisk.engine.lifetime import expected_count, probability_of_any

MOST_FILLED = 100_000  # lower storms that are made up for later years


@dataclass(frozen=True)
class Experience:
    height: float
    years: float
    exceedances: int | None  # none: at least one


@dataclass(frozen=True)
class LaterStorms:
    """All the storms above the sample's threshold in further years, or their annual maxima."""

    values: Floats
    years: float
    threshold: float | None

    @property
    def counted(self) -> Floats:
        return self.values if self.threshold is None else self.values[self.values > self.threshold]


def revised(
    model: StormModel,
    before: Predictive,
    later: LaterStorms | None,
    experiences: Mapping[int, Experience],
) -> tuple[Predictive, list[Caution]]:
    """`experiences` are keyed by their place among the evidence, which warnings and refusals give."""
    after, cautions = before, []
    if later and model.averaged:
        after = with_later_storms(model.averaged, later).maximum(before.lifetime_years)
    elif later:
        after = _with_later_values(model.fit, before, later.counted, later.years)
    surprises = []
    for index, experience in experiences.items():
        with within(index):
            after, chance = with_experience(after, experience, annual=model.fit.years is None)
        if chance < SURPRISING:
            surprises.append(f"Evidence {index} had a probability of only {chance:.1g}.")
    if surprises:
        surprises.append("It and the sample may disagree.")
    if _effective_size(after) < min(_effective_size(before) / 5, 30):
        surprises.append(
            "The evidence outweighs the sample so far that the revision is coarse. Fit the later values."
        )
    if surprises:
        cautions.append(Caution("surprising_evidence", " ".join(surprises)))
    return after, cautions


def with_later_storms(model: AveragedModel, later: LaterStorms) -> AveragedModel:
    """Below the later storms' threshold, the later years are taken to be like the record."""
    values, years = model.sample.counted, model.sample.record_years
    lower = values[values <= (-np.inf if later.threshold is None else later.threshold)]
    count = min(round(len(lower) * later.years / years), MOST_FILLED)
    shares = (np.arange(count) + 0.5) / max(count, 1)
    filled = np.quantile(lower, shares, method="inverted_cdf") if count else shares
    return model.with_sample(np.r_[values, filled, later.counted], later.years)


def _with_later_values(fit: Fit, before: Predictive, values: Floats, years: float) -> Predictive:
    longer = replace(fit, size=fit.size + len(values), years=fit.years and fit.years + years)
    if not has_pivot(fit):
        pooled = np.concatenate([typical_values(fit) if fit.values is None else fit.values, values])
        least_squares = fit.values is None and fit.assumptions.method == "least_squares"
        assumptions = replace(fit.assumptions, threshold=None) if least_squares else fit.assumptions
        return calibrated_maximum(
            replace(longer, values=pooled, assumptions=assumptions), before.lifetime_years
        )
    distribution = before.climate.distribution
    after = replace(
        before, climate=Climate(distribution, longer.events_per_year), storms=fit.years and longer.size
    )
    return _reweighted(after, sum((distribution.log_pdf(value) for value in values), np.zeros(1)))


@np.errstate(divide="ignore", invalid="ignore", over="ignore")
def with_experience(before: Predictive, experience: Experience, *, annual: bool) -> tuple[Predictive, float]:
    """The revised maximum, and the probability that this experience had beforehand."""
    climate, storms, count = before.climate, before.storms, experience.exceedances
    expected = experience.years * climate.hazard(experience.height)
    after = before
    if storms is None or climate.events_per_year is None:  # each climate has its own rate, or none
        log_likelihood = np.log(probability_of_any(expected))
        if count is not None and not annual:
            log_likelihood = special.xlogy(count, expected) - expected - special.gammaln(count + 1)
        elif count is not None:  # each year is one trial
            share, years = probability_of_any(expected / experience.years), experience.years
            ways = special.gammaln([years + 1, count + 1, years - count + 1]) @ [1, -1, -1]
            log_likelihood = ways + special.xlogy(count, share) + special.xlog1py(years - count, -share)
    else:  # Poisson counts, under a gamma rate that stays gamma
        log_odds = np.log1p(expected / storms)
        if count is None:
            log_likelihood = np.log(-np.expm1(-storms * log_odds))
            # Here the rate is only nearly gamma; its mean is exact.
            growth = np.nan_to_num(np.expm1(-(storms + 1) * log_odds) / np.expm1(-storms * log_odds), nan=1)
        else:
            ways = special.gammaln([storms + count, storms, count + 1]) @ [1, -1, -1]
            log_likelihood = ways + special.xlogy(count, expected / storms) - (storms + count) * log_odds
            growth = (storms + count) / (storms + expected)
        revised = Climate(climate.distribution, climate.events_per_year * growth)
        after = replace(before, climate=revised, storms=storms + (count or 0))
    return _reweighted(after, log_likelihood), float(np.exp(log_likelihood) @ before.weights)


def return_level_quantiles(
    maximum: Predictive, return_period_years: float, shares: list[float], *, annual: bool | None = None
) -> Floats:
    """Of the true return level. By default, a climate without a storm rate counts as `annual`."""
    hazard = 1 / return_period_years
    annual = maximum.climate.events_per_year is None if annual is None else annual
    return level_quantiles(maximum, float(expected_count(hazard)) if annual else hazard, shares)


def _effective_size(maximum: Predictive) -> float:
    """How many of the weighted climates really carry the answer."""
    return float(1 / (maximum.weights @ maximum.weights))


@np.errstate(divide="ignore")
def _reweighted(maximum: Predictive, log_likelihood: Floats) -> Predictive:
    log_weights = np.nan_to_num(np.log(maximum.weights) + log_likelihood, nan=-np.inf, neginf=-np.inf)
    if log_weights.max() == -np.inf:
        raise InputError(
            "This experience is impossible under every climate that the sample allows. Check its units, "
            "or choose a distribution with a heavier tail.",
            code="impossible_evidence",
        )
    return replace(maximum, weights=special.softmax(log_weights))
