"""Put the database, the workers and the runner together."""

from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass

from prometheus_client import CollectorRegistry
from pydantic import BaseModel
from pydantic_core import PydanticSerializationError

from waverisk.calculations.framework.chunked import AnyCalculation
from waverisk.calculations.framework.screening import screen_request
from waverisk.engine.errors import InputError
from waverisk.jobs.database import (
    Database,
    DatabaseUnavailableError,
    NewerDatabaseError,
    require_cluster_extra,
)
from waverisk.jobs.leases import Leases
from waverisk.jobs.metrics import JobMetrics
from waverisk.jobs.models import Job
from waverisk.jobs.processes import LocalWorkers
from waverisk.jobs.runner import Runner
from waverisk.jobs.settings import JobSettings
from waverisk.jobs.steps import Workers
from waverisk.jobs.store import JobStore


@dataclass(frozen=True)
class JobService:
    database: Database
    store: JobStore
    runner: Runner | None  # a direct worker has none

    def wake(self) -> None:
        if self.runner:
            self.runner.wake()

    def submit(
        self, owner: str, calculation: AnyCalculation, request: BaseModel, key: str | None = None
    ) -> tuple[Job, bool]:
        """Returns once the job is on disk: the job, and whether this is a replay."""
        screening = screen_request(request)
        with screening.explaining_refusals():
            calculation.check(screening.request)
        try:
            text = request.model_dump_json(exclude_unset=True, by_alias=True)
        except PydanticSerializationError as error:
            raise InputError("The request holds text that is not valid Unicode. Remove it.") from error
        answer = self.store.add(owner, calculation.path, text, key)
        self.wake()
        return answer


@contextmanager
def open_jobs(
    settings: JobSettings, calculations: Iterable[AnyCalculation], registry: CollectorRegistry
) -> Iterator[JobService]:
    with _open_database(settings) as database, closing(_workers(settings)) as workers:
        store, leases = JobStore(database, settings), Leases(database, settings.lease_seconds)
        runner = Runner(
            calculations, workers, store, leases, JobMetrics(registry), settings.step_timeout_seconds
        )
        runner.start()
        try:
            yield JobService(database, store, runner)
        finally:
            runner.stop()


def check_setup(settings: JobSettings) -> None:
    """Raise now what `open_jobs` would raise, for a command that can say it in one line."""
    with _open_database(settings):
        _workers(settings).close()


@contextmanager
def _open_database(settings: JobSettings) -> Iterator[Database]:
    with closing(Database(settings)) as database:
        try:
            database.check()
        except DatabaseUnavailableError as error:  # direct routes need no database, and it may come yet
            if isinstance(error, NewerDatabaseError):
                raise
        yield database


def _workers(settings: JobSettings) -> Workers:
    if not settings.scheduler:
        return LocalWorkers(settings.workers)
    require_cluster_extra("distributed", "--scheduler")
    from waverisk.jobs.cluster import ClusterWorkers

    return ClusterWorkers(settings)
