"""Fully probabilistic armour design: the failure probability of a mass, and the mass for a target."""

from typing import Literal

from waverisk.calculations.breakwater.armour import grading_cautions
from waverisk.calculations.breakwater.armour_runs import (
    ArmourRuns,
    ArmourStudy,
    AssessedArmour,
    TargetArmour,
    run_cautions,
)
from waverisk.calculations.breakwater.model import EXAMPLE_SITE, EditableModel
from waverisk.calculations.breakwater.pianc_factors import FailureProbability
from waverisk.calculations.framework.base import Result, example
from waverisk.calculations.inputs.coastal_quantities import Mass
from waverisk.calculations.reliability.design import DesignResult
from waverisk.calculations.reliability.monte_carlo import MonteCarloResult
from waverisk.engine.errors import InputError


class BreakwaterReliabilityRequest(ArmourStudy):
    """A structure and its load, with a `mass` to check, a `probability` to design for, or both."""

    model_config = example(**EXAMPLE_SITE, lifetime_years=50, mass=8000, probability=0.1)

    mass: Mass | None = None
    """M50 of a unit, in kg."""
    probability: FailureProbability | None = None
    """Of failure in the lifetime."""


class BreakwaterReliabilityResult(Result):
    kind: Literal["breakwater_reliability"]
    lifetime_years: float
    check: AssessedArmour | None
    """Of the given mass."""
    design: TargetArmour | None
    """For the given probability."""
    model: EditableModel
    """At the given mass, or else at the one found. For any route under /v1/reliability."""
    events_per_year: float | None
    """The model describes one of so many storms a year or, if null, one year."""
    seed: int


class BreakwaterReliability(ArmourRuns[BreakwaterReliabilityRequest, BreakwaterReliabilityResult]):
    """Annual and lifetime failure probability of armour, its sensitivities, and the mass for a target."""

    path = "/breakwater/reliability"
    request_type = BreakwaterReliabilityRequest
    result_type = BreakwaterReliabilityResult

    def questions(self, request: BreakwaterReliabilityRequest) -> tuple[list[float], float | None]:
        if not (request.mass or request.probability):
            raise InputError("Give a mass to check, a probability to design for, or both.", pointer="/mass")
        return [request.mass] if request.mass else [], request.probability

    def conclude(
        self,
        request: BreakwaterReliabilityRequest,
        checks: list[MonteCarloResult],
        design: DesignResult | None,
    ) -> BreakwaterReliabilityResult:
        built = request.built(request.mass or (design.value if design else 0))
        warnings = request.model_cautions((design or checks[0]).probability)
        if checks:
            warnings += run_cautions("Given mass", checks[0])
        if design:
            warnings += run_cautions("Design", design) + grading_cautions(built.formula, design.value)
        return BreakwaterReliabilityResult(
            kind="breakwater_reliability",
            warnings=warnings,
            lifetime_years=request.lifetime_years,
            check=request.assessed(request.mass, checks[0]) if request.mass else None,
            design=request.designed(design) if design else None,
            model=built.model,
            events_per_year=request.load.events_per_year,
            seed=request.seed,
        )


BREAKWATER_RELIABILITY = BreakwaterReliability()
