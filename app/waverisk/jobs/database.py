"""Transactions on SQLite or PostgreSQL. All that differs between their SQL is here."""

import importlib.util
import logging
import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import sqlalchemy as sa

from waverisk.engine.errors import InputError
from waverisk.jobs.settings import JobSettings
from waverisk.jobs.tables import REVISION

TIMEOUT_SECONDS = 10
ADVISORY_LOCK = int.from_bytes(b"waverisk")

log = logging.getLogger(__name__)


class DatabaseUnavailableError(Exception):
    """The database is lost, locked or full. The transaction took effect wholly or not at all."""


class NewerDatabaseError(DatabaseUnavailableError, InputError):
    """It stops a service from starting, and makes one that is already running unready."""


def require_cluster_extra(module: str, purpose: str) -> None:
    if not importlib.util.find_spec(module):
        raise InputError(f"{purpose} needs the cluster extra: pip install 'waverisk[cluster]'.")


class Database:
    def __init__(self, settings: JobSettings) -> None:
        url = settings.database_url.get_secret_value() if settings.database_url else None
        self._is_sqlite = not url
        self._engine = _postgresql(url) if url else _sqlite(settings.data_dir)
        self._lease_milliseconds = round(1000 * settings.lease_seconds)
        self._migrated = False
        self._last_complaint = -float("inf")

    @property
    def now(self) -> sa.ColumnElement[float]:
        """The database's clock: the only one that all replicas agree on."""
        if self._is_sqlite:
            return sa.literal(time.time())
        return sa.cast(sa.extract("epoch", sa.func.clock_timestamp()), sa.Double)

    @contextmanager
    def transaction(self, *, write: bool = False, alone: bool = False) -> Iterator[sa.Connection]:
        """Transactions that are `alone` take turns, across all replicas."""
        if not self._migrated:
            self.check()
        with self._begin(write=write or alone, alone=alone) as connection:
            yield connection

    def check(self) -> None:
        """Reach the database, and migrate it if it is new or old."""
        with self._begin(write=False, alone=False) as connection:
            revision = _known_revision(connection)
        if revision != REVISION:
            from waverisk.jobs.migrations import upgrade  # Alembic is slow to import

            with self._begin(write=True, alone=True) as connection:
                _known_revision(connection)
                upgrade(connection)
        self._migrated = True

    def close(self) -> None:
        self._engine.dispose()

    @contextmanager
    def _begin(self, *, write: bool, alone: bool) -> Iterator[sa.Connection]:
        try:
            with self._engine.begin() as connection:
                if self._is_sqlite:
                    connection.exec_driver_sql("BEGIN IMMEDIATE" if write else "BEGIN")
                else:
                    # A replica that freezes here must lose its locks along with its lease. Poolers refuse
                    # this setting at start-up, and would leak it to others if it were the session's.
                    connection.exec_driver_sql(
                        f"SET LOCAL idle_in_transaction_session_timeout = {self._lease_milliseconds}"
                    )
                if alone and not self._is_sqlite:
                    connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({ADVISORY_LOCK})")
                yield connection
        except (sa.exc.DBAPIError, sa.exc.TimeoutError, OSError) as error:
            if time.monotonic() > self._last_complaint + TIMEOUT_SECONDS:
                self._last_complaint = time.monotonic()
                log.error("The job database is unavailable: %s", getattr(error, "orig", error))
            raise DatabaseUnavailableError(
                "The job database is unreachable or its disk is full. Stored jobs are safe; try again later."
            ) from error


def _known_revision(connection: sa.Connection) -> str | None:
    if not sa.inspect(connection).has_table("alembic_version"):
        return None
    revision: str | None = connection.scalar(sa.text("SELECT version_num FROM alembic_version"))
    if revision and revision > REVISION:
        raise NewerDatabaseError(
            f"The job database has format {revision}, from a newer waverisk; this release reads up to "
            f"{REVISION}. Upgrade waverisk, or give it another database."
        )
    return revision


def _sqlite(folder: Path) -> sa.Engine:
    folder.mkdir(parents=True, exist_ok=True, mode=0o700)
    engine = sa.create_engine(
        sa.URL.create("sqlite", database=str(folder.resolve() / "jobs.sqlite3")),
        # With no isolation level the driver leaves BEGIN to us, so migrations are transactions too.
        connect_args={"timeout": TIMEOUT_SECONDS, "isolation_level": None},
        pool_timeout=TIMEOUT_SECONDS,
    )
    sa.event.listen(engine, "connect", _configure_sqlite)
    return engine


def _configure_sqlite(connection: sqlite3.Connection, record: object) -> None:
    deadline = time.monotonic() + TIMEOUT_SECONDS
    while connection.execute("PRAGMA journal_mode").fetchone()[0] != "wal" and time.monotonic() < deadline:
        try:
            connection.execute("PRAGMA auto_vacuum = FULL")  # the file shrinks when jobs expire
            connection.execute("PRAGMA journal_mode = WAL")
            break
        except sqlite3.OperationalError as error:
            # SQLite does not wait for a lock here, and another process may be making the same file.
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                raise
            time.sleep(0.01)
    connection.execute("PRAGMA synchronous = FULL")  # a commit outlives a power cut
    connection.execute("PRAGMA journal_size_limit = 4000000")
    connection.execute("PRAGMA foreign_keys = ON")


def _postgresql(address: str) -> sa.Engine:
    require_cluster_extra("psycopg", "PostgreSQL")
    from waverisk.jobs.postgresql import postgresql_engine

    return postgresql_engine(address, TIMEOUT_SECONDS)
