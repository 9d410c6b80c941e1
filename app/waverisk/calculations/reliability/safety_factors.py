"""A load factor and a strength factor that meet a target probability (Tsimopoulou 2010, chapter 4)."""

import math
from typing import Literal

import numpy as np
from scipy import special

from waverisk.calculations.framework.base import Model, Result, example
from waverisk.calculations.framework.chunked import ChunkedCalculation, Estimate, Progress, StoredArray
from waverisk.calculations.reliability import sampling
from waverisk.calculations.reliability.curves import CurvePoint
from waverisk.calculations.reliability.factor_tables import (
    FactorIntervals,
    FactorRow,
    FactorTableRequest,
    TargetProbability,
    factor_intervals,
    factor_rows,
)
from waverisk.calculations.reliability.load_and_size import LoadAndSize, as_size, sampled_curves, unattainable
from waverisk.calculations.reliability.safety_format import EXAMPLE_FORMAT, SafetyFormat, SafetyFormatRequest
from waverisk.calculations.reliability.sample_size import crude_samples
from waverisk.calculations.reliability.sampling import (
    DEFAULT_COV,
    DIRECT_WORK,
    SamplingCheck,
    SamplingPlan,
    StoredSampler,
    StoredTally,
    TargetCov,
)
from waverisk.engine.arrays import random_stream
from waverisk.engine.errors import Caution, InputError, json_pointer
from waverisk.engine.reliability.design.quantiles import Quantile, SampledCurve
from waverisk.engine.reliability.sampling.schedule import LEAST_FAILURES, schedule
from waverisk.engine.reliability.sampling.tally import TOTAL

CURVE_START = 0.995  # the probability at the first level of the load's curve
CURVE_POINTS = 60
LEAST_CHECK_COV = 0.01
AGREEMENT = 3.5  # standard errors within which a check confirms the target


class SafetyFactorsRequest(SafetyFormatRequest):
    """A model with its load, resistance and size, and the failure probability to meet."""

    model_config = example(
        **EXAMPLE_FORMAT,
        target_probability=0.002,
        table={"target_probabilities": [0.01, 0.001], "characteristic": {"Hs": [5, 5.8]}},
    )

    target_probability: TargetProbability
    target_cov: TargetCov = DEFAULT_COV
    """The coefficient of variation of the probability, at the design load and size of every target."""
    table: FactorTableRequest | None = None

    @property
    def targets(self) -> list[float]:
        return [self.target_probability, *(self.table.target_probabilities if self.table else [])]


class FactorValidation(Model):
    """Failure probabilities from separate simulations."""

    random_load: SamplingCheck | None
    """At the characteristic size, with only the load's variables random; null if it has none. It should be
    the target."""
    characteristic_size: SamplingCheck
    """With all else random: what the load factor achieves without a strength factor."""
    design_size: SamplingCheck
    """With all else random. It should be the target."""
    passed: bool
    """Whether both of those agree with the target, within sampling error."""


class SafetyFactorsResult(Result):
    kind: Literal["safety_factors"]
    target_probability: float
    design_load: float
    """Exceeded with the target probability."""
    characteristic_load: float
    load_factor: float
    """The design load over the characteristic load."""
    characteristic_size: float
    """At which the characteristic resistance equals the design load."""
    design_size: float
    """The fixed size that meets the target with all else random."""
    size_factor: float
    """The design size over the characteristic size."""
    resistance_factor: float
    """The ratio of the characteristic resistances at those two sizes. Use it or `size_factor`, not both."""
    intervals: FactorIntervals
    characteristic: dict[str, float]
    """The value taken for each variable but the size."""
    load_exceedance: list[CurvePoint]
    """By ascending load."""
    validation: FactorValidation
    table: list[FactorRow]
    """Empty unless asked for. The target probability changes fastest."""
    cov: float
    """The largest coefficient of variation of the probability, over both curves and all targets."""
    method: Literal["crude", "importance", "subset"]
    samples: int
    crude_samples_needed: float
    """By the rule n > 400·(1/p − 1), for crude sampling of the target to 5 %."""
    evaluations: int
    """The points looked at, with the pilot runs and the validation."""
    seed: int


class SafetyFactorsPlan(SamplingPlan):
    rough_size: float
    loads: StoredArray
    strengths: StoredArray


class SafetyFactors(
    ChunkedCalculation[SafetyFactorsRequest, SafetyFactorsPlan, StoredTally, SafetyFactorsResult]
):
    """The factors on load and strength that meet a target probability, and tables of them."""

    path = "/reliability/safety-factors"
    request_type = SafetyFactorsRequest
    plan_type = SafetyFactorsPlan
    tally_type = StoredTally
    result_type = SafetyFactorsResult

    def check(self, request: SafetyFactorsRequest) -> None:
        _simulation(request)

    def plan(self, request: SafetyFactorsRequest) -> SafetyFactorsPlan:
        simulation, targets = _simulation(request), request.targets
        tails = simulation.rough_tails(targets)
        for target in targets:
            for figure, tail in zip(("load", "size"), tails, strict=True):
                if not abs(tail.level(target)) < 1e100:
                    raise unattainable(target, figure)
        pilot = simulation.pilot(tails, targets, request.target_cov)
        draws = sampling.draws_to_allow(pilot, request.target_cov, DIRECT_WORK)
        chunks = schedule(pilot, draws, request.target_cov)
        commonest = min(float(special.ndtr(special.ndtri(max(targets)) + 0.7)), CURVE_START)
        return SafetyFactorsPlan(
            chunks=chunks.chunks,
            sampler=StoredSampler.of(pilot.sampler),
            draws=chunks.draws,
            chunk_draws=chunks.chunk_draws,
            work=int(draws) * pilot.cost,
            spent=simulation.evaluations,
            rough_size=float(simulation.sizing.size(tails[1].level(targets[0]))),
            loads=tails[0].levels(CURVE_START, min(targets)),
            strengths=tails[1].levels(commonest, min(targets)),
        )

    def chunk(self, request: SafetyFactorsRequest, plan: SafetyFactorsPlan, index: int) -> StoredTally:
        simulation = _simulation(request, plan.rough_size)
        tally = plan.sampler.load().sample(
            simulation.model,
            request.undefined,
            random_stream(request.seed, index),
            plan.schedule.draws_in(index),
            simulation.curves(plan.loads, plan.strengths),
        )
        return StoredTally.of(tally)

    def merge(self, total: StoredTally, part: StoredTally) -> StoredTally:
        return StoredTally.of(total.load() + part.load())

    def progress(
        self, request: SafetyFactorsRequest, plan: SafetyFactorsPlan, total: StoredTally, merged: int
    ) -> Progress:
        curves = _curves(request, plan, total)
        found = [curve.quantile(target) for target in request.targets for curve in curves]
        cov = max(each.cov if each and each.hits >= LEAST_FAILURES else math.inf for each in found)
        refused = request.undefined == "error" and sampling.undefined_matters(
            plan.sampler.load(), total.load()
        )
        load = found[0]
        return Progress(
            min(max(merged / plan.chunks, (request.target_cov / max(cov, 1e-9)) ** 2), 1),
            Estimate(quantity="design_load", value=load.value, lower=load.lower, upper=load.upper)
            if load
            else None,
            enough=refused or cov <= request.target_cov,
        )

    def finish(
        self, request: SafetyFactorsRequest, plan: SafetyFactorsPlan, total: StoredTally
    ) -> SafetyFactorsResult:
        simulation, curves = _simulation(request, plan.rough_size), _curves(request, plan, total)
        safety, sampler = simulation.safety, plan.sampler.load()
        cautions = sampling.undefined_cautions(simulation.model, sampler, total.load(), request.undefined)
        designs = {target: _design(curves, target, safety.direction) for target in request.targets}
        load, size = designs[request.target_probability]
        characteristic_size = safety.size_for(load.value)
        row = factor_rows(safety, {}, [(request.target_probability, load.value, size.value)])[0]
        if row.resistance_factor is None:
            message = f"The characteristic resistance has no value at the design size of {size.value:.6g}."
            raise InputError(f"{message} Check it.", code="size_not_found", pointer="/resistance")
        validation, doubts, checked = _validate(request, safety, characteristic_size, load, size)
        cov = max(each.cov for design in designs.values() for each in design)
        return SafetyFactorsResult(
            kind="safety_factors",
            warnings=[*safety.cautions(), *cautions, *doubts, *_cautions(request, curves[0], cov)],
            **row.model_dump(exclude={"characteristic"}),
            intervals=factor_intervals(safety, load, size),
            characteristic={name: value for name, value in safety.values.items() if name != request.size},
            load_exceedance=_curve_points(curves[0]),
            validation=validation,
            table=_table(request, safety, designs),
            cov=cov,
            method=sampler.method,
            samples=total.evaluations,
            crude_samples_needed=crude_samples(request.target_probability),
            evaluations=plan.spent + total.evaluations + checked,
            seed=request.seed,
        )

    def too_long(self, request: SafetyFactorsRequest, plan: SafetyFactorsPlan) -> str | None:
        return sampling.too_much_work(plan)


SAFETY_FACTORS = SafetyFactors()


def _simulation(request: SafetyFactorsRequest, size: float | None = None) -> LoadAndSize:
    safety = SafetyFormat(request)
    for name in request.table.characteristic if request.table else ():
        safety.require_variable(name, pointer := json_pointer("table", "characteristic", name))
        if name == request.size:
            raise InputError("The size is solved for, so a table cannot vary it.", pointer=pointer)
    return LoadAndSize(safety, size or safety.start)


def _curves(
    request: SafetyFactorsRequest, plan: SafetyFactorsPlan, total: StoredTally
) -> tuple[SampledCurve, SampledCurve]:
    estimator = plan.sampler.load().estimator(request.undefined)
    return sampled_curves(plan.loads, plan.strengths, total.load(), estimator)


def _design(
    curves: tuple[SampledCurve, SampledCurve], target: float, direction: int
) -> tuple[Quantile, Quantile]:
    load, strength = (curve.quantile(target) for curve in curves)
    if not (load and strength):
        raise unattainable(target, "size" if load else "load")
    return load, as_size(strength, direction)


def _table(
    request: SafetyFactorsRequest, safety: SafetyFormat, designs: dict[float, tuple[Quantile, Quantile]]
) -> list[FactorRow]:
    if not request.table:
        return []
    targets = request.table.target_probabilities or request.targets
    solved = [(target, designs[target][0].value, designs[target][1].value) for target in targets]
    return factor_rows(safety, request.table.characteristic, solved)


def _curve_points(curve: SampledCurve) -> list[CurvePoint]:
    indices = np.unique(np.linspace(0, len(curve.levels) - 1, CURVE_POINTS).astype(int))
    return [
        CurvePoint(value=curve.levels[i], probability=found.probability, lower=found.lower, upper=found.upper)
        for i in indices
        if (found := curve.exceedance(i)).probability
    ]


def _validate(
    request: SafetyFactorsRequest,
    safety: SafetyFormat,
    characteristic_size: float,
    load: Quantile,
    size: Quantile,
) -> tuple[FactorValidation, list[Caution], int]:
    strength = {name: value for name, value in safety.values.items() if name not in safety.load_inputs}
    # The main simulation has dealt with undefined points; a check at another size should not refuse anew.
    lenient = request.model_copy(update={"undefined": "safe"}) if request.undefined == "error" else request
    (random_load, _, first), (unfactored, _, second), (designed, _, third) = (
        sampling.check_by_sampling(
            lenient, request.model.with_constants(fixed), max(request.target_cov, LEAST_CHECK_COV)
        )
        for fixed in (
            {**strength, request.size: characteristic_size},
            {request.size: characteristic_size},
            {request.size: size.value},
        )
    )
    assert unfactored
    assert designed
    target, cautions = request.target_probability, []
    if random_load and not _agrees(random_load, target, load.cov):
        message = (
            f"With only the load random, the characteristic size fails with {random_load.probability:.3g}, "
            f"not {target:g}. Load and resistance share a variable, the limit state is not their difference, "
            "or the load has a cap or a step. The factors then hold only as a pair."
        )
        cautions.append(Caution("validation_failed", message))
    if not _agrees(designed, target, size.cov):
        message = (
            f"A separate simulation of the design size gives {designed.probability:.3g}, not {target:g}. The "
            "probability may jump there, or not fall steadily with the size. Use /v1/reliability/design."
        )
        cautions.append(Caution("target_not_met", message))
    validation = FactorValidation(
        random_load=random_load, characteristic_size=unfactored, design_size=designed, passed=not cautions
    )
    return validation, cautions, first + second + third


def _agrees(check: SamplingCheck, target: float, cov: float) -> bool:
    if check.cov is None:
        return False
    return abs(math.log(check.probability / target)) <= AGREEMENT * math.hypot(check.cov, cov)


def _cautions(request: SafetyFactorsRequest, loads: SampledCurve, cov: float) -> list[Caution]:
    cautions = []
    if cov > request.target_cov:
        message = f"The coefficient of variation is {cov:.3g}, above the target of {request.target_cov:g}."
        cautions.append(Caution("precision_not_reached", f"{message} See the intervals."))
    share = loads.tally.sums[TOTAL, loads.first + len(loads.levels)] / loads.tally.draws
    if share > sampling.NEGLIGIBLE * min(request.targets):
        message = f"{request.load} has no value on a share of {share:.3g}, which exceeds no level."
        cautions.append(Caution("undefined_points", message))
    return cautions
