"""What a runner does to the jobs that it holds.

Each write names its holder, so a replica that has lost a job, or whose job was cancelled, changes nothing.
"""

import secrets
from collections.abc import Collection
from dataclasses import asdict

import sqlalchemy as sa

from waverisk.jobs.database import Database
from waverisk.jobs.run import Checkpoint, Claim, Run
from waverisk.jobs.store import UNFINISHED, end_job
from waverisk.jobs.tables import checkpoints, documents, jobs

UNCLAIMED_SECONDS = 2  # by then any replica with workers would have taken the job


class Leases:
    def __init__(self, database: Database, seconds: float) -> None:
        self._database = database
        self.seconds = seconds
        self._holder = secrets.token_hex(8)
        self._held = sa.and_(jobs.c.lease_holder == self._holder, UNFINISHED)

    def claim(self, paths: Collection[str], limit: int) -> list[Claim]:
        """Take the oldest jobs that nobody holds."""
        free = sa.select(jobs.c.id).where(self._unheld(), jobs.c.path.in_(paths))
        with self._database.transaction() as connection:
            if not connection.scalar(free.limit(1)):
                return []
        with self._database.transaction(write=True) as connection:
            ids = connection.scalars(
                free.order_by(jobs.c.id).limit(limit).with_for_update(skip_locked=True)
            ).all()
            connection.execute(
                jobs.update()
                .where(jobs.c.id.in_(ids))
                .values(lease_holder=self._holder, lease_until=self._until(), waiting=None)
            )
            rows = connection.execute(
                sa.select(jobs, documents.c.request, checkpoints)
                .select_from(jobs.join(documents).outerjoin(checkpoints))
                .where(jobs.c.id.in_(ids))
                .order_by(jobs.c.id)
            )
            return [
                Claim(
                    row.id,
                    row.owner,
                    row.path,
                    row.request,
                    row.started,
                    row.progress,
                    Checkpoint(row.versions, row.plan, row.tally, row.merged) if row.plan else None,
                )
                for row in rows
            ]

    def save(self, runs: Collection[Run], *, release: bool = False) -> set[str]:
        """Store what has changed and renew the leases, or give them up. Returns the ids that were held."""
        lease = {"lease_until": self._until()}
        given_up = {"lease_until": self._database.now, "lease_holder": None, "expected_finish": None}
        with self._database.transaction(write=True) as connection:
            # This also locks the rows, so the jobs stay ours until the commit.
            ours = jobs.update().where(self._held, jobs.c.id.in_([run.id for run in runs]))
            held = set(connection.scalars(ours.values(lease).returning(jobs.c.id)))
            for run in runs:
                if run.id in held and run.unsaved:
                    self._write(connection, run)
            if release:
                connection.execute(ours.values(given_up))
        for run in runs:
            run.unsaved = False
        return held

    def explain_wait(self, reason: str) -> None:
        """Tell the callers of the jobs that nobody has taken why this replica does not."""
        untold = sa.and_(self._unheld(UNCLAIMED_SECONDS), jobs.c.waiting.is_distinct_from(reason))
        with self._database.transaction(write=True) as connection:
            connection.execute(jobs.update().where(untold).values(waiting=reason, expected_finish=None))

    def _write(self, connection: sa.Connection, run: Run) -> None:
        this = jobs.c.id == run.id
        estimate = run.progress.estimate
        state = {
            "started": run.started,
            "progress": run.percent,
            "estimate": estimate.model_dump_json() if estimate else None,
        }
        if run.ending is None:
            status = "running" if run.started else "accepted"
            state |= {"status": status, "expected_finish": run.expected_finish(), "waiting": run.waiting}
            connection.execute(jobs.update().where(this).values(state))
            connection.execute(checkpoints.delete().where(checkpoints.c.job_id == run.id))
            if checkpoint := run.checkpoint():
                connection.execute(checkpoints.insert().values(job_id=run.id, **asdict(checkpoint)))
        elif run.ending.kind == "result":
            end_job(connection, run.id, this, **state | {"status": "successful", "progress": 100})
            connection.execute(
                documents.update()
                .where(documents.c.job_id == run.id)
                .values(result=run.ending.text, versions=run.versions)
            )
        else:
            state["estimate"] = None  # what made the job fail may have spoilt it
            end_job(connection, run.id, this, **state, status="failed", problem=run.ending.text)

    def _until(self) -> sa.ColumnElement[float]:
        return self._database.now + self.seconds

    def _unheld(self, seconds: float = 0) -> sa.ColumnElement[bool]:
        return sa.and_(UNFINISHED, jobs.c.lease_until <= self._database.now - seconds)
