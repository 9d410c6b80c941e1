"""FORM with every design point, its refinements, and a check by sampling."""

import math
from typing import Literal

import numpy as np
from scipy import special

from waverisk.calculations.framework.base import Model, Request, Result, Seed, example
from waverisk.calculations.inputs.reliability_model import EXAMPLE_MODEL, ReliabilityModel, compile_model
from waverisk.calculations.reliability import sampling
from waverisk.calculations.reliability.sampling import CHECK_WORK, SamplingCheck
from waverisk.engine.arrays import Floats, random_stream
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.reliability.form.limit_state import describe_undefined, undefined_error
from waverisk.engine.reliability.form.search import DesignPoint
from waverisk.engine.reliability.form.solver import MAX_BETA
from waverisk.engine.reliability.form.sorm import curvatures, is_saddle, second_order, unshared_parts
from waverisk.engine.reliability.model.stochastic_model import CompiledModel
from waverisk.engine.reliability.sampling.pilot_run import Survey
from waverisk.engine.reliability.sampling.schedule import quick_estimate
from waverisk.engine.reliability.sampling.tally import SampledProbability, reliability_index

CHECK_COV = 0.04
CLOSE_CALL_COV = 0.005
CURVATURE_WORK = 2e9  # nanoseconds, by the model's cost
TOLERATED_FACTOR = 2
NOTABLE_SHARE = 0.01  # of the system estimate, from design points other than the nearest


class FormRequest(Request):
    """A model, whose design points are wanted."""

    model_config = example(model=EXAMPLE_MODEL)

    model: ReliabilityModel
    seed: Seed = 0


class DesignPointVariable(Model):
    value: float
    u: float
    """Its own normal score, Φ⁻¹(F(value))."""
    alpha: float
    """Positive for a resistance. Under correlation it is the importance vector γ."""
    alpha_squared: float
    """Its share of the importance."""


class SormEstimate(Model):
    probability: float
    """By Hohenbichler and Rackwitz's formula, or by Breitung's where only that holds."""
    beta: float | None
    breitung_probability: float
    curvatures: list[float]
    """Ascending; positive where the surface bends away from the origin."""


class FormDesignPoint(Model):
    beta: float
    probability: float
    """Φ(−β)."""
    sorm: SormEstimate | None
    """Null at a kink, and where the curvature is too strong for the formulas."""
    variables: dict[str, DesignPointVariable]
    """The random variables."""
    definitions: dict[str, float | None]
    """Null where undefined."""


class SystemEstimate(Model):
    """All design points together."""

    probability: float
    """Of the union of their half-spaces."""
    beta: float | None
    sorm_probability: float | None
    """With each corrected for its curvature; null unless all have a SORM estimate."""


class FormResult(Result):
    kind: Literal["form"]
    beta: float
    """Of the nearest design point; negative if the point of medians fails."""
    probability: float
    """Φ(−β)."""
    design_points: list[FormDesignPoint]
    """Nearest first, down to a thousandth of its probability."""
    sorm: SormEstimate | None
    """Of the nearest design point."""
    system: SystemEstimate
    check: SamplingCheck
    """The probability by a short run of sampling, which assumes nothing about the surface's shape."""
    evaluations: int
    seed: int


def find_design_points(request: FormRequest) -> FormResult:
    """β and every design point that matters, with SORM, a system estimate and a check by sampling."""
    model = compile_model(request.model)
    survey = Survey(model, "safe", request.seed)
    points = _curved_points(survey)
    described = [_describe(model, *each) for each in points]
    system = _system([point for point, _ in points], described, request.seed)
    pilot, tally, check = quick_estimate(survey, CHECK_COV, CHECK_WORK)
    if _close_call(described[0].probability, check):
        survey.margin.evaluations += tally.evaluations
        pilot, tally, check = quick_estimate(survey, CLOSE_CALL_COV, CHECK_WORK)
    cautions = [*model.cautions(), *_cautions(described, system, check)]
    if sampling.undefined_matters(pilot.sampler, tally):
        message = describe_undefined(model, sampling.undefined_share(tally), tally.example)
        cautions.append(Caution("undefined_points", f"{message} The check counts such points as safe."))
    return FormResult(
        kind="form",
        warnings=cautions,
        beta=described[0].beta,
        probability=described[0].probability,
        design_points=described,
        sorm=described[0].sorm,
        system=system,
        check=SamplingCheck(**vars(check), method=pilot.sampler.method),
        evaluations=survey.margin.evaluations + tally.evaluations,
        seed=request.seed,
    )


def _curved_points(survey: Survey) -> list[tuple[DesignPoint, Floats | None]]:
    """The design points with their curvatures, as many as are affordable, and without saddles."""
    model, search = survey.model, survey.search
    if np.isnan(model.limit_state(search.origin)[0]):
        share = float(np.isnan(survey.plain_sample[1]).mean())
        raise undefined_error(
            model, share, np.array([model.values(search.origin)[n] for n in model.random])[:, 0]
        )
    affordable = CURVATURE_WORK / (2 * model.size**2 * model.cost)
    curved = [
        (point, curvatures(survey.margin, point) if rank + 1 <= affordable else None)
        for rank, point in enumerate(search.points)
    ]
    points = [(point, bend) for point, bend in curved if not is_saddle(point.beta, bend)]
    if points and abs(points[0][0].beta) < min(search.nearest_seen, abs(search.points[0].beta)) + 0.01:
        return points
    if curved or math.isfinite(search.nearest_seen):
        raise InputError(
            "FORM did not converge to the nearest point of the failure surface, so it does not apply to this "
            "limit state. Use /v1/reliability/monte-carlo.",
            code="form_not_converged",
            pointer="/model/limit_state",
        )
    sign, region = ("positive", "failure") if search.side > 0 else ("at most 0", "safe")
    raise InputError(
        f"No {region} region was found: the limit state is {sign} wherever it was tried and has a value, "
        f"out to β = {MAX_BETA:g}. Failure is limit_state <= 0. Check its sign, its units and the bounds.",
        code=f"no_{region}_region",
        pointer="/model/limit_state",
    )


def _describe(model: CompiledModel, point: DesignPoint, curvature: Floats | None) -> FormDesignPoint:
    values = {name: float(value) for name, value in model.values(point.u).items()}
    alpha = point.alpha if model.factor is None else np.linalg.solve(model.factor.T, point.alpha)
    columns = zip(model.random, model.scores(point.u), alpha / np.linalg.norm(alpha), strict=True)
    definitions = {name: slot for name, slot in model.formulas.slots.items() if name not in values}
    results = model.evaluate_slots(values, list(definitions.values()))
    return FormDesignPoint(
        beta=point.beta,
        probability=special.ndtr(-point.beta),
        sorm=_sorm(point.beta, curvature),
        variables={
            name: DesignPointVariable(value=values[name], u=u, alpha=share, alpha_squared=share**2)
            for name, u, share in columns
        },
        definitions={
            name: sampling.finite(float(value)) for name, value in zip(definitions, results, strict=True)
        },
    )


def _sorm(beta: float, curvature: Floats | None) -> SormEstimate | None:
    far_side = second_order(beta, curvature)
    if curvature is None or far_side.breitung is None:
        return None
    probability = _flipped(far_side.hohenbichler or far_side.breitung, beta)
    return SormEstimate(
        probability=probability,
        beta=reliability_index(probability),
        breitung_probability=_flipped(far_side.breitung, beta),
        curvatures=curvature.tolist(),
    )


def _flipped(probability: float, beta: float) -> float:
    """Between the probability of failure and that of the side away from the origin."""
    return probability if math.copysign(1, beta) > 0 else 1 - probability


def _system(points: list[DesignPoint], described: list[FormDesignPoint], seed: int) -> SystemEstimate:
    parts, beta = unshared_parts(points, random_stream(seed, 0, 4)), points[0].beta

    def union(probabilities: list[float]) -> float:
        return _flipped(min(float(parts @ [_flipped(p, beta) for p in probabilities]), 1), beta)

    probability = union([point.probability for point in described])
    curved = [point.sorm.probability for point in described if point.sorm]
    sorm = union(curved) if len(curved) == len(points) else None
    return SystemEstimate(probability=probability, beta=reliability_index(probability), sorm_probability=sorm)


def _close_call(first: float, check: SampledProbability) -> bool:
    """Whether a more precise check could change the verdict."""
    if check.cov is None or not CLOSE_CALL_COV < check.cov <= CHECK_COV:
        return False
    return abs(abs(math.log(first / check.probability)) - math.log(TOLERATED_FACTOR)) < 3 * check.cov


def _cautions(
    points: list[FormDesignPoint], system: SystemEstimate, check: SampledProbability
) -> list[Caution]:
    first, cautions = points[0].probability, []
    far_side, together = (_flipped(p, points[0].beta) for p in (first, system.probability))
    if together > far_side * (1 + NOTABLE_SHARE):
        message = (
            f"There are {len(points)} design points. The probability of {first:.3g} counts only the nearest; "
            f"together they give {system.probability:.3g}."
        )
        cautions.append(Caution("several_design_points", message))
    least, most = first / TOLERATED_FACTOR, first * TOLERATED_FACTOR
    found = f"{check.probability:.3g} ({check.lower:.3g} to {check.upper:.3g})"
    if check.upper < least or (check.probability and not least <= check.probability <= most):
        message = (
            f"FORM gives {first:.3g}, but sampling gives {found}: more than a factor of {TOLERATED_FACTOR} "
            "apart. Take the probability from /v1/reliability/monte-carlo."
        )
        cautions.append(Caution("form_unreliable", message))
    elif check.cov is None or check.cov > 0.2:
        message = f"A short run of sampling gave {found}, which is too rough to confirm FORM."
        cautions.append(Caution("form_unchecked", message))
    return cautions
