"""Fully probabilistic armour design: the failure probability of a mass, and the mass for a target."""

from typing import Literal

from waverisk.calculations.framework.base import Result, example
from waverisk.calculations.inputs.armour_runs import ArmourRuns, ArmourStudy, AssessedArmour, TargetArmour
from waverisk.calculations.inputs.breakwater import EXAMPLE_SITE, EditableModel
from waverisk.calculations.inputs.coastal_quantities import FailureProbability, Mass
from waverisk.calculations.inputs.sampling import UsedSeed
from waverisk.engine.breakwater.gradings import grading_cautions
from waverisk.engine.breakwater.mass_runs import SINGLE_STORMS_ONLY
from waverisk.engine.coastal.validity import labelled
from waverisk.engine.errors import InputError
from waverisk.engine.reliability.design.search import DesignOutcome
from waverisk.engine.reliability.sampling.run import ProbabilityOutcome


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
    """As in the request."""
    check: AssessedArmour | None
    """Of the given mass."""
    design: TargetArmour | None
    """For the given probability."""
    model: EditableModel
    """At the given mass, or else at the one found. For any route under /v1/reliability."""
    events_per_year: float | None
    """The model describes one of so many storms a year or, if null, one year."""
    seed: UsedSeed


class BreakwaterReliability(ArmourRuns[BreakwaterReliabilityRequest, BreakwaterReliabilityResult]):
    """The probability that a single storm fails the armour, its sensitivities, and the mass for a target.
    /v1/breakwater/life-cycle adds damage that accumulates, and the uncertainty of the climate.
    """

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
        checks: list[ProbabilityOutcome],
        design: DesignOutcome | None,
    ) -> BreakwaterReliabilityResult:
        built = request.built(request.mass or (design.value if design else 0))
        warnings = [SINGLE_STORMS_ONLY, *request.model_cautions((design or checks[0]).found.probability)]
        if checks:
            warnings += labelled("Given mass", checks[0].cautions)
        if design:
            warnings += labelled("Design", design.cautions) + grading_cautions(
                design.value, rock=built.formula.rock
            )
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
