"""What callers do to their jobs. Every query is confined to one owner."""

import hashlib
import json
import secrets
import time
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

import sqlalchemy as sa

from waverisk.engine.errors import InputError
from waverisk.jobs.database import Database
from waverisk.jobs.models import Job, JobPage, JobRecord, JobStatus
from waverisk.jobs.settings import JobSettings
from waverisk.jobs.tables import checkpoints, documents, jobs

UNFINISHED = jobs.c.finished.is_(None)


class QueueFullError(Exception):
    pass


class NoSuchJobError(Exception):
    def __init__(self) -> None:
        super().__init__("You have no job with this id. It may have been deleted, or have expired.")


class NoResultError(Exception):
    def __init__(self, job: Job) -> None:
        reason = f"failed: {job.problem.detail}" if job.problem else "was cancelled. Submit it again."
        if not job.finished:
            reason = "has not finished. Ask again when its status is successful."
        super().__init__(f"There is no result, as the job {reason}")


@dataclass(frozen=True)
class StoredResult:
    """JSON text, exactly as the release that ran the job wrote it."""

    path: str
    request: str
    result: str
    versions: str

    def record(self) -> JobRecord:
        request, result = json.loads(self.request), json.loads(self.result)
        return JobRecord(
            calculation=self.path,
            request=request,
            seed=result.get("seed", request.get("seed")),
            versions=json.loads(self.versions),
            result=result,
        )


class JobStore:
    def __init__(self, database: Database, settings: JobSettings) -> None:
        self._database = database
        self._settings = settings
        self.retention_seconds = 3600 * settings.job_retention_hours

    def add(self, owner: str, path: str, request: str, key: str | None = None) -> tuple[Job, bool]:
        """The job as it was first accepted, and whether the idempotency key had already made it."""
        fingerprint = hashlib.sha256(json.dumps([path, json.loads(request)], sort_keys=True).encode())
        same_key = sa.select(jobs).where(jobs.c.owner == owner, jobs.c.idempotency_key == key)
        with self._database.transaction(alone=True) as connection:
            if key and (first := connection.execute(same_key).first()):
                if first.fingerprint != fingerprint.hexdigest():
                    raise InputError(
                        "This Idempotency-Key was used for another request. Give each request its own key.",
                        code="idempotency_key_reused",
                        pointer="/Idempotency-Key",
                    )
                return _accepted(first.id, path, first.created), True
            self._require_room(connection, owner)
            created = time.time()
            job_id = f"{round(created * 1e6):014x}{secrets.token_hex(9)}"  # ids sort by age
            connection.execute(
                jobs.insert().values(
                    id=job_id,
                    owner=owner,
                    path=path,
                    idempotency_key=key,
                    fingerprint=fingerprint.hexdigest(),
                    status="accepted",
                    progress=0,
                    created=created,
                    lease_until=self._database.now,
                )
            )
            connection.execute(documents.insert().values(job_id=job_id, request=request))
        return _accepted(job_id, path, created), False

    def get(self, owner: str, job_id: str) -> Job:
        with self._database.transaction() as connection:
            return self._find(connection, owner, job_id)

    def page(self, owner: str, limit: int, cursor: str | None, status: JobStatus | None) -> JobPage:
        query = sa.select(jobs).where(jobs.c.owner == owner).order_by(jobs.c.id.desc()).limit(limit + 1)
        if cursor:
            query = query.where(jobs.c.id < cursor)
        if status:
            query = query.where(jobs.c.status == status)
        with self._database.transaction() as connection:
            found = [self._job(row) for row in connection.execute(query)]
        return JobPage(jobs=found[:limit], next_cursor=found[limit - 1].id if len(found) > limit else None)

    def result(self, owner: str, job_id: str) -> StoredResult:
        with self._database.transaction() as connection:
            job = self._find(connection, owner, job_id)
            if job.status != "successful":
                raise NoResultError(job)
            row = connection.execute(sa.select(documents).where(documents.c.job_id == job_id)).first()
        if not row:
            raise NoSuchJobError
        return StoredResult(job.calculation, row.request, row.result, row.versions)

    def cancel(self, owner: str, job_id: str) -> Job:
        """A job that has already ended stays as it is."""
        with self._database.transaction(write=True) as connection:
            end_job(connection, job_id, _owned(owner, job_id), status="dismissed")
            return self._find(connection, owner, job_id)

    def delete(self, owner: str, job_id: str) -> None:
        with self._database.transaction(write=True) as connection:
            if not connection.execute(jobs.delete().where(_owned(owner, job_id))).rowcount:
                raise NoSuchJobError

    def remove_expired(self) -> None:
        with self._database.transaction(write=True) as connection:
            connection.execute(jobs.delete().where(jobs.c.finished < time.time() - self.retention_seconds))

    def count_unfinished(self) -> dict[str, int]:
        query = sa.select(jobs.c.status, sa.func.count()).where(UNFINISHED).group_by(jobs.c.status)
        with self._database.transaction() as connection:
            return {"accepted": 0, "running": 0} | dict(iter(connection.execute(query)))

    def _require_room(self, connection: sa.Connection, owner: str) -> None:
        owners = connection.scalars(sa.select(jobs.c.owner).where(UNFINISHED)).all()
        if (own := owners.count(owner)) >= self._settings.max_jobs_per_caller:
            raise QueueFullError(
                f"You have {own} unfinished jobs, the most for one caller. Wait for one, or cancel one."
            )
        if len(owners) >= self._settings.max_jobs:
            raise QueueFullError(f"The queue is full, with {len(owners)} unfinished jobs. Try again later.")

    def _find(self, connection: sa.Connection, owner: str, job_id: str) -> Job:
        if row := connection.execute(sa.select(jobs).where(_owned(owner, job_id))).first():
            return self._job(row)
        raise NoSuchJobError

    def _job(self, row: sa.Row[Any]) -> Job:
        return Job(
            id=row.id,
            calculation=row.path,
            status=row.status,
            progress=row.progress,
            created=_moment(row.created),
            started=row.started and _moment(row.started),
            finished=row.finished and _moment(row.finished),
            expected_finish=row.expected_finish and _moment(row.expected_finish),
            expires=row.finished and _moment(row.finished + self.retention_seconds),
            estimate=row.estimate and json.loads(row.estimate),
            waiting=row.waiting,
            problem=row.problem and json.loads(row.problem),
        )


def end_job(connection: sa.Connection, job_id: str, entitled: sa.ColumnElement[bool], **values: Any) -> bool:
    """A job ends once: the first of a cancel and a finish wins."""
    ending = jobs.update().where(entitled, UNFINISHED)
    cleared = {"expected_finish": None, "waiting": None, "lease_holder": None}
    if not connection.execute(ending.values(values | cleared | {"finished": time.time()})).rowcount:
        return False
    connection.execute(checkpoints.delete().where(checkpoints.c.job_id == job_id))
    return True


def _owned(owner: str, job_id: str) -> sa.ColumnElement[bool]:
    # PostgreSQL refuses some characters outright, and no id holds any of them.
    return sa.and_(jobs.c.id == job_id, jobs.c.owner == owner) if job_id.isalnum() else sa.false()


def _accepted(job_id: str, path: str, created: float) -> Job:
    return Job(id=job_id, calculation=path, status="accepted", progress=0, created=_moment(created))


def _moment(seconds: float) -> datetime:
    return datetime.fromtimestamp(seconds, UTC)
