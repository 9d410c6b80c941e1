"""One job in progress: which step comes next, and what each outcome means. No threads and no I/O.

It reaches the answer of `ChunkedCalculation.run` in whatever order the outcomes arrive.
"""

import heapq
import logging
import time
from collections import Counter, deque
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Literal

from pydantic import ValidationError

from waverisk.calculations.framework.chunked import AnyCalculation, Progress
from waverisk.calculations.framework.problems import invalid_fields, problem, problem_of
from waverisk.jobs.steps import Outcome, Step, versions_of

MAX_ATTEMPTS = 4
FIRST_WINDOW = 8
POSTPONE_SECONDS = 1.0
PACE_READINGS = 60
SEE_LOG = "The service's log has the details."

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Checkpoint:
    versions: str
    plan: str
    tally: str | None
    merged: int


@dataclass(frozen=True)
class Claim:
    id: str
    owner: str
    path: str
    request: str
    started: float | None = None
    percent: float = 0.0
    checkpoint: Checkpoint | None = None


class Run:
    def __init__(self, claim: Claim, calculation: AnyCalculation, step_timeout_seconds: float) -> None:
        self.id, self.owner, self.started = claim.id, claim.owner, claim.started
        self.versions = versions_of(calculation)
        self.progress = Progress(0.0)
        self.percent = 0.0
        self.ending: Outcome | None = None  # a result or a problem
        self.waiting: str | None = None
        self.unsaved = True
        self.stage = 0  # steps that were handed out in an earlier stage are no longer wanted
        self._calculation = calculation
        self._timeout = step_timeout_seconds
        self._request_text = claim.request
        self._plan_text = ""
        self._total: Any = None
        self._merged = 0
        self._paused_until = 0.0
        self._pace: deque[tuple[float, float]] = deque(maxlen=PACE_READINGS)
        self._enter("plan")
        with self._failing_the_job():
            self._resume(claim)

    def next_step(self, window: int) -> Step | None:
        """A step to hand out, at most `window` chunks ahead of the merged ones."""
        position = self._again[0] if self._again else self._fresh
        if self.ending or position >= self._horizon(window) or time.monotonic() < self._paused_until:
            return None
        if self._again:
            heapq.heappop(self._again)
        else:
            self._fresh += 1
        if not self.started:
            self.started, self.unsaved = time.time(), True
        kind = type(self._calculation)
        return Step(
            f"{kind.__module__}:{kind.__qualname__}",
            self.versions,
            self._action,
            self._request_text,
            self._plan_text,
            self._total.model_dump_json() if self._action == "finish" else "",
            position,
            self._timeout,
        )

    def accept(self, position: int, outcome: Outcome) -> None:
        self.unsaved = True
        self.waiting = outcome.text if outcome.kind == "postponed" else None
        if outcome.kind == "postponed":
            self._paused_until = time.monotonic() + POSTPONE_SECONDS
        elif outcome.kind == "crash":
            outcome = self._count_crash(position, outcome)
        if outcome.kind in ("postponed", "crash"):
            heapq.heappush(self._again, position)
            return
        self._crashes.pop(position, None)
        # A problem waits its turn too: the round may end before its chunk, or an earlier chunk may fail.
        self._arrived[position] = outcome
        with self._failing_the_job():
            while self._merged in self._arrived:
                self._apply(self._arrived.pop(self._merged))

    def checkpoint(self) -> Checkpoint | None:
        if not self._plan_text:
            return None
        tally = self._total.model_dump_json() if self._merged else None
        return Checkpoint(self.versions, self._plan_text, tally, self._merged)

    def expected_finish(self) -> float | None:
        """By the pace over the last calls, which follows the job's share of the workers."""
        if self.waiting or not self.progress.share:
            return None
        self._pace.append((time.monotonic(), self.progress.share))
        then, share = self._pace[0]
        left = self.progress.seconds_left(time.monotonic() - then, since=share)
        return None if left is None else time.time() + left

    def _resume(self, claim: Claim) -> None:
        try:
            self._request = self._calculation.request_type.model_validate_json(claim.request)
        except ValidationError as error:  # an earlier release accepted it
            self._end(Outcome("problem", invalid_fields(error.errors(), None).model_dump_json()))
            return
        if (stored := claim.checkpoint) and stored.versions == self.versions:
            self.percent = claim.percent
            self._begin_round(stored.plan, stored.merged)
            if stored.tally:
                self._total = self._calculation.tally_type.model_validate_json(stored.tally)
                self._assess()

    def _horizon(self, window: int) -> int:
        if self._action != "chunk" or self._crashes:  # a job that kills workers gets one at a time
            return self._merged + 1
        # The window opens gradually, as a round that ends early wastes all that was handed out.
        return min(int(self._plan.chunks), self._merged + min(window, FIRST_WINDOW + self._merged))

    def _count_crash(self, position: int, crash: Outcome) -> Outcome:
        self._crashes[position] += 1
        step = f"Chunk {position}" if self._action == "chunk" else f"The {self._action} step"
        log.warning("Job %s: %s crashed: %s.", self.id, step, crash.text)
        if self._crashes[position] < MAX_ATTEMPTS:
            return crash
        detail = f"{step} crashed {MAX_ATTEMPTS} times; the last time {crash.text}. {SEE_LOG}"
        return Outcome("problem", problem(500, detail, code="job_crashed").model_dump_json())

    def _apply(self, outcome: Outcome) -> None:
        if outcome.kind == "plan":
            self._begin_round(outcome.text, 0)
        elif outcome.kind == "tally":
            part = self._calculation.tally_type.model_validate_json(outcome.text)
            self._total = self._calculation.merge(self._total, part) if self._merged else part
            self._merged += 1
            self._assess()
        else:
            self._end(outcome)

    def _begin_round(self, plan: str, merged: int) -> None:
        self._plan = self._calculation.plan_type.model_validate_json(plan)
        self._plan_text, self._merged = plan, merged
        self._enter("chunk")

    def _assess(self) -> None:
        self.progress = self._calculation.progress(self._request, self._plan, self._total, self._merged)
        # Callers see a figure that never falls, and 100 only with the result.
        self.percent = max(self.percent, min(round(100 * float(self.progress.share), 2), 99.99))
        if self.progress.enough or self._merged == self._plan.chunks:
            self._enter("finish")

    def _enter(self, action: Literal["plan", "chunk", "finish"]) -> None:
        self.stage += 1
        self._action = action
        self._fresh = self._merged  # the first position that has not been handed out
        self._again: list[int] = []
        self._arrived: dict[int, Outcome] = {}
        self._crashes: Counter[int] = Counter()

    def _end(self, ending: Outcome) -> None:
        self.ending = ending
        self._enter("finish")

    @contextmanager
    def _failing_the_job(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            if not (document := problem_of(error)):
                log.exception("Job %s failed.", self.id)
                document = problem(500, f"This is a fault in waverisk. {SEE_LOG}")
            self._end(Outcome("problem", document.model_dump_json()))
