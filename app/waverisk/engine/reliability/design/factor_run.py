"""A load factor and a strength factor that meet a target probability (Tsimopoulou 2010, chapter 4)."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from scipy import special

from waverisk.engine.arrays import random_stream
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.reliability.design.factor_tables import Figures, TableRow, factor_intervals, factor_rows
from waverisk.engine.reliability.design.load_and_size import (
    LoadAndSize,
    as_size,
    sampled_curves,
    unattainable,
)
from waverisk.engine.reliability.design.quantiles import Quantile, SampledCurve
from waverisk.engine.reliability.design.safety_format import SafetyFormat
from waverisk.engine.reliability.form.limit_state import UndefinedPolicy
from waverisk.engine.reliability.sampling.diagnostics import NEGLIGIBLE, undefined_cautions, undefined_matters
from waverisk.engine.reliability.sampling.run import ProbabilityOutcome, quick_check
from waverisk.engine.reliability.sampling.schedule import (
    DIRECT_WORK,
    LEAST_FAILURES,
    RunProgress,
    SamplingRound,
    draws_to_allow,
)
from waverisk.engine.reliability.sampling.tally import TOTAL, SampledProbability, Tally

CURVE_START = 0.995  # the probability at the first level of the load's curve
CURVE_POINTS = 60
LEAST_CHECK_COV = 0.01
AGREEMENT = 3.5  # standard errors within which a check confirms the target


@dataclass(frozen=True)
class Validation:
    random_load: ProbabilityOutcome | None  # None if the load is not random
    characteristic_size: ProbabilityOutcome
    design_size: ProbabilityOutcome
    cautions: list[Caution]


@dataclass(frozen=True)
class FactorOutcome:
    figures: Figures
    intervals: dict[str, tuple[float | None, float | None]]
    load_exceedance: list[tuple[float, SampledProbability]]
    validation: Validation
    table: list[TableRow]
    cov: float  # the largest, over both curves and all targets
    evaluations: int
    cautions: list[Caution]


@dataclass(frozen=True)
class FactorRun:
    """Plan, chunks and finish. The round's levels are those of the load and of the strength that is needed.

    `rough_size`, which `plan` finds, is where the limit state is looked at for undefined points.
    """

    safety: SafetyFormat
    targets: Sequence[float]  # the main one, then those of the table
    cov: float
    undefined: UndefinedPolicy
    seed: int
    table_targets: Sequence[float] = ()  # none for no table
    table_values: Mapping[str, Sequence[float]] = field(default_factory=dict)

    def plan(self) -> tuple[SamplingRound, float]:
        simulation, targets = self.simulation(self.safety.start), self.targets
        loads, strengths = tails = simulation.rough_tails(targets)
        for target in targets:
            for figure, tail in zip(("load", "size"), tails, strict=True):
                if not abs(tail.level(target)) < 1e100:
                    raise unattainable(target, figure)
        pilot = simulation.pilot(tails, targets, self.cov)
        draws = draws_to_allow(pilot, self.cov, DIRECT_WORK)
        commonest = min(float(special.ndtr(special.ndtri(max(targets)) + 0.7)), CURVE_START)
        levels = [loads.levels(CURVE_START, min(targets)), strengths.levels(commonest, min(targets))]
        round_ = replace(SamplingRound.of(pilot, draws, self.cov, simulation.evaluations), levels=levels)
        return round_, float(simulation.sizing.size(strengths.level(targets[0])))

    def simulation(self, size: float) -> LoadAndSize:
        return LoadAndSize(self.safety, size, self.undefined, self.seed)

    def chunk(self, round_: SamplingRound, rough_size: float, index: int) -> Tally:
        simulation, rng = self.simulation(rough_size), random_stream(self.seed, index)
        curves = simulation.curves(*round_.levels)
        return round_.sampler.sample(simulation.model, self.undefined, rng, round_.draws_in(index), curves)

    def finish(self, round_: SamplingRound, rough_size: float, total: Tally) -> FactorOutcome:
        safety, curves, target = self.safety, _curves(round_, total, self.undefined), self.targets[0]
        cautions = undefined_cautions(
            self.simulation(rough_size).model, round_.sampler, total, self.undefined
        )
        designs = {each: _design(curves, each, safety.direction) for each in self.targets}
        load, size = designs[target]
        characteristic_size = safety.size_for(load.value)
        figures = factor_rows(safety, {}, [(target, load.value, size.value)])[0].figures
        if figures["resistance_factor"] is None:
            message = f"The characteristic resistance has no value at the design size of {size.value:.6g}."
            raise InputError(f"{message} Check it.", code="size_not_found", pointer="/resistance")
        validation = self._validate(characteristic_size, load, size)
        checks = (validation.random_load, validation.characteristic_size, validation.design_size)
        cov = max(each.cov for design in designs.values() for each in design)
        solved = [(each, designs[each][0].value, designs[each][1].value) for each in self.table_targets]
        return FactorOutcome(
            figures,
            factor_intervals(safety, load, size),
            _curve_points(curves[0]),
            validation,
            factor_rows(safety, self.table_values, solved) if solved else [],
            cov,
            round_.spent + total.evaluations + sum(check.evaluations for check in checks if check),
            [
                *safety.cautions(size.value, min(self.targets)),
                *cautions,
                *validation.cautions,
                *self._cautions(curves[0], cov),
            ],
        )

    def _validate(self, characteristic_size: float, load: Quantile, size: Quantile) -> Validation:
        safety, target, cautions = self.safety, self.targets[0], []
        strength = {name: value for name, value in safety.values.items() if name not in safety.load_inputs}
        # The main simulation has dealt with undefined points; a check at another size should not refuse anew.
        policy = "safe" if self.undefined == "error" else self.undefined
        random_load, unfactored, designed = (
            check_with(safety, fixed, policy, self.seed, max(self.cov, LEAST_CHECK_COV))
            for fixed in (
                {**strength, safety.size: characteristic_size},
                {safety.size: characteristic_size},
                {safety.size: size.value},
            )
        )
        assert unfactored
        assert designed
        if random_load and not _agrees(random_load.found, target, load.cov):
            message = (
                "With only the load random, the characteristic size fails with "
                f"{random_load.found.probability:.3g}, not {target:g}. Load and resistance share a variable, "
                "the limit state is not their difference, or the load has a cap or a step. The factors then "
                "hold only as a pair."
            )
            cautions.append(Caution("validation_failed", message))
        if not _agrees(designed.found, target, size.cov):
            message = (
                f"A separate simulation of the design size gives {designed.found.probability:.3g}, not "
                f"{target:g}. The probability may jump there, or not fall steadily with the size. Use "
                "/v1/reliability/design."
            )
            cautions.append(Caution("target_not_met", message))
        return Validation(random_load, unfactored, designed, cautions)

    def _cautions(self, loads: SampledCurve, cov: float) -> list[Caution]:
        cautions = []
        if cov > self.cov:
            message = f"The coefficient of variation is {cov:.3g}, above the target of {self.cov:g}."
            cautions.append(Caution("precision_not_reached", f"{message} See the intervals."))
        share = loads.tally.sums[TOTAL, loads.first + len(loads.levels)] / loads.tally.draws
        if share > NEGLIGIBLE * min(self.targets):
            message = (
                f"{self.safety.load_name} has no value on a share of {share:.3g}, which exceeds no level."
            )
            cautions.append(Caution("undefined_points", message))
        return cautions


def factor_progress(
    round_: SamplingRound, total: Tally, merged: int, targets: Sequence[float], undefined: UndefinedPolicy
) -> RunProgress:
    """Its estimate is of the design load. It needs no model, so the process that merges compiles none."""
    found = [curve.quantile(target) for target in targets for curve in _curves(round_, total, undefined)]
    cov = max(each.cov if each and each.hits >= LEAST_FAILURES else math.inf for each in found)
    refused, wanted, load = (
        undefined == "error" and undefined_matters(round_.sampler, total),
        round_.cov or 0,
        found[0],
    )
    return RunProgress(
        min(max(merged / round_.chunks, (wanted / max(cov, 1e-9)) ** 2), 1),
        refused or cov <= wanted,
        (load.value, load.lower, load.upper) if load else None,
    )


def check_with(
    safety: SafetyFormat, fixed: Mapping[str, float], undefined: UndefinedPolicy, seed: int, cov: float
) -> ProbabilityOutcome | None:
    """A short run of sampling with these variables fixed. None if no other is random."""
    model = safety.model.variant(fixed)
    return quick_check(model, undefined, seed, cov) if model.size else None


def _curves(
    round_: SamplingRound, total: Tally, undefined: UndefinedPolicy
) -> tuple[SampledCurve, SampledCurve]:
    loads, strengths = round_.levels
    return sampled_curves(loads, strengths, total, round_.sampler.estimator(undefined))


def _design(
    curves: tuple[SampledCurve, SampledCurve], target: float, direction: int
) -> tuple[Quantile, Quantile]:
    load, strength = (curve.quantile(target) for curve in curves)
    if not (load and strength):
        raise unattainable(target, "size" if load else "load")
    return load, as_size(strength, direction)


def _curve_points(curve: SampledCurve) -> list[tuple[float, SampledProbability]]:
    indices = np.unique(np.linspace(0, len(curve.levels) - 1, CURVE_POINTS).astype(int))
    return [(float(curve.levels[i]), found) for i in indices if (found := curve.exceedance(i)).probability]


def _agrees(check: SampledProbability, target: float, cov: float) -> bool:
    if check.cov is None:
        return False
    return abs(math.log(check.probability / target)) <= AGREEMENT * math.hypot(check.cov, cov)
