"""Sampling of an armour model as rounds: a run for each mass to check, then a search for a target.

Probabilities are those of one storm or one year, whichever the model describes.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

from waverisk.engine.breakwater.armour import HEAVIEST, LIGHTEST
from waverisk.engine.breakwater.severe_storms import severe_storms
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.lifetime import event_probability
from waverisk.engine.reliability.design.search import DesignOutcome, DesignRound, DesignSearch, Tallies
from waverisk.engine.reliability.design.target import Target, TargetMissed
from waverisk.engine.reliability.model.stochastic_model import CompiledModel
from waverisk.engine.reliability.sampling.run import ProbabilityOutcome, ProbabilityRun, sampling_progress
from waverisk.engine.reliability.sampling.schedule import RunProgress, SamplingRound

MASS_RANGE = 3  # the search goes this factor either side of a first guess
MOST_PER_EVENT = 0.9
# A mass that fails more rarely than this gets a short run: no decision rests on the digits of its risk.
NEGLIGIBLE, SHORT_RUN = 1e-12, 100_000
SINGLE_STORMS_ONLY = Caution(
    "damage_not_accumulated",
    "These are probabilities of failure by a single storm, in a climate taken as true. Damage that adds up "
    "and a short record can both make the real risk several times higher: /v1/breakwater/life-cycle takes "
    "the same request and includes them.",
)


def event_target(probability: float, lifetime_years: float, events_per_year: float | None) -> float:
    """The probability in one storm or year that gives this one over the lifetime."""
    target = event_probability(probability, lifetime_years, events_per_year=events_per_year)
    if target > MOST_PER_EVENT:
        raise InputError(
            f"A probability of {probability:g} lets nearly every storm of this load do damage, "
            "so it sets no mass. Ask for a lower one, or describe more frequent storms.",
            code="unattainable_probability",
            pointer="/probability",
        )
    return target


@dataclass(frozen=True)
class MassRound:
    checks: list[ProbabilityOutcome]  # of the masses that are done
    step: SamplingRound | DesignRound
    guess: float = 0  # the mass that the search is centred on

    @property
    def chunks(self) -> int:
        return self.step.chunks


@dataclass(frozen=True)
class MassRuns:
    """Undefined points count as failures: they lie where a normal tail leaves the structure no strength."""

    model_at: Callable[[float], CompiledModel]
    masses: list[float]
    target: float | None
    seed: int
    cov: float

    def plan(self) -> MassRound:
        return self._next_round([])

    def chunk(self, round_: MassRound, index: int) -> Tallies:
        if isinstance(round_.step, DesignRound):
            return self._search(round_.guess).chunk(round_.step, index)
        return Tallies([self._run(len(round_.checks)).chunk(round_.step, index)])

    def progress(self, round_: MassRound, total: Tallies, merged: int) -> RunProgress:
        if isinstance(round_.step, DesignRound):
            inner = self._search(round_.guess).progress(round_.step, total, merged)
        else:
            inner = replace(sampling_progress(round_.step, total.parts[0], merged, "failure"), estimate=None)
        return replace(
            inner, share=(len(round_.checks) + inner.share) / (len(self.masses) + bool(self.target))
        )

    def finish(
        self, round_: MassRound, total: Tallies
    ) -> MassRound | tuple[list[ProbabilityOutcome], DesignOutcome | None]:
        """A further round, or the checks and the design."""
        if isinstance(round_.step, SamplingRound):
            outcome = self._run(len(round_.checks)).finish(round_.step, total.parts[0])
            checks = [*round_.checks, _without_event_figures(outcome)]
            return (
                self._next_round(checks) if len(checks) < len(self.masses) or self.target else (checks, None)
            )
        try:
            step = self._search(round_.guess).finish(round_.step, total)
        except TargetMissed as missed:
            raise InputError(
                f"No mass was found. In one storm or year: {missed.finding} Check the scatter of structure "
                "and load, or post the model from /v1/breakwater/model to /v1/reliability/design.",
                code=missed.code,
                pointer="/probability",
            ) from None
        return replace(round_, step=step) if isinstance(step, DesignRound) else (round_.checks, step)

    def too_long(self, round_: MassRound) -> str | None:
        step = round_.step
        return self._search(round_.guess).too_long(step) if isinstance(step, DesignRound) else step.too_long

    def _run(self, index: int) -> ProbabilityRun:
        return ProbabilityRun(self.model_at(self.masses[index]), "failure", self.seed, self.cov, remedy="")

    def _search(self, guess: float) -> DesignSearch:
        target = Target(self.target or 0, guess / MASS_RANGE, guess * MASS_RANGE)
        return DesignSearch(self.model_at, target, "failure", self.seed, self.cov)

    def _next_round(self, checks: list[ProbabilityOutcome]) -> MassRound:
        if len(checks) < len(self.masses):
            run = self._run(len(checks))
            if self.masses[len(checks)] > severe_storms(run.model, NEGLIGIBLE).mass:
                run = replace(run, samples=SHORT_RUN, method="importance")
            return MassRound(checks, run.plan())
        if not LIGHTEST <= (guess := severe_storms(self.model_at(1), self.target or 0).mass) <= HEAVIEST:
            raise InputError(
                f"No mass from {LIGHTEST:g} to {HEAVIEST:g} kg has this probability. Check the load's units, "
                "and that the structure's scatter does not leave it without strength more often than this.",
                code="target_not_attainable",
                pointer="/probability",
            )
        return MassRound(checks, self._search(guess).plan(), guess)


def _without_event_figures(outcome: ProbabilityOutcome) -> ProbabilityOutcome:
    """The bound for no failure is that of one storm, and would be misread beside lifetime figures."""
    message = "No failure was seen. The probability lies below its upper bound, and need not be 0."
    cautions = [Caution("no_failures", message) if c.code == "no_failures" else c for c in outcome.cautions]
    return replace(outcome, cautions=cautions, history=[])
