"""A load factor and a strength factor that meet a target probability (Tsimopoulou 2010, chapter 4)."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from waverisk.calculations.framework.base import Model, Request, Result, example
from waverisk.calculations.framework.chunked import ChunkedCalculation, Plan, Progress, Stored
from waverisk.calculations.inputs.engine_state import Kept
from waverisk.calculations.inputs.safety_format import EXAMPLE_FORMAT, FactorFigures, SafetyFormatRequest
from waverisk.calculations.inputs.sampling import SamplingCheck, TargetCov, UsedMethod, UsedSeed, job_progress
from waverisk.calculations.inputs.variables import Name, Value
from waverisk.calculations.reliability.curves import CurvePoint
from waverisk.engine.errors import InputError, json_pointer
from waverisk.engine.reliability.design.factor_run import FactorRun, Validation, factor_progress
from waverisk.engine.reliability.sampling.schedule import DEFAULT_COV, SamplingRound, crude_samples
from waverisk.engine.reliability.sampling.tally import Tally

MAX_ROWS = 2000

TargetProbability = Annotated[float, Field(ge=1e-15, le=0.9)]


class FactorTableRequest(Request):
    """A row for each combination of these, all from the same simulation."""

    target_probabilities: list[TargetProbability] = Field(default_factory=list, max_length=20)
    """By default, the request's own."""
    characteristic: dict[Name, Annotated[list[Value], Field(min_length=1, max_length=200)]] = Field(
        default_factory=dict, max_length=5
    )
    """The characteristic values to try, by variable."""

    @model_validator(mode="after")
    def _small_enough(self) -> Self:
        rows = math.prod(map(len, self.characteristic.values())) * (len(self.target_probabilities) or 1)
        if rows > MAX_ROWS:
            raise InputError(f"The table would have {rows:,} rows. Keep it to {MAX_ROWS:,}.")
        return self


class SafetyFactorsRequest(SafetyFormatRequest):
    """A model with its load, resistance and size, and the failure probability to meet."""

    model_config = example(
        **EXAMPLE_FORMAT,
        target_probability=0.002,
        table={"target_probabilities": [0.01, 0.001], "characteristic": {"Hs": [5, 5.8]}},
    )

    target_probability: TargetProbability
    """Of failure in what the model describes: one year, or one event if it has `events_per_year`."""
    target_cov: TargetCov = DEFAULT_COV
    """The coefficient of variation of the probability, at the design load and size of every target."""
    table: FactorTableRequest | None = None
    """Further targets and characteristic values to give the factors for."""

    @property
    def targets(self) -> list[float]:
        return [self.target_probability, *(self.table.target_probabilities if self.table else [])]


class FactorRow(Model):
    """A figure is null where the characteristic load is not positive, or no size resists the design load."""

    target_probability: float
    """Of failure."""
    characteristic: dict[str, float]
    """The values that the table varies, each in its own unit."""
    design_load: float
    """Exceeded with the target probability, in the unit of the load."""
    characteristic_load: float | None
    """The load at the characteristic values, in its own unit."""
    load_factor: float | None
    """The design load over the characteristic load."""
    characteristic_size: float | None
    """At which the characteristic resistance equals the design load, in the unit of the size."""
    design_size: float
    """The fixed size that meets the target with all else random, in its own unit."""
    size_factor: float | None
    """The design size over the characteristic size."""
    resistance_factor: float | None
    """The ratio of the characteristic resistances at those two sizes."""


class FactorInterval(Model):
    lower: float | None
    """In the unit of the figure; null where the figure does not exist at that end."""
    upper: float | None
    """Likewise."""


FigureInterval = Annotated[FactorInterval, Field(description="Of the result's figure of this name.")]


class FactorIntervals(Model):
    """95 % intervals, from sampling error alone."""

    design_load: FigureInterval
    load_factor: FigureInterval
    characteristic_size: FigureInterval
    design_size: FigureInterval
    size_factor: FigureInterval
    resistance_factor: FigureInterval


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

    @classmethod
    def of(cls, found: Validation) -> Self:
        return cls(
            random_load=SamplingCheck.of(found.random_load) if found.random_load else None,
            characteristic_size=SamplingCheck.of(found.characteristic_size),
            design_size=SamplingCheck.of(found.design_size),
            passed=not found.cautions,
        )


class SafetyFactorsResult(FactorFigures, Result):
    kind: Literal["safety_factors"]
    target_probability: float
    """Of failure, as in the request."""
    design_load: float
    """Exceeded with the target probability, in the unit of the load."""
    design_size: float
    """The fixed size that meets the target with all else random, in its own unit."""
    resistance_factor: float
    """The ratio of the characteristic resistances at the two sizes. Use it or `size_factor`, not both."""
    intervals: FactorIntervals
    """Of these figures."""
    characteristic: dict[str, float]
    """The value taken for each variable but the size, in its own unit."""
    load_exceedance: list[CurvePoint]
    """By ascending load."""
    validation: FactorValidation
    """Whether the factors achieve the target."""
    table: list[FactorRow]
    """Empty unless asked for. The target probability changes fastest."""
    cov: float
    """The largest coefficient of variation of the probability, over both curves and all targets."""
    method: UsedMethod
    samples: int
    """The points behind the two curves."""
    crude_samples_needed: float
    """By the rule n > 400·(1/p − 1), for crude sampling of the target to 5 %."""
    evaluations: int
    """The points looked at, with the pilot runs and the validation."""
    seed: UsedSeed


class SafetyFactorsPlan(Plan):
    round: Kept[SamplingRound]
    rough_size: float


class SafetyFactorsTally(Stored):
    tally: Kept[Tally]


class SafetyFactors(
    ChunkedCalculation[SafetyFactorsRequest, SafetyFactorsPlan, SafetyFactorsTally, SafetyFactorsResult]
):
    """The factors on load and strength that meet a target probability, and tables of them."""

    path = "/reliability/safety-factors"
    version = 2
    request_type = SafetyFactorsRequest
    plan_type = SafetyFactorsPlan
    tally_type = SafetyFactorsTally
    result_type = SafetyFactorsResult

    def check(self, request: SafetyFactorsRequest) -> None:
        run = _run(request)
        run.simulation(run.safety.start)

    def plan(self, request: SafetyFactorsRequest) -> SafetyFactorsPlan:
        round_, rough_size = _run(request).plan()
        return SafetyFactorsPlan(chunks=round_.chunks, round=round_, rough_size=rough_size)

    def chunk(self, request: SafetyFactorsRequest, plan: SafetyFactorsPlan, index: int) -> SafetyFactorsTally:
        return SafetyFactorsTally(tally=_run(request).chunk(plan.round, plan.rough_size, index))

    def merge(self, total: SafetyFactorsTally, part: SafetyFactorsTally) -> SafetyFactorsTally:
        return SafetyFactorsTally(tally=total.tally + part.tally)

    def progress(
        self, request: SafetyFactorsRequest, plan: SafetyFactorsPlan, total: SafetyFactorsTally, merged: int
    ) -> Progress:
        progress = factor_progress(plan.round, total.tally, merged, request.targets, request.undefined)
        return job_progress(progress, "design_load")

    def finish(
        self, request: SafetyFactorsRequest, plan: SafetyFactorsPlan, total: SafetyFactorsTally
    ) -> SafetyFactorsResult:
        run = _run(request)
        found = run.finish(plan.round, plan.rough_size, total.tally)
        return SafetyFactorsResult.model_validate(
            {
                "kind": "safety_factors",
                "warnings": found.cautions,
                "target_probability": request.target_probability,
                **found.figures,
                "intervals": {name: {"lower": a, "upper": b} for name, (a, b) in found.intervals.items()},
                "characteristic": {n: value for n, value in run.safety.values.items() if n != request.size},
                "load_exceedance": [{"value": load, **vars(each)} for load, each in found.load_exceedance],
                "validation": FactorValidation.of(found.validation),
                "table": [{**vars(row), **row.figures} for row in found.table],
                "cov": found.cov,
                "method": plan.round.sampler.method,
                "samples": total.tally.evaluations,
                "crude_samples_needed": crude_samples(request.target_probability),
                "evaluations": found.evaluations,
                "seed": request.seed,
            }
        )

    def too_long(self, request: SafetyFactorsRequest, plan: SafetyFactorsPlan) -> str | None:
        return plan.round.too_long


SAFETY_FACTORS = SafetyFactors()


def _run(request: SafetyFactorsRequest) -> FactorRun:
    safety, table = request.safety_format(), request.table
    for name in table.characteristic if table else ():
        safety.require_variable(name, pointer := json_pointer("table", "characteristic", name))
        if name == request.size:
            raise InputError("The size is solved for, so a table cannot vary it.", pointer=pointer)
    rows = (table.target_probabilities or request.targets, table.characteristic) if table else ((), {})
    return FactorRun(safety, request.targets, request.target_cov, request.undefined, request.seed, *rows)
