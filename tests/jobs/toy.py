"""A calculation whose answer shows the order of its chunks, and which misbehaves on request."""

import os
import signal
import time
from pathlib import Path
from typing import Literal

from waverisk.calculations.framework.base import Request, Result
from waverisk.calculations.framework.chunked import ChunkedCalculation, Estimate, Plan, Progress, Stored
from waverisk.engine.errors import InputError


class ToyRequest(Request):
    chunks: int = 3
    rounds: int = 1
    enough_after: int | None = None
    seed: int = 0
    seconds: float = 0.0
    faults: dict[int, Literal["refuse", "raise", "die", "hang", "print"]] = {}  # noqa: RUF012
    diary: str | None = None  # a file that gets the process id and the seed of each chunk


class ToyPlan(Plan):
    earlier: list[int]
    rounds_left: int


class ToyTally(Stored):
    indices: list[int]


class ToyResult(Result):
    kind: Literal["toy"]
    indices: list[int]
    seed: int


class Toy(ChunkedCalculation):
    path = "/toy"
    request_type, plan_type, tally_type, result_type = ToyRequest, ToyPlan, ToyTally, ToyResult

    def check(self, request):
        if request.chunks < 1:
            raise InputError("Give at least one chunk.", pointer="/chunks")

    def plan(self, request):
        self.check(request)
        return ToyPlan(chunks=request.chunks, earlier=[], rounds_left=request.rounds - 1)

    def chunk(self, request, plan, index):
        if request.diary:
            with Path(request.diary).open("a") as diary:
                print(os.getpid(), request.seed, file=diary)
        time.sleep(request.seconds)
        match request.faults.get(index):
            case "refuse":
                raise InputError(f"Chunk {index} has no answer.", code="toy_refusal")
            case "raise":
                raise ZeroDivisionError
            case "die":
                os.kill(os.getpid(), signal.SIGKILL)
            case "hang":
                time.sleep(3600)
            case "print":
                print("noise", flush=True)
        return ToyTally(indices=[index])

    def merge(self, total, part):
        return ToyTally(indices=total.indices + part.indices)

    def progress(self, request, plan, total, merged):
        estimate = Estimate(quantity="chunks", value=merged, lower=merged - 1, upper=merged + 1)
        return Progress(merged / plan.chunks, estimate, enough=merged == request.enough_after)

    def finish(self, request, plan, total):
        indices = plan.earlier + total.indices
        if plan.rounds_left:
            return ToyPlan(chunks=request.chunks, earlier=indices, rounds_left=plan.rounds_left - 1)
        return ToyResult(kind="toy", indices=indices, seed=request.seed, warnings=[])

    def too_long(self, request, plan):
        return None
