"""PostgreSQL as it is hosted: TLS, client certificates, libpq's options and a pooler."""

import signal
from contextlib import closing

import psutil
import pytest
import sqlalchemy as sa

from tests.jobs.servers import running_pgbouncer, running_postgresql
from tests.jobs.support import toy_jobs
from waverisk.jobs import database
from waverisk.jobs.database import Database, DatabaseUnavailableError
from waverisk.jobs.postgresql import libpq_options
from waverisk.jobs.settings import JobSettings

system = pytest.mark.system


@pytest.mark.parametrize(
    ("url", "expected"),
    [
        ("postgres://me:a/b%40c@db:6432/jobs", {"password": "a/b@c", "port": "6432", "dbname": "jobs"}),
        ("postgresql+pg8000://me@[::1]/jobs?sslmode=require", {"host": "::1", "sslmode": "require"}),
        ("postgresql://me@one:5432,two:5433/jobs", {"host": "one,two", "port": "5432,5433"}),
        ("postgresql://me@%2Frun%2Fpostgresql/jobs", {"host": "/run/postgresql"}),
        ("postgresql:///jobs?host=/run/postgresql", {"host": "/run/postgresql"}),
        ("postgresql://me@db/jobs?options=-c%20search_path%3Dours", {"options": "-c search_path=ours"}),
        ("postgresql://me@db/jobs?sslrootcert=system", {"sslmode": "verify-full"}),
    ],
)
def test_urls_of_either_grammar(url, expected):
    assert libpq_options(url).items() >= expected.items()


@pytest.fixture(scope="module")
def hosted():
    with running_postgresql(tls=True) as server:
        server.url = server.new_database()
        yield server


def ask(url, query):
    with closing(Database(JobSettings(database_url=url))) as db, db.transaction() as connection:
        return connection.scalar(sa.text(query))


ENCRYPTED = "SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()"


@system
@pytest.mark.parametrize(
    ("user", "options", "query", "expected"),
    [
        ("waverisk", "sslmode=allow&connect_timeout=20", ENCRYPTED, False),
        ("waverisk", "application_name=portal", "SHOW application_name", "portal"),
        ("waverisk", "options=-c%20work_mem%3D5MB", "SHOW work_mem", "5MB"),
        ("waverisk", "sslmode=require&sslrootcert={ca}", ENCRYPTED, True),
        ("by_password:secret", "sslmode=require&channel_binding=require", ENCRYPTED, True),
        (
            "by_certificate",
            "sslmode=verify-full&sslrootcert={ca}&sslcert={cert}&sslkey={key}",
            ENCRYPTED,
            True,
        ),
    ],
)
def test_options_take_effect(hosted, user, options, query, expected):
    url = hosted.url.replace("waverisk@", f"{user}@")
    assert ask(f"{url}?{options.format(**hosted.client_files)}", query) == expected


@system
@pytest.mark.parametrize("options", ["sslmode=verify-full", "sslrootcert=system"])
def test_the_systems_authorities_are_trusted_and_no_others(hosted, monkeypatch, options):
    with pytest.raises(DatabaseUnavailableError) as refusal:
        ask(f"{hosted.url}?{options}", ENCRYPTED)
    assert "certificate verify failed" in str(refusal.value.__cause__)
    monkeypatch.setenv("SSL_CERT_FILE", str(hosted.client_files["ca"]))
    assert ask(f"{hosted.url}?{options}", ENCRYPTED)


@system
def test_a_frozen_server_is_given_up(postgresql, monkeypatch):
    monkeypatch.setattr(database, "TIMEOUT_SECONDS", 3)
    with closing(Database(JobSettings(database_url=postgresql.new_database()))) as db:
        transaction = db.transaction()
        backend = psutil.Process(transaction.__enter__().scalar(sa.text("SELECT pg_backend_pid()")))
        backend.send_signal(signal.SIGSTOP)
        try:
            with pytest.raises(DatabaseUnavailableError):
                transaction.__exit__(None, None, None)
        finally:
            backend.send_signal(signal.SIGCONT)
        db.check()


@system
def test_replicas_share_one_server_connection_through_pgbouncer(postgresql, tmp_path):
    with (
        running_pgbouncer(postgresql) as url,
        toy_jobs(tmp_path, database_url=url, workers=1) as first,
        toy_jobs(tmp_path, database_url=url, workers=0) as second,
    ):
        for job_id in [second.submit(chunks=4, seed=seed) for seed in range(12)]:
            assert first.indices(job_id) == [0, 1, 2, 3]
