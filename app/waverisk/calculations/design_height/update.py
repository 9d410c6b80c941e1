"""A design height and return levels, revised by what has happened since the record."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from waverisk.calculations.framework.base import Model, Number, Request, Result, Seed, example
from waverisk.calculations.inputs.example_sample import EXAMPLE_PEAKS
from waverisk.calculations.inputs.fit_options import (
    MAX_ASKED,
    Confidence,
    FitChoices,
    FitSummary,
    LifetimeProbability,
    LifetimeYears,
    ReturnPeriod,
    SampleOrSummary,
    check_height,
    check_probabilities,
    check_return_periods,
    finite,
    summarise,
)
from waverisk.engine.arrays import floats
from waverisk.engine.errors import Caution, InputError, within
from waverisk.engine.extremes.fit import Fit
from waverisk.engine.extremes.inference.cautions import assumed_value_cautions, fit_cautions, height_cautions
from waverisk.engine.extremes.predictive.calibrated import calibrated_maximum
from waverisk.engine.extremes.predictive.lifetime_maximum import Predictive
from waverisk.engine.extremes.predictive.updating import (
    Experience,
    effective_climates,
    return_level_quantiles,
    with_experience,
    with_later_values,
)

SURPRISING = 0.01


class LaterValues(Request):
    """Every storm above the sample's threshold in further years, or their annual maxima."""

    kind: Literal["values"]
    values: list[Number] = Field(max_length=2000)
    """In metres. It may be empty: calm years are evidence too."""
    years: LifetimeYears
    """Observed time, in years."""


class Exceeded(Request):
    kind: Literal["exceeded"]
    height: Number
    """In metres."""
    years: LifetimeYears
    exceedances: int | None = Field(None, ge=1, le=10_000)
    """In how many storms or, for annual maxima, years. Leave it out for "at least once"."""


class NotExceeded(Request):
    kind: Literal["not_exceeded"]
    height: Number
    """In metres."""
    years: LifetimeYears


Evidence = Annotated[LaterValues | Exceeded | NotExceeded, Field(discriminator="kind")]


class RevisionRequest(FitChoices):
    """A sample or a published fit, and evidence from other years than its own."""

    model_config = example(
        sample=EXAMPLE_PEAKS,
        distribution="generalized_pareto",
        evidence=[{"kind": "not_exceeded", "height": 9, "years": 30}],
        lifetime_years=50,
        probabilities=[0.2],
        return_periods_years=[100],
    )

    sample: SampleOrSummary
    evidence: list[Evidence] = Field(min_length=1, max_length=10)
    """Each entry covers years of its own, which neither the sample nor another entry covers."""
    lifetime_years: LifetimeYears
    """The service life still to come, in years."""
    probabilities: list[LifetimeProbability] = Field([], max_length=MAX_ASKED)
    """Of at least one exceedance in the lifetime, whose heights are wanted."""
    return_periods_years: list[ReturnPeriod] = Field([], max_length=10)
    confidence: Confidence = 0.95
    """Of the return levels' credible intervals."""
    seed: Seed = 0


class RevisedHeight(Model):
    """Calibrated heights; null where no height has the probability."""

    probability: float
    before: float | None
    after: float | None


class CredibleLevel(Model):
    value: float
    """The posterior median."""
    lower: float
    upper: float


class RevisedLevel(Model):
    return_period_years: float
    before: CredibleLevel
    after: CredibleLevel


class RevisionResult(Result):
    kind: Literal["design_height_update"]
    fit: FitSummary
    """Of the sample alone."""
    designs: list[RevisedHeight]
    return_levels: list[RevisedLevel]
    seed: int


def revise_design_height(request: RevisionRequest) -> RevisionResult:
    """Revise it by later storms, or by the fact that a height was or was not exceeded."""
    fit, periods = request.fit(request.sample), request.return_periods_years
    check_probabilities(fit, request.probabilities, request.lifetime_years)
    check_return_periods(fit, periods)
    before = calibrated_maximum(fit, request.lifetime_years, seed=request.seed)
    after, cautions = _weigh(fit, before, request.evidence)
    old, new = (maximum.height(floats(request.probabilities)) for maximum in (before, after))
    shares = [0.5, (1 - request.confidence) / 2, (1 + request.confidence) / 2]

    def level(maximum: Predictive, period: float) -> CredibleLevel:
        value, lower, upper = return_level_quantiles(maximum, period, shares)
        return CredibleLevel(value=value, lower=lower, upper=upper)

    levels = [
        RevisedLevel(return_period_years=t, before=level(before, t), after=level(after, t)) for t in periods
    ]
    heights = [*new[np.isfinite(new)], *(entry.after.value for entry in levels)]
    implied = [fit.climate.return_period_for(p, request.lifetime_years) for p in request.probabilities]
    return RevisionResult(
        kind="design_height_update",
        warnings=[
            *fit_cautions(fit),
            *assumed_value_cautions(fit),
            *height_cautions(fit, heights, periods + implied),
            *cautions,
        ],
        fit=summarise(fit),
        designs=[
            RevisedHeight(probability=p, before=finite(a), after=finite(b))
            for p, a, b in zip(request.probabilities, old, new, strict=True)
        ],
        return_levels=levels,
        seed=request.seed,
    )


def _weigh(fit: Fit, before: Predictive, evidence: list[Evidence]) -> tuple[Predictive, list[Caution]]:
    for index, entry in enumerate(evidence):
        with within("evidence", index):
            _check(fit, entry)
    after, cautions = before, []
    if later := [entry for entry in evidence if isinstance(entry, LaterValues)]:
        values = floats([value for entry in later for value in entry.values])
        if fit.assumptions.threshold is not None:
            values = values[values > fit.assumptions.threshold]
        with within("evidence"):
            after = with_later_values(fit, before, values, sum(entry.years for entry in later))
    for index, entry in enumerate(evidence):
        if isinstance(entry, LaterValues):
            continue
        count = entry.exceedances if isinstance(entry, Exceeded) else 0
        with within("evidence", index):
            after, chance = with_experience(after, Experience(entry.height, entry.years, count))
        if chance < SURPRISING:
            message = (
                f"Evidence {index} had a probability of only {chance:.1g}. It and the sample may disagree."
            )
            cautions.append(Caution("surprising_evidence", message))
    if effective_climates(after) < effective_climates(before) / 5 and effective_climates(after) < 30:
        message = (
            "The evidence outweighs the sample so far that the revision is coarse. Fit the later values."
        )
        cautions.append(Caution("surprising_evidence", message))
    return after, cautions


def _check(fit: Fit, entry: Evidence) -> None:
    if not isinstance(entry, LaterValues):
        check_height(fit, entry.height, "/height")
        if fit.years is None and isinstance(entry, Exceeded) and (entry.exceedances or 0) > entry.years:
            raise InputError("Annual maxima exceed a height at most once a year.", pointer="/exceedances")
    elif fit.assumptions.total_events:
        raise InputError("Later values cannot join a censored sample. Give its threshold, not total_events.")
    elif fit.years is None and len(entry.values) != entry.years:
        raise InputError("Give one annual maximum for each year.", pointer="/values")
