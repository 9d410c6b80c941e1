"""Several distributions fitted to one sample, ranked, with their return levels side by side."""

from typing import Literal

from pydantic import Field

from waverisk.calculations.framework.base import Model, Number, Request, Result, Seed, example
from waverisk.calculations.inputs.diagnostics import (
    GoodnessOfFit,
    TestReplicates,
    affordable_replicates,
    goodness_cautions,
)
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
from waverisk.engine.errors import Caution, InputError, worst_first
from waverisk.engine.extremes.assumptions import Method
from waverisk.engine.extremes.families import FamilyName
from waverisk.engine.extremes.fit import Fit
from waverisk.engine.extremes.inference.cautions import fit_cautions, height_cautions
from waverisk.engine.extremes.inference.comparison import (
    AssessedFit,
    rank_fits,
    ranking_cautions,
    usual_candidates,
)
from waverisk.engine.extremes.inference.sample_checks import level_comparison

MAX_CANDIDATES = 12


class CandidateChoice(Request):
    distribution: FamilyName
    """The family to try."""
    shape: Number | None = None
    """Fixes the shape."""
    shape_bounds: ShapeBounds | None = None
    """Keeps the fitted shape within these bounds."""


class FitComparisonRequest(Request):
    """A sample, and the distributions to try on it."""

    model_config = example(sample=EXAMPLE_PEAKS, return_periods_years=[10, 100])

    sample: Sample
    """Storm peaks or annual maxima."""
    method: Method = "maximum_likelihood"
    """How to estimate the parameters of every candidate."""
    candidates: list[CandidateChoice] | None = Field(None, min_length=1, max_length=MAX_CANDIDATES)
    """By default every family that suits the sample; for least squares, Goda's nine."""
    return_periods_years: list[ReturnPeriod] = Field([], max_length=MAX_ASKED)
    """Whose return levels are wanted, in years."""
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
    """The mean time between exceedances, in years."""
    value: float
    """The level with that return period, in the unit of the values."""


class RankedFit(FitSummary):
    aicc: float | None
    """For maximum likelihood. The lowest is best, and a difference under 2 means little."""
    goodness_of_fit: GoodnessOfFit
    """The Anderson-Darling test of this candidate."""
    goda: GodaCriteria | None
    """For least squares."""
    rejected: bool
    """By Goda's criteria for least squares, and otherwise by a p-value under 0.05."""
    return_levels: list[Level]
    """One for each of `return_periods_years`."""
    warnings: list[Caution]
    """Reasons to doubt this candidate, worst first."""


class UnfittedCandidate(Model):
    distribution: FamilyName
    """The family that was tried."""
    shape: float | None
    """Its fixed shape, if it had one."""
    reason: str
    """Why it could not be fitted."""


class FitComparisonResult(Result):
    kind: Literal["fit_comparison"]
    ranked_by: Literal["aicc", "residue_ratio", "p_value"]
    """`aicc` for maximum likelihood, `residue_ratio` for least squares, and else `p_value`."""
    candidates: list[RankedFit]
    """Best first, and the rejected after all others."""
    not_fitted: list[UnfittedCandidate]
    """The candidates that do not suit this sample or method."""
    seed: int
    """The seed that the random numbers came from."""


def compare_fits(request: FitComparisonRequest) -> FitComparisonResult:
    """Rank distributions by AICc or by Goda's criteria, test each, and compare their return levels."""
    fits, not_fitted = _fit_each(request)
    check_return_periods(fits[0], request.return_periods_years)
    replicates = affordable_replicates(fits, request.replicates)
    assessed, periods = rank_fits(fits, replicates, request.seed), request.return_periods_years
    ranked = [_shown(each, periods) for each in assessed]
    best = ranked[0]
    return FitComparisonResult(
        kind="fit_comparison",
        warnings=[*best.warnings, *ranking_cautions(assessed, periods)],
        ranked_by="residue_ratio" if best.goda else "p_value" if best.aicc is None else "aicc",
        candidates=ranked,
        not_fitted=not_fitted,
        seed=request.seed,
    )


def _fit_each(request: FitComparisonRequest) -> tuple[list[Fit], list[UnfittedCandidate]]:
    fits, not_fitted, refusals = [], [], []
    usual = usual_candidates(request.method, annual_maxima=isinstance(request.sample, AnnualMaximaSample))
    choices = request.candidates or [CandidateChoice(distribution=name, shape=k) for name, k in usual]
    for index, choice in enumerate(choices):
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


def _shown(assessed: AssessedFit, periods: list[float]) -> RankedFit:
    fit, test = assessed.fit, GoodnessOfFit.of(assessed.test)
    levels = [Level(return_period_years=t, value=fit.climate.return_level(t)) for t in periods]
    return RankedFit(
        **dict(summarise(fit)),
        aicc=assessed.aicc,
        goodness_of_fit=test,
        goda=GodaCriteria(**vars(assessed.goda)) if assessed.goda else None,
        rejected=assessed.rejected,
        return_levels=levels,
        warnings=worst_first(
            [
                *fit_cautions(fit, level_comparison(fit, max(periods, default=None))),
                *goodness_cautions(test),
                *height_cautions(fit, [level.value for level in levels], periods),
            ]
        ),
    )
