"""Runs of the general reliability engine on an armour model: one for each mass, then one for a target."""

import math
from abc import abstractmethod
from dataclasses import replace
from typing import Annotated, Generic, TypeVar

from pydantic import Field

from waverisk.calculations.breakwater.armour import ArmourSize, armour_size
from waverisk.calculations.breakwater.climate import Lifetime, record_cautions
from waverisk.calculations.breakwater.loads import ClimateLoad
from waverisk.calculations.breakwater.model import Breakwater
from waverisk.calculations.framework.base import Model, Result, Seed
from waverisk.calculations.framework.chunked import (
    AnyCalculation,
    ChunkedCalculation,
    Plan,
    Progress,
    ResultT,
    Stored,
)
from waverisk.calculations.inputs.coastal_quantities import HEAVIEST, LIGHTEST
from waverisk.calculations.reliability.design import (
    DESIGN,
    DesignPlan,
    DesignRequest,
    DesignResult,
    DesignTally,
    VariedParameter,
)
from waverisk.calculations.reliability.monte_carlo import (
    MONTE_CARLO,
    MonteCarloPlan,
    MonteCarloRequest,
    MonteCarloResult,
)
from waverisk.calculations.reliability.sampling import DEFAULT_COV, Sensitivity, StoredTally
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.reliability.sampling.tally import reliability_index

MASS_RANGE = 3  # the search goes this factor either side of a first guess
MOST_PER_EVENT = 0.9


class FailureOverTime(Model):
    probability: float
    lower: float
    """Of the 95 % interval, from sampling error alone."""
    upper: float
    beta: float | None
    """Null at probability 0 or 1."""


class AssessedArmour(ArmourSize):
    annual: FailureOverTime
    lifetime: FailureOverTime
    """With every storm independent. That errs high, since the storms all meet the same structure."""
    sensitivities: dict[str, Sensitivity]
    """By random variable; empty if no failure was seen."""


class MassTrial(Model):
    mass: float
    """In kg."""
    lifetime_probability: float
    """0 if no failure was seen."""


class TargetArmour(AssessedArmour):
    mass_lower: float
    """Of the mass's 95 % interval, from sampling error alone, in kg."""
    mass_upper: float
    curve: list[MassTrial]
    """The probability around the answer, to about 4 %, by rising mass."""


class ArmourStudy(Breakwater):
    lifetime_years: Lifetime
    """In years."""
    target_cov: Annotated[float, Field(ge=1e-4, le=0.2)] = DEFAULT_COV
    """The coefficient of variation to which each probability is sampled."""
    seed: Seed = 0

    def over(self, years: float, per_event: float) -> float:
        """The probability of failure in so many years, from that in one storm or one year."""
        if rate := self.load.events_per_year:
            return -math.expm1(-years * rate * per_event)
        return -math.expm1(years * math.log1p(-per_event)) if per_event < 1 else 1.0

    def per_event(self, lifetime_probability: float) -> float:
        hazard, rate = -math.log1p(-lifetime_probability) / self.lifetime_years, self.load.events_per_year
        if (probability := hazard / rate if rate else -math.expm1(-hazard)) > MOST_PER_EVENT:
            raise InputError(
                f"A probability of {lifetime_probability:g} lets nearly every storm of this load do damage, "
                "so it sets no mass. Ask for a lower one, or describe more frequent storms.",
                code="unattainable_probability",
                pointer="/probability",
            )
        return probability

    def assessed(self, mass: float, run: MonteCarloResult) -> AssessedArmour:
        return self._armour(mass, (run.probability, run.lower, run.upper), run.sensitivities)

    def designed(self, run: DesignResult) -> TargetArmour:
        reached = (run.probability, run.probability_lower, run.probability_upper)
        curve = [
            MassTrial(
                mass=trial.value, lifetime_probability=self.over(self.lifetime_years, trial.probability)
            )
            for trial in run.trials
        ]
        armour = self._armour(run.value, reached, run.sensitivities)
        return TargetArmour(**dict(armour), mass_lower=run.lower, mass_upper=run.upper, curve=curve)

    def model_cautions(self, per_event: float) -> list[Caution]:
        per_event = min(max(per_event, 1e-15), MOST_PER_EVENT)
        cautions = self.built(1).cautions(per_event)
        if isinstance(self.load, ClimateLoad):
            cautions += record_cautions(self.load.fit, 1 / (per_event * (self.load.events_per_year or 1)))
        return cautions

    def _armour(
        self, mass: float, per_event: tuple[float, float, float], sensitivities: dict[str, Sensitivity]
    ) -> AssessedArmour:
        def within_years(years: float) -> FailureOverTime:
            probability, lower, upper = (self.over(years, each) for each in per_event)
            beta = reliability_index(probability)
            return FailureOverTime(probability=probability, lower=lower, upper=upper, beta=beta)

        formula = self.structure.checked_formula()
        return AssessedArmour(
            **dict(armour_size(formula, mass, self.structure.values(formula)["armour_density"])),
            annual=within_years(1),
            lifetime=within_years(self.lifetime_years),
            sensitivities=sensitivities,
        )


class RunsPlan(Plan):
    masses: list[float]
    target: float | None
    """The probability in one storm or one year."""
    checks: list[MonteCarloResult]
    """Of the masses that are done."""
    request: DesignRequest | MonteCarloRequest
    plan: DesignPlan | MonteCarloPlan

    @property
    def engine(self) -> AnyCalculation:
        return _engine(self.request)


class RunsTally(Stored):
    tally: DesignTally | StoredTally


StudyT = TypeVar("StudyT", bound=ArmourStudy)


class ArmourRuns(ChunkedCalculation[StudyT, RunsPlan, RunsTally, ResultT], Generic[StudyT, ResultT]):
    plan_type = RunsPlan
    tally_type = RunsTally

    @abstractmethod
    def questions(self, request: StudyT) -> tuple[list[float], float | None]:
        """The masses to check, and the lifetime probability to design for."""

    @abstractmethod
    def conclude(
        self, request: StudyT, checks: list[MonteCarloResult], design: DesignResult | None
    ) -> ResultT: ...

    def check(self, request: StudyT) -> None:
        self._checked_questions(request)

    def plan(self, request: StudyT) -> RunsPlan:
        return _next_run(request, *self._checked_questions(request), [])

    def chunk(self, request: StudyT, plan: RunsPlan, index: int) -> RunsTally:
        return RunsTally(tally=plan.engine.chunk(plan.request, plan.plan, index))

    def merge(self, total: RunsTally, part: RunsTally) -> RunsTally:
        engine: AnyCalculation = DESIGN if isinstance(total.tally, DesignTally) else MONTE_CARLO
        return RunsTally(tally=engine.merge(total.tally, part.tally))

    def progress(self, request: StudyT, plan: RunsPlan, total: RunsTally, merged: int) -> Progress:
        inner = plan.engine.progress(plan.request, plan.plan, total.tally, merged)
        share = (len(plan.checks) + inner.share) / (len(plan.masses) + bool(plan.target))
        estimate = inner.estimate if plan.engine is DESIGN else None
        return replace(
            inner, share=share, estimate=estimate and estimate.model_copy(update={"quantity": "mass"})
        )

    def finish(self, request: StudyT, plan: RunsPlan, total: RunsTally) -> ResultT | RunsPlan:
        try:
            step = plan.engine.finish(plan.request, plan.plan, total.tally)
        except InputError as error:
            reason = str(error).removesuffix(" Widen the range.")
            raise InputError(
                f"No mass was found. In one storm or year: {reason} Check the scatter of structure and "
                "load, or post the model from /v1/breakwater/model to /v1/reliability/design.",
                code=error.code,
                pointer="/probability",
            ) from None
        if not isinstance(step, Result):
            return plan.model_copy(update={"plan": step, "chunks": step.chunks})
        if isinstance(step, DesignResult):
            return self.conclude(request, plan.checks, step)
        assert isinstance(step, MonteCarloResult)
        checks = [*plan.checks, step.model_copy(update={"history": []})]
        if len(checks) < len(plan.masses) or plan.target:
            return _next_run(request, plan.masses, plan.target, checks)
        return self.conclude(request, checks, None)

    def too_long(self, request: StudyT, plan: RunsPlan) -> str | None:
        return plan.engine.too_long(plan.request, plan.plan)

    def _checked_questions(self, request: StudyT) -> tuple[list[float], float | None]:
        request.built(1)
        masses, probability = self.questions(request)
        return masses, probability and request.per_event(probability)


def _engine(request: DesignRequest | MonteCarloRequest) -> AnyCalculation:
    return DESIGN if isinstance(request, DesignRequest) else MONTE_CARLO


def _next_run(
    study: ArmourStudy, masses: list[float], target: float | None, checks: list[MonteCarloResult]
) -> RunsPlan:
    # The formulas have no value only where a normal tail leaves the structure no strength at all.
    options = {"target_cov": study.target_cov, "seed": study.seed, "undefined": "failure"}
    request: DesignRequest | MonteCarloRequest
    if len(checks) < len(masses):
        request = MonteCarloRequest.model_validate(
            {"model": study.built(masses[len(checks)]).model, **options}
        )
    else:
        built = study.built(1)
        if not LIGHTEST <= (guess := built.severe_storms(target or 0).mass) <= HEAVIEST:
            raise InputError(
                f"No mass from {LIGHTEST:g} to {HEAVIEST:g} kg has this probability. Check the load's units, "
                "and that the structure's scatter does not leave it without strength more often than this.",
                code="target_not_attainable",
                pointer="/probability",
            )
        vary = VariedParameter(
            variable="mass", parameter="value", lower=guess / MASS_RANGE, upper=guess * MASS_RANGE
        )
        request = DesignRequest.model_validate(
            {"model": built.model, "vary": vary, "target_probability": target, **options}
        )
    plan = _engine(request).plan(request)
    return RunsPlan(
        chunks=plan.chunks, masses=masses, target=target, checks=checks, request=request, plan=plan
    )


def run_cautions(label: str, run: MonteCarloResult | DesignResult) -> list[Caution]:
    """The engine's warnings. Their probabilities are of one storm or year, and their options are its own."""
    cautions = []
    for caution in run.warnings:
        message = caution.message.removesuffix(" Allow more samples; a job takes any number.")
        if caution.code == "no_failures":
            message = "No failure was seen. The probability lies below its upper bound, and need not be 0."
        cautions.append(Caution(caution.code, f"{label}: {message}"))
    return cautions
