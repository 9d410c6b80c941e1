"""A failure probability by sampling, as plan, chunks and finish."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from waverisk.engine.arrays import Floats, random_stream
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.reliability.form.limit_state import UndefinedPolicy
from waverisk.engine.reliability.model.stochastic_model import CompiledModel
from waverisk.engine.reliability.model.table_ranges import table_cautions
from waverisk.engine.reliability.sampling import diagnostics
from waverisk.engine.reliability.sampling.curves import (
    CountedCurve,
    WantedCurve,
    counted_curves,
    curve_levels,
)
from waverisk.engine.reliability.sampling.diagnostics import VariableSensitivity
from waverisk.engine.reliability.sampling.pilot_run import Pilot, PilotRun
from waverisk.engine.reliability.sampling.samplers import Curve, Sampler
from waverisk.engine.reliability.sampling.schedule import (
    DEFAULT_COV,
    DIRECT_WORK,
    LEAST_RUNS,
    RunProgress,
    SamplingRound,
    draws_to_allow,
)
from waverisk.engine.reliability.sampling.tally import Method, SampledProbability, Tally

CURVE_COST = 60  # nanoseconds a point
CHECK_WORK = 1e9


@dataclass(frozen=True)
class ProbabilityOutcome:
    found: SampledProbability
    method: Method
    samples: int  # the points behind the estimate
    evaluations: int  # with the search and the pilot runs
    undefined_share: float
    sensitivities: dict[str, VariableSensitivity]
    cautions: list[Caution]
    history: list[tuple[int, SampledProbability]] = field(default_factory=list)
    curves: list[CountedCurve] = field(default_factory=list)


@dataclass(frozen=True)
class ProbabilityRun:
    """Every method is pure, so chunks may run anywhere. Their tallies are added in order."""

    model: CompiledModel
    undefined: UndefinedPolicy = "error"
    seed: int = 0
    cov: float | None = DEFAULT_COV  # at which to stop
    samples: int | None = None  # the number to draw, or with `cov` the most
    method: Method | None = None  # by default the quickest that can be trusted
    curves: Sequence[WantedCurve] = ()
    remedy: str = "Allow more samples."  # ends each warning about precision

    def plan(self) -> SamplingRound:
        pilot_run = PilotRun(self.model, self.undefined, self.seed)
        pilot = self._choose(pilot_run)
        curves_cost = (CURVE_COST + self.model.formula_cost) * len(self.curves)
        pilot = replace(pilot, cost=pilot.cost + pilot.points * curves_cost)
        if self.samples:
            draws = self.samples / pilot.points
        else:
            # The choice ends at crude sampling with no failure only if the search found no failure region.
            hopeless = not self.method and not pilot.probability
            draws = draws_to_allow(pilot, self.cov or DEFAULT_COV, DIRECT_WORK / (20 if hopeless else 1))
        levels = [curve_levels(curve, pilot_run) for curve in self.curves]
        return replace(SamplingRound.of(pilot, draws, self.cov, pilot_run.margin.evaluations), levels=levels)

    def chunk(self, round_: SamplingRound, index: int) -> Tally:
        return round_.sampler.sample(
            self.model,
            self.undefined,
            random_stream(self.seed, index),
            round_.draws_in(index),
            self._curves(round_.levels),
            first_block=None if index else 500,
        )

    def progress(self, round_: SamplingRound, total: Tally, merged: int) -> RunProgress:
        return sampling_progress(round_, total, merged, self.undefined)

    def finish(self, round_: SamplingRound, total: Tally) -> ProbabilityOutcome:
        sampler = round_.sampler
        estimator, found = sampler.estimator(self.undefined), sampler.estimate(total, self.undefined)
        curves = counted_curves(self.curves, round_.levels, total, estimator)
        cautions = [
            *self.model.cautions(found.probability),
            *diagnostics.coverage_cautions(sampler, found),
            *diagnostics.undefined_cautions(self.model, sampler, total, self.undefined),
            *diagnostics.precision_cautions(sampler, total, found, self.cov, self.remedy),
        ]
        for curve in curves:
            if self.model.formulas.tables and not any("table" in each.code for each in cautions):
                rarest = min((each.probability for _, each in curve.points if each.probability), default=None)
                cautions += table_cautions(self.model.variant(limit_state=f"`{curve.name}`"), rarest, False)
            if curve.undefined_share:
                message = f"{curve.name} has no value on a share of {curve.undefined_share:.3g}."
                cautions.append(Caution("undefined_points", message))
        outcome = _outcome(self.model, round_, total, found, cautions)
        return replace(outcome, history=sampler.history(total, self.undefined), curves=curves)

    def complete(self) -> ProbabilityOutcome:
        """Plan, chunks and finish, here and now."""
        round_ = self.plan()
        total, merged = self.chunk(round_, 0), 1
        while merged < round_.chunks and not self.progress(round_, total, merged).enough:
            total, merged = total + self.chunk(round_, merged), merged + 1
        return self.finish(round_, total)

    def _curves(self, levels: Sequence[Floats]) -> list[Curve]:
        return [
            Curve(partial(self.model.evaluate, name=curve.name), each)
            for curve, each in zip(self.curves, levels, strict=True)
        ]

    def _choose(self, pilot_run: PilotRun) -> Pilot:
        if self.method == "crude" and not self.cov:
            return Pilot(Sampler("crude"), 0, math.inf, 1, self.model.draw_cost)
        # A curve needs the body of the distribution as well as the failures.
        plain_share = 0.5 if self.curves else 0.05
        pilot = pilot_run.choose(
            self.method, self.cov or DEFAULT_COV, plain_share=plain_share, sobol=not self.samples
        )
        if self.samples and pilot.sampler.method == "subset" and self.samples < LEAST_RUNS * pilot.points:
            population = self.samples * pilot.sampler.population // (LEAST_RUNS * pilot.points)
            pilot = pilot_run.subset_pilot(population)
            if self.samples < 2 * pilot.points:
                if not self.method:
                    return pilot_run.importance_pilot(plain_share)
                raise InputError(
                    f"Subset simulation of this model needs at least {2 * pilot.points:,} samples. "
                    "Allow more.",
                    pointer="/samples",
                )
        return pilot


def sampling_progress(
    round_: SamplingRound, total: Tally, merged: int, undefined: UndefinedPolicy
) -> RunProgress:
    """It needs no model, so the process that merges a job's tallies compiles none."""
    found = round_.sampler.estimate(total, undefined)
    refused = undefined == "error" and diagnostics.undefined_matters(round_.sampler, total)
    enough = refused or round_.precise_enough(total, found)
    return RunProgress(
        round_.share_done(found, merged), enough, (found.probability, found.lower, found.upper)
    )


def short_run(pilot_run: PilotRun, cov: float) -> tuple[SamplingRound, Tally]:
    """The best sampler, run to this precision or for about a second."""
    pilot, policy = pilot_run.choose(None, cov), pilot_run.margin.policy
    draws = (CHECK_WORK if pilot.probability else CHECK_WORK / 50) / pilot.cost
    round_ = SamplingRound.of(pilot, draws, cov, pilot_run.margin.evaluations)
    total = None
    for index in range(round_.chunks):
        rng = random_stream(pilot_run.seed, 1, index)
        part = pilot.sampler.sample(pilot_run.model, policy, rng, round_.draws_in(index))
        total = total + part if total else part
        if round_.precise_enough(total, pilot.sampler.estimate(total, policy)):
            break
    assert total
    return round_, total


def quick_check(
    model: CompiledModel, undefined: UndefinedPolicy, seed: int, cov: float
) -> ProbabilityOutcome:
    """A short run as an outcome. Its precision is for the caller to judge, and gets no warning."""
    round_, total = short_run(PilotRun(model, undefined, seed), cov)
    found = round_.sampler.estimate(total, undefined)
    cautions = diagnostics.undefined_cautions(model, round_.sampler, total, undefined)
    return _outcome(
        model, round_, total, found, cautions + diagnostics.coverage_cautions(round_.sampler, found)
    )


def _outcome(
    model: CompiledModel,
    round_: SamplingRound,
    total: Tally,
    found: SampledProbability,
    cautions: list[Caution],
) -> ProbabilityOutcome:
    return ProbabilityOutcome(
        found,
        round_.sampler.method,
        total.evaluations,
        round_.spent + total.evaluations,
        diagnostics.undefined_share(total),
        diagnostics.sensitivities(model, total),
        cautions,
    )
