"""Sobol indices: the share of an output's variance that each variable causes."""

from typing import Any, Literal

from pydantic import Field

from waverisk.calculations.framework.base import Model, Request, Result, Seed, example
from waverisk.calculations.framework.chunked import ChunkedCalculation, Plan, Progress, Stored, StoredArray
from waverisk.calculations.inputs.reliability_model import EXAMPLE_MODEL, ReliabilityModel, compile_model
from waverisk.calculations.inputs.sampling import UsedSeed
from waverisk.calculations.inputs.variables import Name
from waverisk.engine.reliability.sampling.schedule import DIRECT_WORK, MAX_SAMPLES
from waverisk.engine.reliability.sensitivity.estimates import SobolIndices, SobolSums, sobol_progress
from waverisk.engine.reliability.sensitivity.sobol import SobolRound, SobolRun


class SobolRequest(Request):
    """A model, and the quantity whose variance is to be shared out."""

    model_config = example(model={**EXAMPLE_MODEL, "correlations": []}, output="run_up")

    model: ReliabilityModel
    """The random variables and the formulas."""
    output: Name | None = None
    """A definition or a variable. By default it is the limit state."""
    target_error: float = Field(0.005, ge=1e-5, le=0.2)
    """Stop when every 95 % interval reaches no further than this either side of its index."""
    max_evaluations: int | None = Field(None, ge=1, le=MAX_SAMPLES)
    """Of the output. By default, as many as take a few seconds."""
    seed: Seed = 0


class IndexInterval(Model):
    lower: float
    """The lower end of the 95 % interval, 0 to 1."""
    upper: float
    """Its upper end."""


class SobolShares(Model):
    first_order: float
    """The share of the output's variance, 0 to 1, that would go on average if this were known."""
    total: float
    """The share that would be left on average if all else were known. It includes the interactions."""
    first_order_interval: IndexInterval
    """From sampling error."""
    total_interval: IndexInterval
    """From sampling error."""


class VariableIndices(SobolShares):
    given: list[str]
    """Empty for an independent variable. Else the indices are of the part that these variables leave open."""


class GroupIndices(SobolShares):
    variables: list[str]
    """They depend on one another, and on no other variable."""


class SobolResult(Result):
    kind: Literal["sensitivity"]
    output: str | None
    """As in the request; null for the limit state."""
    indices: dict[str, VariableIndices]
    """By random variable."""
    groups: list[GroupIndices]
    """Of each set of dependent variables as a whole. These do not change with the order of the variables."""
    mean: float
    """Of the output, in its own unit."""
    std: float
    """Its standard deviation."""
    evaluations: int
    """Of the output."""
    seed: UsedSeed


class SobolPlan(Plan):
    round: SobolRound


class SobolTally(Stored):
    replicates: int
    parts: StoredArray
    moments: StoredArray

    def load(self) -> SobolSums:
        return SobolSums(**dict(self))


class Sobol(ChunkedCalculation[SobolRequest, SobolPlan, SobolTally, SobolResult]):
    """Sobol's first-order and total indices of the limit state or a definition, with intervals."""

    path = "/reliability/sensitivity"
    request_type = SobolRequest
    plan_type = SobolPlan
    tally_type = SobolTally
    result_type = SobolResult

    def check(self, request: SobolRequest) -> None:
        self.plan(request)

    def plan(self, request: SobolRequest) -> SobolPlan:
        round_ = _run(request).plan(request.max_evaluations)
        return SobolPlan(chunks=round_.chunks, round=round_)

    def chunk(self, request: SobolRequest, plan: SobolPlan, index: int) -> SobolTally:
        return SobolTally(**vars(_run(request).chunk(plan.round, index)))

    def merge(self, total: SobolTally, part: SobolTally) -> SobolTally:
        return SobolTally(**vars(total.load() + part.load()))

    def progress(self, request: SobolRequest, plan: SobolPlan, total: SobolTally, merged: int) -> Progress:
        progress = sobol_progress(total.load(), merged, plan.chunks, request.target_error)
        return Progress(progress.share, enough=progress.enough)

    def finish(self, request: SobolRequest, plan: SobolPlan, total: SobolTally) -> SobolResult:
        found = _run(request).finish(plan.round, total.load(), request.target_error)
        return SobolResult(
            kind="sensitivity",
            warnings=found.cautions,
            output=request.output,
            indices={
                name: VariableIndices(**_shares(each), given=found.given[name])
                for name, each in found.variables.items()
            },
            groups=[GroupIndices(**_shares(each), variables=names) for names, each in found.groups],
            mean=found.mean,
            std=found.std,
            evaluations=found.evaluations,
            seed=request.seed,
        )

    def too_long(self, request: SobolRequest, plan: SobolPlan) -> str | None:
        if (ratio := plan.round.work / DIRECT_WORK) > 1:
            return f"This is up to {ratio:,.1f} times what the direct route samples."
        return None


SOBOL = Sobol()


def _run(request: SobolRequest) -> SobolRun:
    return SobolRun(compile_model(request.model), request.output, request.seed)


def _shares(indices: SobolIndices) -> dict[str, Any]:
    shares: dict[str, Any] = {}
    for name, (value, lower, upper) in vars(indices).items():
        shares |= {name: value, f"{name}_interval": IndexInterval(lower=lower, upper=upper)}
    return shares
