"""The thread that hands out steps fairly, merges their outcomes and keeps the database up to date."""

import itertools
import logging
import threading
import time
from collections.abc import Iterable
from concurrent.futures import Future
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import NamedTuple

from waverisk.calculations.framework.chunked import AnyCalculation
from waverisk.jobs.database import DatabaseUnavailableError
from waverisk.jobs.leases import Leases
from waverisk.jobs.metrics import JobMetrics
from waverisk.jobs.run import Run
from waverisk.jobs.steps import Outcome, Workers
from waverisk.jobs.store import JobStore

SAVE_SECONDS = 0.5
SWEEP_SECONDS = 60
CLAIMS_AT_ONCE = 16
STEPS_PER_WORKER = 2  # one running and one ready, so that no worker waits for this thread
WINDOW_PER_WORKER = 8  # how far the others may run ahead of a slow chunk

log = logging.getLogger(__name__)


class Handout(NamedTuple):
    run: Run
    stage: int
    position: int
    since: float


class Runner:
    def __init__(
        self,
        calculations: Iterable[AnyCalculation],
        workers: Workers,
        store: JobStore,
        leases: Leases,
        metrics: JobMetrics,
        step_timeout_seconds: float,
    ) -> None:
        self._calculations = {calculation.path: calculation for calculation in calculations}
        self._workers, self._store, self._leases, self._metrics = workers, store, leases, metrics
        self._step_timeout = step_timeout_seconds
        self._runs: dict[str, Run] = {}
        self._in_flight: dict[Future[Outcome], Handout] = {}
        self._inbox: SimpleQueue[Future[Outcome] | None] = SimpleQueue()  # None asks for a sync
        self._turns = itertools.count(1)
        self._job_turn: dict[str, int] = {}
        self._owner_turn: dict[str, int] = {}
        self._next_sync = self._next_sweep = 0.0
        self._stopping = False
        self._thread = threading.Thread(target=self._work, name="waverisk-runner", daemon=True)
        metrics.workers.set_function(lambda: workers.count)
        metrics.in_flight.set_function(lambda: len(self._in_flight))

    def start(self) -> None:
        self._thread.start()

    def wake(self) -> None:
        """Look at the database now: a job has come or gone."""
        self._inbox.put(None)

    def stop(self) -> None:
        """Store how far each job has come, and leave it free for the next runner."""
        self._stopping = True
        self.wake()
        self._thread.join()

    def _work(self) -> None:
        while not self._stopping:
            try:
                self._collect()
                self._hand_out()
                if time.monotonic() >= self._next_sync:
                    self._sync()
                    self._hand_out()
            except Exception:
                log.exception("The job runner starts again from what is stored.")
                self._forget(list(self._runs))
                time.sleep(SAVE_SECONDS)
        with suppress(DatabaseUnavailableError):
            self._save(release=True)

    def _collect(self) -> None:
        with suppress(Empty):
            arrivals = [self._inbox.get(timeout=max(self._next_sync - time.monotonic(), 0))]
            arrivals += [self._inbox.get() for _ in range(self._inbox.qsize())]
            for future in arrivals:
                if future is None:
                    self._next_sync = 0
                elif handout := self._in_flight.pop(future, None):
                    self._accept(handout, _outcome(future))

    def _accept(self, handout: Handout, outcome: Outcome) -> None:
        self._metrics.steps.labels(outcome.kind).observe(time.monotonic() - handout.since)
        handout.run.accept(handout.position, outcome)
        if handout.run.stage != handout.stage:
            self._abandon_unwanted()
        if handout.run.ending:
            self._next_sync = 0

    def _hand_out(self) -> None:
        """Callers take turns, and so do the jobs of each. A new job goes first."""
        count = self._workers.count
        ready = list(self._runs.values())
        while ready and len(self._in_flight) < STEPS_PER_WORKER * count:
            run = min(ready, key=lambda r: (self._owner_turn.get(r.owner, 0), self._job_turn.get(r.id, 0)))
            if not (step := run.next_step(WINDOW_PER_WORKER * count)):
                ready.remove(run)
                continue
            self._owner_turn[run.owner] = self._job_turn[run.id] = next(self._turns)
            future = self._workers.submit(step)
            self._in_flight[future] = Handout(run, run.stage, step.position, time.monotonic())
            future.add_done_callback(self._inbox.put)

    def _sync(self) -> None:
        """While the database is away the work goes on in memory, to be stored when it is back."""
        start = time.monotonic()
        with suppress(DatabaseUnavailableError):
            if start >= self._next_sweep:  # first, as it may be what frees a full disk
                self._next_sweep = start + min(SWEEP_SECONDS, self._store.retention_seconds)
                self._store.remove_expired()
            if self._workers.count:
                self._save()
                self._claim()
            else:  # another replica may have workers
                self._save(release=True)
                self._leases.explain_wait(self._workers.absence)
            for status, count in self._store.count_unfinished().items():
                self._metrics.unfinished.labels(status).set(count)
        # Large tallies and slow disks get fewer checkpoints, not most of this thread's time.
        pause = min(max(SAVE_SECONDS, 5 * (time.monotonic() - start)), self._leases.seconds / 4)
        self._next_sync = time.monotonic() + pause

    def _save(self, *, release: bool = False) -> None:
        if not (runs := list(self._runs.values())):
            return
        held = self._leases.save(runs, release=release)
        for run in runs:
            if run.ending and run.id in held:
                self._metrics.ended.labels("successful" if run.ending.kind == "result" else "failed").inc()
        self._forget([run.id for run in runs if release or run.ending or run.id not in held])

    def _claim(self) -> None:
        claims = self._leases.claim(list(self._calculations), CLAIMS_AT_ONCE)
        for claim in claims:
            if claim.id not in self._runs:
                self._runs[claim.id] = Run(claim, self._calculations[claim.path], self._step_timeout)
        if len(claims) == CLAIMS_AT_ONCE:
            self.wake()

    def _forget(self, ids: list[str]) -> None:
        for job_id in ids:
            del self._runs[job_id]
            self._job_turn.pop(job_id, None)
        self._abandon_unwanted()

    def _abandon_unwanted(self) -> None:
        for future, handout in list(self._in_flight.items()):
            if handout.run.id not in self._runs or handout.run.stage != handout.stage:
                del self._in_flight[future]
                self._workers.abandon(future)


def _outcome(future: Future[Outcome]) -> Outcome:
    try:
        return future.result()
    except Exception as error:  # the step's own errors come as outcomes, so this is the transport's
        log.warning("A step did not reach a worker: %r", error)
        return Outcome("postponed", f"A step did not reach a worker ({type(error).__name__}).")
