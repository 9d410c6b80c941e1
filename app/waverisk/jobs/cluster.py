"""Workers on a Dask cluster. The client lives on an event loop of its own, and reconnects for ever."""

# mypy: allow-untyped-calls
import asyncio
import logging
import ssl
import threading
import uuid
from concurrent.futures import Future
from contextlib import suppress
from typing import Any

from distributed import Client, KilledWorker, Security, get_worker

from waverisk.engine.errors import InputError
from waverisk.jobs.processes import GRACE_SECONDS, WorkerProcess
from waverisk.jobs.settings import JobSettings
from waverisk.jobs.steps import Outcome, Step

POLL_SECONDS = 0.5
TIMEOUT_SECONDS = 10
UNREACHABLE = "The Dask scheduler cannot be reached. The job goes on when it is back."
NO_WORKERS = "The Dask cluster has no workers. The job goes on when one joins."

log = logging.getLogger(__name__)
_this_thread = threading.local()


def perform_on_cluster(*step: Any) -> Outcome:
    """Each Dask thread hands its steps to a child process.

    A step that killed the Dask worker itself would be tried on other workers, and kill those too,
    and Dask would blame the steps of other jobs that were queued there.
    """
    if not hasattr(_this_thread, "process") or not _this_thread.process.alive:
        _this_thread.process = WorkerProcess()
    process: WorkerProcess = _this_thread.process
    worker, ended = get_worker(), threading.Event()
    task = worker.state.tasks[worker.get_current_task()]

    def end_if_cancelled() -> None:
        """Dask cannot interrupt a thread, and only marks its task."""
        while not ended.wait(GRACE_SECONDS):
            if task.state == "cancelled":
                process.kill()

    watch = threading.Thread(target=end_if_cancelled, daemon=True)
    watch.start()
    try:
        return process.perform(Step(*step))
    finally:
        ended.set()
        watch.join()


class ClusterWorkers:
    def __init__(self, settings: JobSettings) -> None:
        self.count = 0
        self.absence = UNREACHABLE
        self._address = settings.scheduler
        self._security = _security(settings)
        self._client: Any = None
        self._steps: set[asyncio.Task[Any] | None] = set()
        self._closing = asyncio.Event()
        self._loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._live, name="waverisk-dask", daemon=True)
        self._thread.start()

    def submit(self, step: Step) -> Future[Outcome]:
        return asyncio.run_coroutine_threadsafe(self._perform(step), self._loop)

    def abandon(self, future: Future[Outcome]) -> None:
        future.cancel()

    def close(self) -> None:
        self._loop.call_soon_threadsafe(self._closing.set)
        self._thread.join(TIMEOUT_SECONDS)

    def _live(self) -> None:
        with asyncio.Runner(loop_factory=lambda: self._loop) as runner:
            connection = self._loop.create_task(self._stay_connected())
            runner.run(self._closing.wait())
            connection.cancel()
            self._loop.run_until_complete(asyncio.wait([connection], timeout=TIMEOUT_SECONDS))

    async def _stay_connected(self) -> None:
        while not self._closing.is_set():
            self._client = client = Client(
                self._address,
                security=self._security,
                timeout=TIMEOUT_SECONDS,
                asynchronous=True,
                set_as_default=False,
                direct_to_workers=False,
            )
            try:
                await asyncio.wait_for(client, 2 * TIMEOUT_SECONDS)
                while client.status == "running":
                    threads = await asyncio.wait_for(client.nthreads(), TIMEOUT_SECONDS)
                    self.count, self.absence = sum(threads.values()), NO_WORKERS
                    await asyncio.sleep(POLL_SECONDS)
            except Exception as error:
                log.error("The Dask scheduler cannot be reached: %r", error.__cause__ or error)
            finally:
                self.count, self.absence = 0, UNREACHABLE
                for step in filter(None, self._steps):
                    step.cancel()
                with suppress(Exception):
                    await asyncio.wait_for(client.close(), TIMEOUT_SECONDS / 4)
            await asyncio.sleep(2 * POLL_SECONDS)

    async def _perform(self, step: Step) -> Outcome:
        # Dask answers a key that it has seen with the old result.
        task = self._client.submit(perform_on_cluster, *step, key=f"waverisk-{uuid.uuid4().hex}")
        self._steps.add(asyncio.current_task())
        try:
            await task.exception()  # waits for the end, and fetches nothing
        except asyncio.CancelledError:
            task.release()
            raise
        else:
            # Dask shares one fetch between steps. If that is cancelled, so is every later one of the client.
            return await asyncio.shield(_fetch(task))
        finally:
            self._steps.remove(asyncio.current_task())


async def _fetch(task: Any) -> Outcome:
    try:
        return Outcome(*await task)
    except KilledWorker:
        return Outcome("crash", "the Dask workers that ran it died")
    finally:
        task.release()


def _security(settings: JobSettings) -> Security | None:
    if not settings.scheduler_ca:
        return None
    security = Security(
        require_encryption=True,
        tls_ca_file=str(settings.scheduler_ca),
        tls_client_cert=str(settings.scheduler_cert),
        tls_client_key=str(settings.scheduler_key),
    )
    try:
        security.get_connection_args("client")
    except ssl.SSLError as error:
        raise InputError(
            f"The scheduler's TLS files must be PEM, and the key must fit the certificate: {error}"
        ) from error
    return security
