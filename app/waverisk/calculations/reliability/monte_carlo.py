"""The failure probability by sampling, to a stated precision."""

from typing import Literal

from pydantic import Field

from waverisk.calculations.framework.base import Model, Result, Years, example
from waverisk.calculations.framework.chunked import ChunkedCalculation, Plan, Progress, Stored
from waverisk.calculations.inputs.engine_state import Kept
from waverisk.calculations.inputs.reliability_model import EXAMPLE_MODEL
from waverisk.calculations.inputs.sampling import (
    LowerProbability,
    SamplingRequest,
    Sensitivity,
    TargetCov,
    UpperProbability,
    UsedMethod,
    UsedSeed,
    compiled_once,
    job_progress,
    sensitivities_of,
)
from waverisk.calculations.reliability.curves import CurveRequest, ExceedanceCurve
from waverisk.engine.errors import within
from waverisk.engine.lifetime import lifetime_probability
from waverisk.engine.reliability.sampling.curves import WantedCurve
from waverisk.engine.reliability.sampling.run import ProbabilityRun, sampling_progress
from waverisk.engine.reliability.sampling.schedule import DEFAULT_COV, MAX_SAMPLES, SamplingRound
from waverisk.engine.reliability.sampling.tally import SampledProbability, Tally, reliability_index


class MonteCarloRequest(SamplingRequest):
    """A model, and how precisely to sample it."""

    model_config = example(model=EXAMPLE_MODEL, target_cov=0.02, exceedance_curves=[{"name": "run_up"}])

    method: Literal["auto", "crude", "importance", "subset"] = "auto"
    """`auto` tries them briefly, and takes the quickest that can be trusted."""
    samples: int | None = Field(None, ge=1, le=MAX_SAMPLES)
    """How many points to draw; with `target_cov`, the most to draw."""
    target_cov: TargetCov | None = None
    """Stop at this coefficient of variation of the probability. Without `samples` it is 0.02 by default."""
    exceedance_curves: list[CurveRequest] = Field(default_factory=list, max_length=10)
    """Quantities whose probability of exceeding each level is wanted."""
    lifetime_years: Years | None = None
    """Also give the probability over so many years. The model describes one year, or with its
    `events_per_year` one storm."""

    @property
    def stop_at(self) -> float | None:
        return self.target_cov or (None if self.samples else DEFAULT_COV)


class Checkpoint(Model):
    samples: int
    """The points drawn so far."""
    probability: float
    """Of failure, from those points."""
    lower: LowerProbability
    upper: UpperProbability


class LifetimeFailure(Model):
    """1 − (1 − p)^years, or for a model of one storm 1 − exp(−events_per_year·p·years).

    It errs high if the years or storms share variables, as they usually share the resistance.
    """

    lifetime_years: float
    """In years, as in the request."""
    probability: float
    """Of at least one failure in that time."""
    lower: LowerProbability
    upper: UpperProbability
    beta: float | None
    """−Φ⁻¹(probability); null at probability 0 or 1."""


class MonteCarloResult(Result):
    kind: Literal["monte_carlo"]
    probability: float
    """Of failure, in the year or the storm that the model describes."""
    cov: float | None
    """The coefficient of variation of the probability; null if no failure was seen."""
    lower: LowerProbability
    upper: UpperProbability
    beta: float | None
    """−Φ⁻¹(probability); null at probability 0 or 1."""
    method: UsedMethod
    samples: int
    """The points behind the estimate."""
    evaluations: int
    """Of the limit state, with the search and the pilot runs."""
    target_cov: float | None
    """At which sampling was to stop; null if only `samples` was given."""
    undefined_share: float
    """Of outcomes where the limit state has no value."""
    sensitivities: dict[str, Sensitivity]
    """By random variable; empty if no failure was seen."""
    history: list[Checkpoint]
    """The estimate as the sample grew."""
    exceedance_curves: list[ExceedanceCurve]
    """As many as were asked for, in their order."""
    lifetime: LifetimeFailure | None
    """Null without `lifetime_years`."""
    seed: UsedSeed


class MonteCarloPlan(Plan):
    round: Kept[SamplingRound]


class MonteCarloTally(Stored):
    tally: Kept[Tally]


class MonteCarlo(ChunkedCalculation[MonteCarloRequest, MonteCarloPlan, MonteCarloTally, MonteCarloResult]):
    """The failure probability and its interval, by crude or importance sampling or subset simulation."""

    path = "/reliability/monte-carlo"
    version = 3
    request_type = MonteCarloRequest
    plan_type = MonteCarloPlan
    tally_type = MonteCarloTally
    result_type = MonteCarloResult

    def check(self, request: MonteCarloRequest) -> None:
        _run(request)

    def plan(self, request: MonteCarloRequest) -> MonteCarloPlan:
        round_ = _run(request).plan()
        return MonteCarloPlan(chunks=round_.chunks, round=round_)

    def chunk(self, request: MonteCarloRequest, plan: MonteCarloPlan, index: int) -> MonteCarloTally:
        return MonteCarloTally(tally=_run(request).chunk(plan.round, index))

    def merge(self, total: MonteCarloTally, part: MonteCarloTally) -> MonteCarloTally:
        return MonteCarloTally(tally=total.tally + part.tally)

    def progress(
        self, request: MonteCarloRequest, plan: MonteCarloPlan, total: MonteCarloTally, merged: int
    ) -> Progress:
        progress = sampling_progress(plan.round, total.tally, merged, request.undefined)
        return job_progress(progress, "probability")

    def finish(
        self, request: MonteCarloRequest, plan: MonteCarloPlan, total: MonteCarloTally
    ) -> MonteCarloResult:
        outcome = _run(request).finish(plan.round, total.tally)
        return MonteCarloResult(
            kind="monte_carlo",
            warnings=outcome.cautions,
            **vars(outcome.found),
            beta=reliability_index(outcome.found.probability),
            method=outcome.method,
            samples=outcome.samples,
            evaluations=outcome.evaluations,
            target_cov=request.stop_at,
            undefined_share=outcome.undefined_share,
            sensitivities=sensitivities_of(outcome.sensitivities),
            history=[
                Checkpoint(samples=samples, probability=each.probability, lower=each.lower, upper=each.upper)
                for samples, each in outcome.history
            ],
            exceedance_curves=[ExceedanceCurve.of(curve) for curve in outcome.curves],
            lifetime=_lifetime(request, outcome.found),
            seed=request.seed,
        )

    def too_long(self, request: MonteCarloRequest, plan: MonteCarloPlan) -> str | None:
        return plan.round.too_long


MONTE_CARLO = MonteCarlo()


def _run(request: MonteCarloRequest) -> ProbabilityRun:
    model = compiled_once(request.model, request.seed)
    for index, curve in enumerate(request.exceedance_curves):
        with within("exceedance_curves", index, "name"):
            model.slot(curve.name)
    method = None if request.method == "auto" else request.method
    curves = [WantedCurve(curve.name, curve.levels) for curve in request.exceedance_curves]
    remedy = f"{'Set method to auto, or allow' if method else 'Allow'} more samples; a job takes any number."
    return ProbabilityRun(
        model, request.undefined, request.seed, request.stop_at, request.samples, method, curves, remedy
    )


def _lifetime(request: MonteCarloRequest, found: SampledProbability) -> LifetimeFailure | None:
    if not (years := request.lifetime_years):
        return None
    probability, lower, upper = (
        lifetime_probability(each, years, events_per_year=request.model.events_per_year)
        for each in (found.probability, found.lower, found.upper)
    )
    beta = reliability_index(probability)
    return LifetimeFailure(lifetime_years=years, probability=probability, lower=lower, upper=upper, beta=beta)
