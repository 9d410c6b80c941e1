import pytest
from pydantic import ValidationError

from waverisk.engine.errors import InputError
from waverisk.jobs.database import Database
from waverisk.jobs.settings import JobSettings

FILES = dict.fromkeys(("scheduler_ca", "scheduler_cert", "scheduler_key"), __file__)


# Settings only read an address; nothing here connects to it.
@pytest.mark.parametrize(
    ("settings", "reason"),
    [
        ({"scheduler": "tcp://scheduler.invalid:8786"}, "mutual TLS"),
        ({"scheduler": "192.0.2.1:8786"}, "mutual TLS"),
        ({"scheduler": "tcp://127.0.0.1.invalid:8786"}, "mutual TLS"),
        ({"scheduler": "tcp://scheduler.invalid@127.0.0.1:8786"}, "host:port"),
        ({"scheduler": "ws://127.0.0.1:8786"}, "host:port"),
        ({"scheduler": "localhost"}, "host:port"),
        ({"scheduler": "tls://scheduler.invalid:8786", "scheduler_ca": __file__}, "--scheduler-key"),
        ({"scheduler": "tcp://127.0.0.1:8786", **FILES}, "starts with tls://"),
    ],
)
def test_a_scheduler_off_loopback_needs_mutual_tls(settings, reason):
    with pytest.raises(ValidationError, match=reason):
        JobSettings(**settings)


@pytest.mark.parametrize("address", ["tcp://127.0.0.1:8786", "localhost:8786", "tcp://[::1]:8786"])
def test_loopback_needs_none(address):
    assert JobSettings(scheduler=address).scheduler == address


@pytest.mark.parametrize(
    "url",
    [
        "secret",
        "mysql://me:secret@127.0.0.1/jobs",
        "postgresql://me:secret@127.0.0.1:port/jobs",
        "postgresql://me:secret@127.0.0.1/jobs?sslmode=sometimes",
        "postgresql://me:secret@127.0.0.1/jobs?sslmode=require&sslrootcert=ignored.pem",
        "postgresql://me:secret@127.0.0.1/jobs?sslmode=verify-full&sslrootcert=missing.pem",
    ],
)
def test_a_bad_database_url_is_refused_without_showing_its_password(url):
    settings = JobSettings(database_url=url)
    with pytest.raises(InputError, match="database URL") as refusal:
        Database(settings)
    assert "secret" not in f"{refusal.value} {settings!r}"
