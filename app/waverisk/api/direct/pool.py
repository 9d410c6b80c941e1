"""The direct workers. One more than can be busy stays warm, so that ending one keeps nobody waiting."""

import logging
import pickle
import threading
from contextlib import suppress

from pydantic import BaseModel

from waverisk.jobs.pipes import Child

RETRY_SECONDS = 2

log = logging.getLogger(__name__)


class WorkerPool:
    def __init__(self, size: int, settings: BaseModel) -> None:
        self._size, self._settings = size, pickle.dumps(settings)
        self._all: set[Child] = set()
        self._idle: list[Child] = []
        self._changed = threading.Condition()
        self._closed = self._failing = False
        self._starter = threading.Thread(target=self._keep_full, name="waverisk-starter", daemon=True)

    def start(self) -> None:
        with self._changed:
            if self._starter.ident is None:
                self._starter.start()

    def take(self) -> Child | None:
        """Waits for a warm worker. None when the service stops, or while workers fail to start."""
        self.start()  # an app that is mounted in another gets no lifespan
        with self._changed:
            while True:
                self._changed.wait_for(lambda: self._idle or self._closed or self._failing)
                if self._closed or not self._idle:
                    return None
                # The last to be used has the warmest caches.
                if (worker := self._idle.pop()).alive:
                    return worker
                self.discard(worker)

    def give_back(self, worker: Child) -> None:
        with self._changed:
            self._idle.append(worker)
            self._changed.notify_all()

    def discard(self, worker: Child) -> None:
        worker.close()
        with self._changed:
            self._all.discard(worker)
            self._changed.notify_all()

    def close(self) -> None:
        """Ends the work under way too. Whoever holds a worker then discards it."""
        with self._changed:
            self._closed = True
            self._changed.notify_all()
            for worker in self._all:
                worker.kill()
        self._starter.join()
        while self._idle:
            self.discard(self._idle.pop())

    def _keep_full(self) -> None:
        """One at a time, so that the first is ready soon and requests keep a core."""
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._closed or len(self._all) < self._size)
                if self._closed:
                    return
            # One death may be chance, as when memory was short. Waiting requests get a second try.
            started = self._start_one() or self._start_one()
            with self._changed:
                self._failing = not started
                self._changed.notify_all()
                if not (started or self._closed):
                    log.error("A worker for direct calculations did not start.")
                    self._changed.wait_for(lambda: self._closed, RETRY_SECONDS)

    def _start_one(self) -> bool:
        worker = None
        with suppress(OSError, EOFError):
            with self._changed:
                if self._closed:
                    return False
                self._all.add(worker := Child("waverisk.api.direct.worker", own_folder=True))
            worker.send(self._settings)
            worker.receive()
            with self._changed:
                self._idle.insert(0, worker)
            return True
        if worker:
            self.discard(worker)
        return False
