import json
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from tests.jobs.support import toy_jobs
from waverisk.engine.errors import InputError
from waverisk.jobs import migrations
from waverisk.jobs.database import Database, DatabaseUnavailableError
from waverisk.jobs.settings import JobSettings
from waverisk.jobs.tables import REVISION, metadata

# Written by release 0.1.0. Never edit it: every later release must open it.
FIRST_FORMAT = Path(__file__).with_name("format-0001.sql")
MIGRATE_ON_CUE = """
import sys
import waverisk.jobs.migrations
from waverisk.jobs.database import Database
from waverisk.jobs.settings import JobSettings
database = Database(JobSettings.model_validate_json(sys.argv[1]))
print(flush=True)
sys.stdin.read()
database.check()
"""


def test_the_migrations_make_the_tables_that_the_code_expects(place):
    with closing(Database(JobSettings(**place))) as database, database.transaction() as connection:
        context = MigrationContext.configure(connection)
        assert (context.get_current_revision(), compare_metadata(context, metadata)) == (REVISION, [])


def test_a_migration_that_is_cut_short_leaves_no_trace(place, monkeypatch):
    upgrade = migrations.upgrade
    with closing(Database(JobSettings(**place))) as database:
        monkeypatch.setattr(migrations, "upgrade", lambda connection: (upgrade(connection), 1 / 0))
        with pytest.raises(ZeroDivisionError):
            database.check()
        found = []
        monkeypatch.setattr(migrations, "upgrade", lambda c: found.append(sa.inspect(c).get_table_names()))
        database.check()
    assert found == [[]]


@pytest.mark.system
def test_replicas_that_start_at_once_migrate_safely(place):
    command = [sys.executable, "-c", MIGRATE_ON_CUE, json.dumps(place, default=str)]
    replicas = [subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) for _ in range(4)]
    for replica in replicas:
        replica.stdout.readline()
    for replica in replicas:
        replica.stdin.close()
    assert [replica.wait() for replica in replicas] == [0] * 4


def test_a_database_of_a_newer_release_is_refused(place):
    with closing(Database(JobSettings(**place))) as database, database.transaction(write=True) as connection:
        connection.execute(sa.text("UPDATE alembic_version SET version_num = '9999'"))
    with (
        pytest.raises(InputError, match="9999, from a newer waverisk"),
        toy_jobs(**{"data_dir": "."} | place),
    ):
        pass


def test_the_first_format_still_opens(tmp_path):
    with closing(sqlite3.connect(tmp_path / "jobs.sqlite3")) as connection:
        connection.executescript(FIRST_FORMAT.read_text(encoding="utf-8"))
        (stored,) = connection.execute("SELECT result FROM documents WHERE result IS NOT NULL").fetchone()
    with toy_jobs(tmp_path, workers=1, job_retention_hours=1e6) as jobs:
        unfinished, cancelled, failed, successful = jobs.store.page("me", 9, None, None).jobs
        assert jobs.store.result("me", successful.id).result == stored
        assert jobs.store.result("me", successful.id).record().versions["waverisk"] == "0.1.0"
        assert jobs.store.add("me", "/toy", '{"seed": 7}', "first")[0].id == successful.id
        assert (cancelled.status, failed.problem.status) == ("dismissed", 422)
        assert jobs.indices(unfinished.id) == [*range(6)]


def test_a_service_starts_on_a_damaged_file_and_leaves_it_alone(tmp_path):
    file = tmp_path / "jobs.sqlite3"
    file.write_bytes(b"not a database" * 100)
    with toy_jobs(tmp_path) as jobs, pytest.raises(DatabaseUnavailableError):
        jobs.submit()
    assert file.read_bytes() == b"not a database" * 100


@pytest.mark.system
@pytest.mark.parametrize("mode", ["require", "verify-full"])
def test_an_sslmode_that_the_server_cannot_meet_is_not_dropped(postgresql, mode):
    url = postgresql.new_database()
    with closing(Database(JobSettings(database_url=f"{url}?sslmode=disable"))) as database:
        database.check()
    with pytest.raises(DatabaseUnavailableError) as refusal:
        Database(JobSettings(database_url=f"{url}?sslmode={mode}")).check()
    assert "SSL" in str(refusal.value.__cause__)
