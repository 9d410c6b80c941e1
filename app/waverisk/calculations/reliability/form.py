"""FORM with every design point, its refinements, and a check by sampling."""

from typing import Literal

from waverisk.calculations.framework.base import Model, Request, Result, Seed, example
from waverisk.calculations.inputs.reliability_model import EXAMPLE_MODEL, ReliabilityModel, compile_model
from waverisk.calculations.inputs.sampling import SamplingCheck, UsedSeed
from waverisk.engine.reliability.form.analysis import DescribedPoint, analyse
from waverisk.engine.reliability.sampling.tally import reliability_index


class FormRequest(Request):
    """A model, whose design points are wanted."""

    model_config = example(model=EXAMPLE_MODEL)

    model: ReliabilityModel
    """The random variables and the limit state."""
    seed: Seed = 0


class DesignPointVariable(Model):
    value: float
    """At the design point, in the variable's own unit."""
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
    """−Φ⁻¹(probability); null at probability 0 or 1."""
    breitung_probability: float
    """By Breitung's formula."""
    curvatures: list[float]
    """Ascending; positive where the surface bends away from the origin."""


class FormDesignPoint(Model):
    beta: float
    """The distance from the origin in standard normal space; negative if the point of medians fails."""
    probability: float
    """Φ(−β)."""
    sorm: SormEstimate | None
    """Null at a kink, on a rough surface, and where the curvature is too strong for the formulas."""
    variables: dict[str, DesignPointVariable]
    """The random variables."""
    definitions: dict[str, float | None]
    """Null where undefined."""


class SystemEstimate(Model):
    """All design points together."""

    probability: float
    """Of the union of their half-spaces; at a corner, of the wedge beyond the planes of all its members."""
    beta: float | None
    """−Φ⁻¹(probability); null at probability 0 or 1."""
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
    """The probability that the failure of any design point occurs."""
    check: SamplingCheck
    """The probability by a short run of sampling, which assumes nothing about the surface's shape."""
    evaluations: int
    """Of the limit state, with the check."""
    seed: UsedSeed


def find_design_points(request: FormRequest) -> FormResult:
    """β and every design point that matters, with SORM, a system estimate and a check by sampling."""
    analysis = analyse(compile_model(request.model), request.seed)
    points = [_design_point(point) for point in analysis.points]
    return FormResult(
        kind="form",
        warnings=analysis.cautions,
        beta=points[0].beta,
        probability=points[0].probability,
        design_points=points,
        sorm=points[0].sorm,
        system=SystemEstimate(
            probability=analysis.system_probability,
            beta=reliability_index(analysis.system_probability),
            sorm_probability=analysis.system_sorm_probability,
        ),
        check=SamplingCheck(**vars(analysis.check), method=analysis.check_method),
        evaluations=analysis.evaluations,
        seed=request.seed,
    )


def _design_point(point: DescribedPoint) -> FormDesignPoint:
    sorm = point.sorm
    return FormDesignPoint(
        beta=point.beta,
        probability=point.probability,
        sorm=SormEstimate(**vars(sorm), beta=reliability_index(sorm.probability)) if sorm else None,
        variables={
            name: DesignPointVariable(**vars(each), alpha_squared=each.alpha**2)
            for name, each in point.variables.items()
        },
        definitions=point.definitions,
    )
