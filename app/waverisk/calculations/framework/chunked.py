"""A long calculation is plan → chunks → merge, whether a route, a job or the command line runs it."""

import base64
import io
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, Generic, TypeVar

import numpy as np
from pydantic import BaseModel, ConfigDict, PlainSerializer, PlainValidator

from waverisk.calculations.framework.base import Model, Result
from waverisk.calculations.framework.screening import screen_request
from waverisk.engine.arrays import Floats, floats
from waverisk.engine.errors import InputError


def _pack(array: Floats) -> str:
    buffer = io.BytesIO()
    np.save(buffer, array, allow_pickle=False)
    return base64.b64encode(buffer.getvalue()).decode()


def _unpack(value: object) -> Floats:
    if isinstance(value, str):
        value = np.load(io.BytesIO(base64.b64decode(value)), allow_pickle=False)
    return floats(value)


StoredArray = Annotated[Floats, PlainValidator(_unpack), PlainSerializer(_pack, when_used="json")]


class Stored(BaseModel):
    """Working state that a job keeps as JSON and reads back to the last bit."""

    model_config = ConfigDict(frozen=True, extra="forbid", ser_json_inf_nan="constants")


class Plan(Stored):
    """One round of work. Subclasses add whatever its chunks share."""

    chunks: int
    """At least one. The round ends earlier if its progress says that there is enough."""


class Estimate(Model):
    """The answer so far."""

    quantity: str
    """The name of the figure in the result."""
    value: float
    """In the unit of that figure."""
    lower: float | None
    """Of the 95 % interval; null while there is none."""
    upper: float | None
    """The upper end of that interval."""


@dataclass(frozen=True)
class Progress:
    share: float  # of the whole calculation, 0 to 1
    estimate: Estimate | None = None
    enough: bool = False  # end the round here, and ignore any later chunks

    def seconds_left(self, elapsed: float, since: float = 0.0) -> float | None:
        """At the pace of the `elapsed` seconds since the share was `since`. None if too slow to tell."""
        gained = self.share - since
        return elapsed * max(1 - self.share, 0) / gained if gained > 1e-7 else None


RequestT = TypeVar("RequestT", bound=BaseModel)
PlanT = TypeVar("PlanT", bound=Plan)
TallyT = TypeVar("TallyT", bound=Stored)
ResultT = TypeVar("ResultT", bound=Result)


class ChunkedCalculation(ABC, Generic[RequestT, PlanT, TallyT, ResultT]):
    """Every method is a pure function of its arguments, and tallies are merged in index order.

    So the answer depends on the request alone: not on workers, restarts, or direct route against job.
    A plan, a chunk and a finish each take a second or so at most, and a tally stays small.
    Whoever calls these methods passes the request that `screen_request` gives.
    """

    path: ClassVar[str]  # of the direct route, after /v1
    version: ClassVar[int] = 1  # raise it when a stored plan or tally would no longer mix with new ones
    request_type: type[RequestT]
    plan_type: type[PlanT]
    tally_type: type[TallyT]
    result_type: type[ResultT]

    @abstractmethod
    def check(self, request: RequestT) -> None:
        """Refuse, quickly, what can be refused without running. `plan` refuses the same."""

    @abstractmethod
    def plan(self, request: RequestT) -> PlanT: ...

    @abstractmethod
    def chunk(self, request: RequestT, plan: PlanT, index: int) -> TallyT: ...

    @abstractmethod
    def merge(self, total: TallyT, part: TallyT) -> TallyT: ...

    @abstractmethod
    def finish(self, request: RequestT, plan: PlanT, total: TallyT) -> ResultT | PlanT:
        """The result, or the plan of a further round, which starts from an empty tally."""

    @abstractmethod
    def too_long(self, request: RequestT, plan: PlanT) -> str | None:
        """Why this round is more than the direct route takes on, if it is."""

    def progress(self, request: RequestT, plan: PlanT, total: TallyT, merged: int) -> Progress:
        return Progress(merged / plan.chunks)

    def run(
        self, request: RequestT, *, direct: bool = False, report: Callable[[Progress], None] | None = None
    ) -> ResultT:
        """Do all the work here and now. With `direct`, refuse what belongs in a job."""
        screening = screen_request(request)
        with screening.explaining_refusals():
            return screening.checked(self._run(screening.request, direct, report))

    def _run(self, request: RequestT, direct: bool, report: Callable[[Progress], None] | None) -> ResultT:
        step: ResultT | PlanT = self.plan(request)
        while not isinstance(step, Result):
            if direct and (reason := self.too_long(request, step)):
                raise InputError(
                    f"{reason} Post the same request to /v1/jobs{self.path}.",
                    code="too_long_for_direct_route",
                )
            step = self.finish(request, step, self._run_round(request, step, report))
        return step

    def _run_round(self, request: RequestT, plan: PlanT, report: Callable[[Progress], None] | None) -> TallyT:
        total = self.chunk(request, plan, 0)
        merged = 1
        while True:
            progress = self.progress(request, plan, total, merged)
            if report:
                report(progress)
            if progress.enough or merged == plan.chunks:
                return total
            total = self.merge(total, self.chunk(request, plan, merged))
            merged += 1


AnyCalculation = ChunkedCalculation[Any, Any, Any, Any]
