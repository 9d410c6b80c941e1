"""A design value checked against the number of times it was exceeded, and revised by Bayes's theorem."""

import math
from typing import Literal

from pydantic import Field

from waverisk.calculations.framework.base import (
    Model,
    Number,
    Positive,
    Probability,
    Request,
    Result,
    Years,
    example,
)
from waverisk.calculations.inputs.occurrence import (
    ModelName,
    OccurrenceRequest,
)
from waverisk.engine.design_risk import (
    LevelCurve,
    RateDistribution,
    Verdict,
    count_verdict,
    exceedance_count,
    slope_cautions,
    trials_in,
)
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.lifetime import lifetime_for
from waverisk.records.screen.samples.screening import calendar_year_cautions

MAX_EXCEEDANCES = 1_000_000


class DesignLevel(Request):
    """The design value, and the slope of the return level curve there."""

    height: Number
    """The return level that was checked, in metres."""
    rise_per_decade: Positive
    """How much higher the level of ten times the return period is, in metres."""


class ExperienceRequest(OccurrenceRequest):
    """How often a design value has been exceeded."""

    model_config = example(
        return_period_years=50,
        years=5,
        exceedances=2,
        level={"height": 12.0, "rise_per_decade": 2.0},
        lifetime_years=25,
        probability=0.2,
    )

    return_period_years: Years
    """That the design value was believed to have, in years."""
    years: Years
    """The time observed, in years."""
    exceedances: int = Field(ge=0, le=MAX_EXCEEDANCES)
    """The number of separate storms that exceeded it."""
    starts_at_exceedance: bool = False
    """The record was begun because of the first of these exceedances, which then is no evidence."""
    significance: float = Field(0.1, ge=1e-9, lt=0.5)
    """The verdict goes against the design value when either tail probability is at or below this."""
    prior_exceedances: float = Field(1.0, ge=0.1, le=MAX_EXCEEDANCES)
    """The weight of the prior: it counts as this many exceedances in this many return periods."""
    confidence: float = Field(0.9, ge=0.5, le=0.999)
    """Of the updated return period's credible interval."""
    level: DesignLevel | None = None
    """Needed to revise heights as well as the return period."""
    lifetime_years: Years | None = None
    """The service life still ahead, in years."""
    probability: Probability | None = None
    """Accepted for that life. With `level`, it gives the revised design height."""


class RatePrior(Model):
    distribution: Literal["gamma", "beta"]
    """Gamma on the yearly rate for the poisson model; else beta on the probability per event."""
    exceedances: float
    """The weight of the prior, as a number of exceedances."""
    years: float
    """The prior weighs as much as `exceedances` seen in this many years."""


class UpdatedDesign(Model):
    return_period_years: float
    """Of the design value, in years: the inverse of its posterior mean rate."""
    lower: float
    """The lower end of that return period's credible interval, in years."""
    upper: float
    """The upper end of that interval, in years."""
    lifetime_probability: float | None
    """That the design value is exceeded in `lifetime_years`, averaged over the posterior."""
    return_level: float | None
    """The height that now has the original return period, in metres."""
    design_height: float | None
    """Exceeded with `probability` in `lifetime_years`, averaged over the posterior, in metres."""


class ExperienceResult(Result):
    kind: Literal["encounter_evidence"]
    model: ModelName
    """The model of occurrence that was used, as in the request."""
    counted_exceedances: int
    """Without the one that began the record."""
    expected_count: float
    """The mean number of exceedances in the observed time, if the return period is right."""
    probability_at_least: float
    """Of so many exceedances or more, if the return period is right."""
    probability_at_most: float
    """Of so many or fewer."""
    verdict: Verdict
    """On the design value: `too_low` if it was exceeded too often, `too_high` if too seldom."""
    quiet_years_needed: float
    """The years without any exceedance that it takes to call the design value too high."""
    prior: RatePrior
    """What was believed of the rate of exceedance before the observations."""
    updated: UpdatedDesign
    """The design value in the light of the observations."""


def weigh_evidence(request: ExperienceRequest) -> ExperienceResult:
    """Check a design value against how often it was exceeded, and revise it (Challenor 1983, section 3)."""
    period, trials = request.return_period_years, request.trials_per_year
    count = exceedance_count(period, request.years, events_per_year=trials)
    seen = _counted_exceedances(request)
    at_least, at_most = float(count.at_least(seen)), float(count.at_most(seen))
    verdict = count_verdict(at_least, at_most, request.significance)
    prior = RateDistribution(request.prior_exceedances, request.prior_exceedances * period, trials)
    updated, warnings = _update(request, prior.after(seen, request.years))
    if verdict != "consistent":
        message = (
            f"{seen} exceedances where {count.mean:.3g} were expected cast doubt on the analysis behind the "
            "design value, and so on the prior taken from it. Refit with any later measurements."
        )
        warnings.append(Caution("prior_conflict", message))
    return ExperienceResult(
        kind="encounter_evidence",
        warnings=[*calendar_year_cautions(request.years), *warnings],
        model=request.model,
        counted_exceedances=seen,
        expected_count=count.mean,
        probability_at_least=at_least,
        probability_at_most=at_most,
        verdict=verdict,
        quiet_years_needed=lifetime_for(1 - request.significance, period, events_per_year=trials),
        prior=RatePrior(
            distribution="beta" if trials else "gamma", exceedances=prior.exceedances, years=prior.years
        ),
        updated=updated,
    )


def _counted_exceedances(request: ExperienceRequest) -> int:
    seen = request.exceedances - request.starts_at_exceedance
    if seen < 0:
        raise InputError(
            "A record that starts at an exceedance holds at least that one. Count it in exceedances.",
            pointer="/exceedances",
        )
    if request.trials_per_year:
        most = math.ceil(trials_in(request.years, request.trials_per_year))
        if seen > most:
            raise InputError(
                f"The {request.model} model allows at most {most} exceedances in {request.years:g} years, "
                f"not {seen}. Use the poisson model, which allows any number.",
                pointer="/exceedances",
            )
    return seen


def _update(request: ExperienceRequest, posterior: RateDistribution) -> tuple[UpdatedDesign, list[Caution]]:
    level, lifetime = request.level, request.lifetime_years
    return_level = design_height = None
    if request.probability and not (level and lifetime):
        raise InputError(
            "A design height needs level and lifetime_years. Give both, or leave probability out.",
            pointer="/probability",
        )
    curve = LevelCurve(level.height, level.rise_per_decade) if level else None
    factors = []
    if curve:
        factors.append(request.return_period_years / posterior.return_period_years)
        return_level = curve.height_at(factors[-1])
    if curve and lifetime and request.probability:
        factors.append(posterior.rarity_for(request.probability, lifetime))
        design_height = curve.height_at(factors[-1])
    updated = UpdatedDesign(
        return_period_years=posterior.return_period_years,
        lower=posterior.return_period_quantile((1 - request.confidence) / 2),
        upper=posterior.return_period_quantile((1 + request.confidence) / 2),
        lifetime_probability=posterior.encounter_probability(lifetime) if lifetime else None,
        return_level=return_level,
        design_height=design_height,
    )
    warnings = slope_cautions(factors)
    if curve and level and (lowest := min(map(curve.height_at, factors))) <= 0 < level.height:
        message = (
            f"A revised height is {lowest:.3g} m, so the straight slope does not hold that far. Check "
            "rise_per_decade, or use /v1/design-height/update with the sample."
        )
        warnings.append(Caution("implausible_height", message))
    return updated, warnings
