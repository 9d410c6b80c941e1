"""What /breakwater/reliability and /breakwater/comparison share: their results, and their rounds as a job."""

from abc import abstractmethod
from typing import Annotated, Generic, TypeVar

from pydantic import Field

from waverisk.calculations.framework.base import Model, Seed
from waverisk.calculations.framework.chunked import ChunkedCalculation, Plan, Progress, ResultT, Stored
from waverisk.calculations.inputs.armour import ArmourSize, armour_size
from waverisk.calculations.inputs.breakwater import Breakwater
from waverisk.calculations.inputs.breakwater_loads import ClimateLoad
from waverisk.calculations.inputs.coastal_quantities import Lifetime
from waverisk.calculations.inputs.engine_state import Kept
from waverisk.calculations.inputs.sampling import (
    LowerProbability,
    Sensitivity,
    UpperProbability,
    job_progress,
    sensitivities_of,
)
from waverisk.engine.breakwater import mass_runs
from waverisk.engine.breakwater.armour_model import record_cautions
from waverisk.engine.breakwater.mass_runs import MassRound, MassRuns
from waverisk.engine.errors import Caution
from waverisk.engine.lifetime import lifetime_probability
from waverisk.engine.reliability.design.search import DesignOutcome, Tallies
from waverisk.engine.reliability.sampling.run import ProbabilityOutcome
from waverisk.engine.reliability.sampling.schedule import DEFAULT_COV
from waverisk.engine.reliability.sampling.tally import reliability_index


class FailureOverTime(Model):
    probability: float
    """Of failure by a single storm."""
    lower: LowerProbability
    upper: UpperProbability
    beta: float | None
    """−Φ⁻¹(probability); null at probability 0 or 1."""


class AssessedArmour(ArmourSize):
    annual: FailureOverTime
    """In one year."""
    lifetime: FailureOverTime
    """With every storm independent, no earlier damage, and the climate taken as true.
    /v1/breakwater/life-cycle gives the risk of one structure through its life."""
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
    """The upper end of that interval, in kg."""
    curve: list[MassTrial]
    """The probability around the answer, to about 4 %, by rising mass."""


class ArmourStudy(Breakwater):
    lifetime_years: Lifetime
    """In years."""
    target_cov: Annotated[float, Field(ge=1e-4, le=0.2)] = DEFAULT_COV
    """The coefficient of variation to which each probability is sampled."""
    seed: Seed = 0

    def per_event(self, probability: float) -> float:
        return mass_runs.event_target(probability, self.lifetime_years, self.load.events_per_year)

    def assessed(self, mass: float, run: ProbabilityOutcome | DesignOutcome) -> AssessedArmour:
        def within_years(years: float) -> FailureOverTime:
            ends = (run.found.probability, run.found.lower, run.found.upper)
            probability, lower, upper = (self._over(years, each) for each in ends)
            beta = reliability_index(probability)
            return FailureOverTime(probability=probability, lower=lower, upper=upper, beta=beta)

        formula = self.structure.checked_formula()
        return AssessedArmour(
            **dict(armour_size(formula, mass, self.structure.values(formula)["armour_density"])),
            annual=within_years(1),
            lifetime=within_years(self.lifetime_years),
            sensitivities=sensitivities_of(run.sensitivities),
        )

    def designed(self, run: DesignOutcome) -> TargetArmour:
        curve = [
            MassTrial(
                mass=trial.value, lifetime_probability=self._over(self.lifetime_years, trial.probability)
            )
            for trial in run.trials
        ]
        armour = self.assessed(run.value, run)
        return TargetArmour(**dict(armour), mass_lower=run.lower, mass_upper=run.upper, curve=curve)

    def model_cautions(self, per_event: float) -> list[Caution]:
        per_event, rate = min(max(per_event, 1e-15), mass_runs.MOST_PER_EVENT), self.load.events_per_year
        cautions = self.built(1).cautions(per_event)
        if isinstance(self.load, ClimateLoad):
            cautions += record_cautions(self.load.fitted.size, rate, 1 / (per_event * (rate or 1)))
        return cautions

    def _over(self, years: float, per_event: float) -> float:
        return lifetime_probability(per_event, years, events_per_year=self.load.events_per_year)


class RunsPlan(Plan):
    masses: list[float]
    target: float | None
    """The probability in one storm or one year."""
    round: Kept[MassRound]


class RunsTally(Stored):
    tallies: Kept[Tallies]


StudyT = TypeVar("StudyT", bound=ArmourStudy)


class ArmourRuns(ChunkedCalculation[StudyT, RunsPlan, RunsTally, ResultT], Generic[StudyT, ResultT]):
    version = 2
    plan_type = RunsPlan
    tally_type = RunsTally

    @abstractmethod
    def questions(self, request: StudyT) -> tuple[list[float], float | None]:
        """The masses to check, and the lifetime probability to design for."""

    @abstractmethod
    def conclude(
        self, request: StudyT, checks: list[ProbabilityOutcome], design: DesignOutcome | None
    ) -> ResultT: ...

    def check(self, request: StudyT) -> None:
        self._checked_questions(request)

    def plan(self, request: StudyT) -> RunsPlan:
        masses, target = self._checked_questions(request)
        round_ = _runs(request, masses, target).plan()
        return RunsPlan(chunks=round_.chunks, masses=masses, target=target, round=round_)

    def chunk(self, request: StudyT, plan: RunsPlan, index: int) -> RunsTally:
        return RunsTally(tallies=_runs(request, plan.masses, plan.target).chunk(plan.round, index))

    def merge(self, total: RunsTally, part: RunsTally) -> RunsTally:
        return RunsTally(tallies=total.tallies + part.tallies)

    def progress(self, request: StudyT, plan: RunsPlan, total: RunsTally, merged: int) -> Progress:
        runs = _runs(request, plan.masses, plan.target)
        return job_progress(runs.progress(plan.round, total.tallies, merged), "mass")

    def finish(self, request: StudyT, plan: RunsPlan, total: RunsTally) -> ResultT | RunsPlan:
        step = _runs(request, plan.masses, plan.target).finish(plan.round, total.tallies)
        if isinstance(step, MassRound):
            return plan.model_copy(update={"round": step, "chunks": step.chunks})
        return self.conclude(request, *step)

    def too_long(self, request: StudyT, plan: RunsPlan) -> str | None:
        return _runs(request, plan.masses, plan.target).too_long(plan.round)

    def _checked_questions(self, request: StudyT) -> tuple[list[float], float | None]:
        request.built(1)
        masses, probability = self.questions(request)
        return masses, probability and request.per_event(probability)


def _runs(study: ArmourStudy, masses: list[float], target: float | None) -> MassRuns:
    return MassRuns(lambda mass: study.built(1).compiled(mass), masses, target, study.seed, study.target_cov)
