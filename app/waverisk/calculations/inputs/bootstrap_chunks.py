"""The chunks that the bootstrap and design heights share: simulated records, each fitted again."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import Field

from waverisk.calculations.framework.chunked import (
    ChunkedCalculation,
    Plan,
    RequestT,
    ResultT,
    Stored,
    StoredArray,
)
from waverisk.calculations.inputs.fit_options import estimated
from waverisk.engine.arrays import Floats, random_stream
from waverisk.engine.errors import InputError
from waverisk.engine.extremes.fit import Fit
from waverisk.engine.extremes.inference.bootstrap import seconds_per_refit, simulate_refits

Replicates = Annotated[int, Field(ge=100, le=1_000_000)]
USUAL_REPLICATES = 10_000
CHUNK_SECONDS = 0.5
DIRECT_SECONDS = 20
JOB_SECONDS = 20_000


@dataclass(frozen=True)
class Simulation:
    fit: Fit  # its parameters may still be missing
    replicates: int  # 0 when the request needs none
    seed: int
    measurement_cov: float = 0.0


class RefitPlan(Plan):
    parameters: dict[str, float]
    chunk_replicates: int
    seconds: float


class Refits(Stored):
    parameters: dict[str, StoredArray]


class RefittingCalculation(ChunkedCalculation[RequestT, RefitPlan, Refits, ResultT]):
    plan_type = RefitPlan
    tally_type = Refits

    @abstractmethod
    def simulation(self, request: RequestT) -> Simulation:
        """Refuses what can be refused without estimating."""

    @abstractmethod
    def conclude(self, request: RequestT, fit: Fit, refits: dict[str, Floats], failed: int) -> ResultT: ...

    def check(self, request: RequestT) -> None:
        _seconds(self.simulation(request))

    def plan(self, request: RequestT) -> RefitPlan:
        simulation = self.simulation(request)
        seconds = _seconds(simulation)
        each = max(1, int(CHUNK_SECONDS / seconds_per_refit(simulation.fit)))
        return RefitPlan(
            chunks=max(1, -(-simulation.replicates // each)),
            parameters=estimated(simulation.fit).parameters,
            chunk_replicates=each,
            seconds=seconds,
        )

    def chunk(self, request: RequestT, plan: RefitPlan, index: int) -> Refits:
        simulation = self.simulation(request)
        count = min(plan.chunk_replicates, simulation.replicates - index * plan.chunk_replicates)
        if not count:
            return Refits(parameters={})
        fit, rng = estimated(simulation.fit, plan.parameters), random_stream(simulation.seed, index)
        return Refits(parameters=simulate_refits(fit, count, rng, simulation.measurement_cov))

    def merge(self, total: Refits, part: Refits) -> Refits:
        return Refits(
            parameters={n: np.concatenate([p, part.parameters[n]]) for n, p in total.parameters.items()}
        )

    def finish(self, request: RequestT, plan: RefitPlan, total: Refits) -> ResultT:
        simulation = self.simulation(request)
        failed = simulation.replicates - min(map(len, total.parameters.values()), default=0)
        if failed > simulation.replicates / 2:
            raise InputError(
                f"{failed:,} of {simulation.replicates:,} simulated records could not be fitted. Lower the "
                "measurement error, use more values, or choose another distribution.",
                code="refits_failed",
            )
        return self.conclude(request, estimated(simulation.fit, plan.parameters), total.parameters, failed)

    def too_long(self, request: RequestT, plan: RefitPlan) -> str | None:
        if plan.seconds <= DIRECT_SECONDS:
            return None
        most = int(self.simulation(request).replicates * DIRECT_SECONDS / plan.seconds)
        return f"The direct route refits a sample like this at most {most:,} times."


def _seconds(simulation: Simulation) -> float:
    each = seconds_per_refit(simulation.fit)
    if each * simulation.replicates > JOB_SECONDS:
        raise InputError(
            f"A sample like this is refitted at most {int(JOB_SECONDS / each):,} times. Lower replicates.",
            code="too_much_work",
        )
    return each * simulation.replicates
