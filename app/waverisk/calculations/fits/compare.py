"""Several distributions fitted to one sample, ranked, with their return levels side by side."""

from collections.abc import Iterator
from typing import Literal

import numpy as np
from pydantic import Field

from waverisk.calculations.fits.diagnostics import (
    REJECTED_BELOW,
    GoodnessOfFit,
    TestReplicates,
    affordable_replicates,
    goodness_cautions,
    goodness_of_fit,
)
from waverisk.calculations.framework.base import Model, Number, Request, Result, Seed, example
from waverisk.calculations.inputs.example_sample import EXAMPLE_PEAKS
from waverisk.calculations.inputs.fit_options import (
    MAX_ASKED,
    FitChoices,
    FitSummary,
    ReturnPeriod,
    ShapeBounds,
    check_return_periods,
    estimated,
    summarise,
)
from waverisk.calculations.inputs.samples import AnnualMaximaSample, Sample
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.extremes.assumptions import Method
from waverisk.engine.extremes.estimators.least_squares import CANDIDATE_SHAPES, judge
from waverisk.engine.extremes.families import FAMILIES, FamilyName, Variate
from waverisk.engine.extremes.fit import Fit
from waverisk.engine.extremes.inference.cautions import fit_cautions, height_cautions
from waverisk.engine.extremes.inference.goodness import aicc
from waverisk.engine.extremes.inference.sample_checks import level_comparison

MAX_CANDIDATES = 12
RIVAL_AICC = 2.0  # above the best
DISAGREEMENT = 0.1


class CandidateChoice(Request):
    distribution: FamilyName
    shape: Number | None = None
    """Fixes the shape."""
    shape_bounds: ShapeBounds | None = None


class FitComparisonRequest(Request):
    """A sample, and the distributions to try on it."""

    model_config = example(sample=EXAMPLE_PEAKS, return_periods_years=[10, 100])

    sample: Sample
    method: Method = "maximum_likelihood"
    candidates: list[CandidateChoice] | None = Field(None, min_length=1, max_length=MAX_CANDIDATES)
    """By default every family that suits the sample; for least squares, Goda's nine."""
    return_periods_years: list[ReturnPeriod] = Field([], max_length=MAX_ASKED)
    """Whose return levels are wanted."""
    replicates: TestReplicates = None
    seed: Seed = 0


class GodaCriteria(Model):
    correlation: float
    """r, of height and reduced variate."""
    residue_ratio: float
    """1 − r over its mean for samples from this candidate (MIR). The lowest is best."""
    rejected_by_residue: bool
    """1 − r is beyond its 95 % point (REC)."""
    rejected_by_outlier: bool
    """The largest value lies outside its 5 % to 95 % range, in standard deviations from the mean (DOL)."""


class Level(Model):
    return_period_years: float
    value: float


class RankedFit(FitSummary):
    aicc: float | None
    """For maximum likelihood. The lowest is best, and a difference under 2 means little."""
    goodness_of_fit: GoodnessOfFit
    goda: GodaCriteria | None
    """For least squares."""
    rejected: bool
    """By Goda's criteria for least squares, and otherwise by a p-value under 0.05."""
    return_levels: list[Level]
    warnings: list[Caution]


class UnfittedCandidate(Model):
    distribution: FamilyName
    shape: float | None
    reason: str


class FitComparisonResult(Result):
    kind: Literal["fit_comparison"]
    ranked_by: Literal["aicc", "residue_ratio", "p_value"]
    candidates: list[RankedFit]
    """Best first, and the rejected after all others."""
    not_fitted: list[UnfittedCandidate]
    seed: int


def compare_fits(request: FitComparisonRequest) -> FitComparisonResult:
    """Rank distributions by AICc or by Goda's criteria, test each, and compare their return levels."""
    fits, not_fitted = _fit_each(request)
    check_return_periods(fits[0], request.return_periods_years)
    replicates = affordable_replicates(fits, request.replicates)
    ranked = sorted(
        (_assess(fit, request, replicates) for fit in fits), key=lambda c: (c.rejected, _score(c))
    )
    best = ranked[0]
    return FitComparisonResult(
        kind="fit_comparison",
        warnings=[*best.warnings, *_cautions(ranked)],
        ranked_by="residue_ratio" if best.goda else "p_value" if best.aicc is None else "aicc",
        candidates=ranked,
        not_fitted=not_fitted,
        seed=request.seed,
    )


def _usual_candidates(request: FitComparisonRequest) -> list[CandidateChoice]:
    if request.method == "least_squares":
        shaped = [CandidateChoice(distribution=n, shape=k) for n, ks in CANDIDATE_SHAPES.items() for k in ks]
        return [CandidateChoice(distribution="gumbel"), *shaped]
    maxima = isinstance(request.sample, AnnualMaximaSample)
    return [
        CandidateChoice(distribution=name)
        for name, family in FAMILIES.items()
        if not (maxima and family.variate is Variate.EXPONENTIAL)
    ]


def _fit_each(request: FitComparisonRequest) -> tuple[list[Fit], list[UnfittedCandidate]]:
    fits, not_fitted, refusals = [], [], []
    for index, choice in enumerate(request.candidates or _usual_candidates(request)):
        try:
            fits.append(estimated(FitChoices(**dict(choice), method=request.method).prepare(request.sample)))
        except InputError as error:
            if error.pointer.startswith("/shape"):
                error.pointer = f"/candidates/{index}{error.pointer}"
                raise
            refusals.append(error)
            not_fitted.append(
                UnfittedCandidate(distribution=choice.distribution, shape=choice.shape, reason=str(error))
            )
    if not fits:
        raise refusals[0]
    return fits, not_fitted


def _assess(fit: Fit, request: FitComparisonRequest, replicates: int) -> RankedFit:
    periods = request.return_periods_years
    levels = [Level(return_period_years=t, value=fit.climate.return_level(t)) for t in periods]
    test = goodness_of_fit(fit, replicates, request.seed)
    goda, rejected = None, test.p_value < REJECTED_BELOW
    if request.method == "least_squares":
        assert fit.values is not None
        verdict = judge(fit.unrounded(fit.values[None])[0], fit.assumptions, fit.parameters.get("shape", 0.0))
        goda = GodaCriteria(**vars(verdict))
        rejected = goda.rejected_by_residue or goda.rejected_by_outlier
    return RankedFit(
        **dict(summarise(fit)),
        aicc=aicc(fit),
        goodness_of_fit=test,
        goda=goda,
        rejected=rejected,
        return_levels=levels,
        warnings=[
            *fit_cautions(fit, level_comparison(fit, max(periods, default=None))),
            *goodness_cautions(test),
            *height_cautions(fit, [level.value for level in levels], periods),
        ],
    )


def _score(candidate: RankedFit) -> float:
    if candidate.goda:
        return candidate.goda.residue_ratio
    if candidate.method == "maximum_likelihood":
        return np.inf if candidate.aicc is None else candidate.aicc
    return -candidate.goodness_of_fit.p_value


def _cautions(ranked: list[RankedFit]) -> Iterator[Caution]:
    best = ranked[0]
    if best.rejected:
        yield Caution(
            "all_rejected",
            "Every candidate is rejected. Check the largest values, raise the threshold, or fit different "
            "kinds of storm apart.",
        )
    rivals = [c for c in ranked if not c.rejected and (c.aicc or 0) <= (best.aicc or 0) + RIVAL_AICC]
    for index, level in enumerate(best.return_levels):
        values = [rival.return_levels[index].value for rival in rivals] or [level.value]
        if max(values) - min(values) > DISAGREEMENT * abs(level.value):
            yield Caution(
                "candidates_disagree",
                f"Candidates that the sample cannot tell apart put the {level.return_period_years:g}-year "
                f"level anywhere from {min(values):.4g} to {max(values):.4g}. A calibrated height with a "
                "free shape allows for that.",
            )
            return
