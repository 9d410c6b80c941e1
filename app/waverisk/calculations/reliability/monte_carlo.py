"""The failure probability by sampling, to a stated precision."""

import math
from dataclasses import replace
from functools import partial
from typing import Literal

from pydantic import Field

from waverisk.calculations.framework.base import Model, Result, Years, example
from waverisk.calculations.framework.chunked import ChunkedCalculation, Estimate, Progress, StoredArray
from waverisk.calculations.inputs.reliability_model import EXAMPLE_MODEL, compile_model
from waverisk.calculations.reliability import sampling
from waverisk.calculations.reliability.curves import (
    CurveRequest,
    ExceedanceCurve,
    curve_levels,
    exceedance_curves,
)
from waverisk.calculations.reliability.sampling import (
    DEFAULT_COV,
    DIRECT_WORK,
    MAX_SAMPLES,
    SamplingPlan,
    SamplingRequest,
    Sensitivity,
    StoredSampler,
    StoredTally,
    TargetCov,
)
from waverisk.engine.arrays import random_stream
from waverisk.engine.errors import Caution, InputError, within
from waverisk.engine.reliability.model.stochastic_model import CompiledModel
from waverisk.engine.reliability.sampling.pilot_run import Pilot, Survey
from waverisk.engine.reliability.sampling.samplers import Curve, Sampler
from waverisk.engine.reliability.sampling.schedule import LEAST_FAILURES, LEAST_RUNS, precise_enough, schedule
from waverisk.engine.reliability.sampling.tally import (
    FAILURE,
    HITS,
    SampledProbability,
    Tally,
    reliability_index,
)

CURVE_COST = 60  # nanoseconds a point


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
    """If the model describes one year: also give the probability over so many independent years."""

    @property
    def stop_at(self) -> float | None:
        return self.target_cov or (None if self.samples else DEFAULT_COV)


class Checkpoint(Model):
    samples: int
    probability: float
    lower: float
    """Of the 95 % interval."""
    upper: float


class LifetimeFailure(Model):
    """1 − (1 − p)^years. It errs high if the years share variables, as they usually share the resistance."""

    lifetime_years: float
    probability: float
    lower: float
    upper: float
    beta: float | None


class MonteCarloResult(Result):
    kind: Literal["monte_carlo"]
    probability: float
    cov: float | None
    """The coefficient of variation of the probability; null if no failure was seen."""
    lower: float
    """Of the 95 % interval."""
    upper: float
    beta: float | None
    """−Φ⁻¹(probability); null at probability 0 or 1."""
    method: Literal["crude", "importance", "subset"]
    samples: int
    """The points behind the estimate."""
    evaluations: int
    """Of the limit state, with the search and the pilot runs."""
    target_cov: float | None
    undefined_share: float
    """Of outcomes where the limit state has no value."""
    sensitivities: dict[str, Sensitivity]
    """By random variable; empty if no failure was seen."""
    history: list[Checkpoint]
    """The estimate as the sample grew."""
    exceedance_curves: list[ExceedanceCurve]
    lifetime: LifetimeFailure | None
    seed: int


class MonteCarloPlan(SamplingPlan):
    levels: list[StoredArray]
    """Of each exceedance curve."""


class MonteCarlo(ChunkedCalculation[MonteCarloRequest, MonteCarloPlan, StoredTally, MonteCarloResult]):
    """The failure probability and its interval, by crude or importance sampling or subset simulation."""

    path = "/reliability/monte-carlo"
    request_type = MonteCarloRequest
    plan_type = MonteCarloPlan
    tally_type = StoredTally
    result_type = MonteCarloResult

    def check(self, request: MonteCarloRequest) -> None:
        _check_curves(request, compile_model(request.model))

    def plan(self, request: MonteCarloRequest) -> MonteCarloPlan:
        model = compile_model(request.model)
        _check_curves(request, model)
        survey = Survey(model, request.undefined, request.seed)
        pilot = _choose(request, survey)
        curves_cost = (CURVE_COST + model.formula_cost) * len(request.exceedance_curves)
        pilot = replace(pilot, cost=pilot.cost + pilot.points * curves_cost)
        if request.samples:
            draws = request.samples / pilot.points
        else:
            # `auto` ends at crude sampling with no failure only after a search that found no failure region.
            hopeless = request.method == "auto" and not pilot.probability
            draws = sampling.draws_to_allow(
                pilot, request.stop_at or DEFAULT_COV, DIRECT_WORK / (20 if hopeless else 1)
            )
        chunks = schedule(pilot, draws, request.stop_at)
        return MonteCarloPlan(
            chunks=chunks.chunks,
            sampler=StoredSampler.of(pilot.sampler),
            draws=chunks.draws,
            chunk_draws=chunks.chunk_draws,
            work=int(draws) * pilot.cost,
            levels=[curve_levels(curve, survey) for curve in request.exceedance_curves],
            spent=survey.margin.evaluations,
        )

    def chunk(self, request: MonteCarloRequest, plan: MonteCarloPlan, index: int) -> StoredTally:
        model, rng = compile_model(request.model), random_stream(request.seed, index)
        curves = [
            Curve(partial(model.evaluate, name=curve.name), levels)
            for curve, levels in zip(request.exceedance_curves, plan.levels, strict=True)
        ]
        tally = plan.sampler.load().sample(
            model,
            request.undefined,
            rng,
            plan.schedule.draws_in(index),
            curves,
            first_block=None if index else 500,
        )
        return StoredTally.of(tally)

    def merge(self, total: StoredTally, part: StoredTally) -> StoredTally:
        return StoredTally.of(total.load() + part.load())

    def progress(
        self, request: MonteCarloRequest, plan: MonteCarloPlan, total: StoredTally, merged: int
    ) -> Progress:
        sampler, tally, cov = plan.sampler.load(), total.load(), request.stop_at
        found = sampler.estimator(request.undefined)(tally.draws, tally.sums)
        refused = request.undefined == "error" and sampling.undefined_matters(sampler, tally)
        return Progress(
            sampling.share_done(found, cov, merged, plan.chunks),
            Estimate(quantity="probability", value=found.probability, lower=found.lower, upper=found.upper),
            enough=refused or (cov is not None and precise_enough(sampler, tally, found, cov)),
        )

    def finish(
        self, request: MonteCarloRequest, plan: MonteCarloPlan, total: StoredTally
    ) -> MonteCarloResult:
        model, sampler, tally = compile_model(request.model), plan.sampler.load(), total.load()
        estimator = sampler.estimator(request.undefined)
        found = estimator(tally.draws, tally.sums)
        curves = exceedance_curves(request.exceedance_curves, plan.levels, tally, estimator)
        return MonteCarloResult(
            kind="monte_carlo",
            warnings=[
                *model.cautions(),
                *sampling.undefined_cautions(model, sampler, tally, request.undefined),
                *_precision_cautions(request, sampler, tally, found),
                *(
                    Caution(
                        "undefined_points", f"{c.name} has no value on a share of {c.undefined_share:.3g}."
                    )
                    for c in curves
                    if c.undefined_share
                ),
            ],
            **vars(found),
            beta=reliability_index(found.probability),
            method=sampler.method,
            samples=tally.evaluations,
            evaluations=plan.spent + tally.evaluations,
            target_cov=request.stop_at,
            undefined_share=sampling.undefined_share(tally),
            sensitivities=sampling.sensitivities(model, tally),
            history=[
                Checkpoint(samples=samples, probability=each.probability, lower=each.lower, upper=each.upper)
                for samples, each in estimator.history(tally)
            ],
            exceedance_curves=curves,
            lifetime=_lifetime(found, request.lifetime_years) if request.lifetime_years else None,
            seed=request.seed,
        )

    def too_long(self, request: MonteCarloRequest, plan: MonteCarloPlan) -> str | None:
        return sampling.too_much_work(plan)


MONTE_CARLO = MonteCarlo()


def _check_curves(request: MonteCarloRequest, model: CompiledModel) -> None:
    for index, curve in enumerate(request.exceedance_curves):
        with within("exceedance_curves", index, "name"):
            model.slot(curve.name)


def _choose(request: MonteCarloRequest, survey: Survey) -> Pilot:
    if request.method == "crude" and not request.stop_at:
        return Pilot(Sampler("crude"), 0, math.inf, 1, survey.model.draw_cost)
    method = None if request.method == "auto" else request.method
    # A curve needs the body of the distribution as well as the failures.
    plain_share = 0.5 if request.exceedance_curves else 0.05
    pilot = survey.choose(method, request.stop_at or DEFAULT_COV, plain_share=plain_share)
    if request.samples and pilot.sampler.method == "subset" and request.samples < LEAST_RUNS * pilot.points:
        pilot = survey.subset_pilot(request.samples * pilot.sampler.population // (LEAST_RUNS * pilot.points))
        if request.samples < 2 * pilot.points:
            if not method:
                return survey.importance_pilot(plain_share)
            raise InputError(
                f"Subset simulation of this model needs at least {2 * pilot.points:,} samples. Allow more.",
                pointer="/samples",
            )
    return pilot


def _precision_cautions(
    request: MonteCarloRequest, sampler: Sampler, tally: Tally, found: SampledProbability
) -> list[Caution]:
    remedy = "Set method to auto, or allow" if request.method != "auto" else "Allow"
    remedy += " more samples; a job takes any number."
    if found.cov is None:
        message = f"No failure in {tally.evaluations:,} samples. The probability is below {found.upper:.3g}"
        return [Caution("no_failures", f"{message} with 97.5 % confidence, and need not be 0. {remedy}")]
    cautions = []
    if request.stop_at and found.cov > request.stop_at:
        message = f"The coefficient of variation is {found.cov:.3g}, above the target of {request.stop_at:g}."
        cautions.append(Caution("precision_not_reached", f"{message} {remedy}"))
    least = LEAST_RUNS / 2 if sampler.method == "subset" else LEAST_FAILURES / 2
    if sampler.method != "crude" and (tally.sums[HITS, FAILURE] < least or found.cov > 0.2):
        message = "The estimate rests on few independent failures, so even its interval is uncertain."
        cautions.append(Caution("interval_uncertain", f"{message} {remedy}"))
    return cautions


def _lifetime(annual: SampledProbability, years: float) -> LifetimeFailure:
    probability, lower, upper = (
        -math.expm1(years * math.log1p(-p)) if p < 1 else 1.0
        for p in (annual.probability, annual.lower, annual.upper)
    )
    beta = reliability_index(probability)
    return LifetimeFailure(lifetime_years=years, probability=probability, lower=lower, upper=upper, beta=beta)
