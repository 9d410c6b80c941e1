"""FORM with every design point, SORM, the union over the points, and a check by sampling."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from waverisk.engine.arrays import Floats, finite, floats, random_stream
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.reliability.form.limit_state import describe_undefined, undefined_error
from waverisk.engine.reliability.form.search import DesignPoint
from waverisk.engine.reliability.form.solver import MAX_BETA
from waverisk.engine.reliability.form.sorm import curvatures, is_saddle, second_order
from waverisk.engine.reliability.form.union import unshared_parts
from waverisk.engine.reliability.model.stochastic_model import CompiledModel
from waverisk.engine.reliability.sampling import diagnostics
from waverisk.engine.reliability.sampling.pilot_run import PilotRun
from waverisk.engine.reliability.sampling.run import short_run
from waverisk.engine.reliability.sampling.tally import Method, SampledProbability

CHECK_COV = 0.04
CLOSE_CALL_COV = 0.005
CURVATURE_WORK = 5e8  # nanoseconds, by the model's cost
TOLERATED_FACTOR = 2
LISTED_SHARE = 1e-3  # of the nearest point's probability; the system estimate also counts the rest
MAX_LISTED = 256
NOTABLE_SHARE = 0.01  # of the system estimate, from design points other than the nearest


@dataclass(frozen=True)
class Sorm:
    probability: float  # Hohenbichler and Rackwitz's, or Breitung's where only that holds
    breitung_probability: float
    curvatures: list[float]


@dataclass(frozen=True)
class PointVariable:
    value: float
    u: float  # its own normal score
    alpha: float


@dataclass(frozen=True)
class DescribedPoint:
    beta: float
    probability: float
    sorm: Sorm | None
    variables: dict[str, PointVariable]
    definitions: dict[str, float | None]


@dataclass(frozen=True)
class FormAnalysis:
    points: list[DescribedPoint]  # nearest first
    system_probability: float
    system_sorm_probability: float | None
    check: SampledProbability
    check_method: Method
    evaluations: int
    cautions: list[Caution]


def analyse(model: CompiledModel, seed: int) -> FormAnalysis:
    pilot_run = PilotRun(model, "safe", seed, thorough=True)
    curved = _curved_points(pilot_run)
    betas = floats([point.beta for point, _ in curved])
    first, nearest = special.ndtr(-betas), float(betas[0])
    listed = min(
        int((special.ndtr(-np.abs(betas)) >= LISTED_SHARE * special.ndtr(-abs(nearest))).sum()), MAX_LISTED
    )
    points = [_describe(model, *each) for each in curved[:listed]]
    round_, tally = short_run(pilot_run, CHECK_COV)
    if _close_call(points[0].probability, round_.sampler.estimate(tally, "safe")):
        pilot_run.margin.evaluations += tally.evaluations
        round_, tally = short_run(pilot_run, CLOSE_CALL_COV)
    check = round_.sampler.estimate(tally, "safe")
    parts = unshared_parts([point for point, _ in curved], random_stream(seed, 0, 4))
    system = _union(parts, first.tolist(), nearest)
    corrected = [point.sorm.probability for point in points if point.sorm]
    system_sorm = _union(parts, [*corrected, *first[listed:]], nearest) if len(corrected) == listed else None
    cautions = [
        *model.cautions(points[0].probability),
        *_cautions(points[0], len(curved), system, check),
        *diagnostics.coverage_cautions(round_.sampler, check),
    ]
    if system_sorm is not None and _worse(system_sorm, system, check):
        points, system_sorm = [replace(point, sorm=None) for point in points], None
    if diagnostics.undefined_matters(round_.sampler, tally):
        message = describe_undefined(model, diagnostics.undefined_share(tally), tally.example)
        cautions.append(Caution("undefined_points", f"{message} The check counts such points as safe."))
    evaluations = pilot_run.margin.evaluations + tally.evaluations
    return FormAnalysis(points, system, system_sorm, check, round_.sampler.method, evaluations, cautions)


def _curved_points(pilot_run: PilotRun) -> list[tuple[DesignPoint, Floats | None]]:
    """The design points with their curvatures, as many as are affordable, and without saddles."""
    model, search = pilot_run.model, pilot_run.search
    if np.isnan(model.limit_state(search.origin)[0]):
        share, values = float(np.isnan(pilot_run.plain_sample[1]).mean()), model.values(search.origin)
        raise undefined_error(model, share, np.array([values[name] for name in model.random])[:, 0])
    affordable = CURVATURE_WORK / (2 * model.size**2 * model.cost)
    curved = [
        (point, curvatures(pilot_run.margin, point) if rank + 0.25 <= affordable else None)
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


def _describe(model: CompiledModel, point: DesignPoint, curvature: Floats | None) -> DescribedPoint:
    values = {name: float(value) for name, value in model.values(point.u).items()}
    alpha = model.dependence.importance(point.u, point.alpha)
    columns = zip(model.random, model.scores(point.u), alpha, strict=True)
    definitions = {name: slot for name, slot in model.formulas.slots.items() if name not in values}
    results = model.evaluate_slots(values, list(definitions.values()))
    return DescribedPoint(
        point.beta,
        float(special.ndtr(-point.beta)),
        _sorm(point.beta, curvature),
        {name: PointVariable(values[name], float(u), float(share)) for name, u, share in columns},
        {name: finite(float(value)) for name, value in zip(definitions, results, strict=True)},
    )


def _sorm(beta: float, curvature: Floats | None) -> Sorm | None:
    far_side = second_order(beta, curvature)
    if curvature is None or far_side.breitung is None:
        return None
    probability = _flipped(far_side.hohenbichler or far_side.breitung, beta)
    return Sorm(probability, _flipped(far_side.breitung, beta), curvature.tolist())


def _flipped(probability: float, beta: float) -> float:
    """Between the probability of failure and that of the side away from the origin."""
    return probability if math.copysign(1, beta) > 0 else 1 - probability


def _union(parts: Floats, probabilities: list[float], beta: float) -> float:
    return _flipped(min(float(parts @ [_flipped(p, beta) for p in probabilities]), 1), beta)


def _close_call(first: float, check: SampledProbability) -> bool:
    """Whether a more precise check could change the verdict."""
    if check.cov is None or not CLOSE_CALL_COV < check.cov <= CHECK_COV:
        return False
    return abs(abs(math.log(first / check.probability)) - math.log(TOLERATED_FACTOR)) < 3 * check.cov


def _worse(second: float, first: float, check: SampledProbability) -> bool:
    """Whether sampling rejects the second-order probability, and the first-order one is closer."""
    if not (check.probability and first and second):
        return False
    rejected = not check.lower / TOLERATED_FACTOR <= second <= check.upper * TOLERATED_FACTOR
    return (
        rejected
        and abs(math.log(second / check.probability)) > abs(math.log(first / check.probability)) + 0.1
    )


def _cautions(nearest: DescribedPoint, count: int, system: float, check: SampledProbability) -> list[Caution]:
    first, cautions = nearest.probability, []
    far_side, together = (_flipped(p, nearest.beta) for p in (first, system))
    # The wedge at a corner holds less than Φ(−β), so the union may also lie below that.
    if count > 1 and abs(together - far_side) > far_side * NOTABLE_SHARE:
        message = (
            f"There are {count} design points. The probability of {first:.3g} counts only the nearest; "
            f"together they give {system:.3g}, and sampling gives {check.probability:.3g}."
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
