"""Worker processes on this machine.

Each has its own pipe and does one step at a time, so a crash is laid to that step and touches no other.
ProcessPoolExecutor would fail every step in the pool.
"""

import json
import threading
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from weakref import WeakKeyDictionary

from waverisk.jobs.pipes import Child
from waverisk.jobs.steps import Outcome, Step

GRACE_SECONDS = 1.0  # most steps end by themselves sooner than a new process could start


class WorkerProcess(Child):
    def __init__(self) -> None:
        super().__init__("waverisk.jobs.worker")

    def perform(self, step: Step) -> Outcome:
        begun = False
        with suppress(OSError, EOFError):
            self.send(json.dumps(step).encode())
            begun = bool(self.receive())
            return Outcome(*json.loads(self.receive()))
        self.close()
        if begun:
            return Outcome("crash", f"its worker died or timed out (exit code {self.exit_code})")
        return Outcome("postponed", "A worker process ended before it began its step. See the log.")


class LocalWorkers:
    """A process starts when a step finds none idle, so a service that gets no jobs starts none."""

    absence = "No replica that has workers is running. Start one with --workers of 1 or more."

    def __init__(self, count: int) -> None:
        self.count = count
        self._threads = ThreadPoolExecutor(max(count, 1), "waverisk-worker")
        self._lock = threading.Lock()
        self._idle: list[WorkerProcess] = []
        self._busy: dict[object, WorkerProcess] = {}
        self._tickets: WeakKeyDictionary[Future[Outcome], object] = WeakKeyDictionary()
        self._closed = False

    def submit(self, step: Step) -> Future[Outcome]:
        ticket = object()
        future = self._threads.submit(self._perform, step, ticket)
        self._tickets[future] = ticket
        return future

    def abandon(self, future: Future[Outcome]) -> None:
        if not future.cancel() and not future.done():
            timer = threading.Timer(GRACE_SECONDS, self._interrupt, [self._tickets[future]])
            timer.daemon = True
            timer.start()

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for process in self._busy.values():
                process.kill()
        self._threads.shutdown(cancel_futures=True)
        for process in self._idle:
            process.close()

    def _perform(self, step: Step, ticket: object) -> Outcome:
        with self._lock:
            if self._closed:
                return Outcome("postponed", "The service is stopping.")
            process = self._busy[ticket] = self._take_process()
        outcome = process.perform(step)
        with self._lock:
            if self._busy.pop(ticket, None):
                self._idle.append(process)
            else:
                process.close()
        return outcome

    def _take_process(self) -> WorkerProcess:
        while self._idle:
            if (process := self._idle.pop()).alive:
                return process
            process.close()
        return WorkerProcess()

    def _interrupt(self, ticket: object) -> None:
        with self._lock:
            if process := self._busy.pop(ticket, None):
                process.kill()
