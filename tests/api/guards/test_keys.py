import hashlib
import logging

import pytest

from tests.api.guards.support import bearer, code, guarded, guarded_client, start
from waverisk.api.guards.logs import JsonFormatter


@pytest.fixture(scope="module")
def keyed():
    return guarded_client(api_keys="first-secret, second-secret")


@pytest.mark.parametrize(
    "offered",
    [b"", b"Bearer", b"Bearer first", b"Bearer first-secrets", b"Basic first-secret", b"Bearer \xe9\xff"],
)
def test_a_missing_or_wrong_key_is_refused(keyed, offered):
    response = keyed.post("/v1/echo", headers={"authorization": offered})
    assert code(response) == (401, "unauthorized")
    assert response.headers["www-authenticate"] == "Bearer"


@pytest.mark.parametrize("key", ["first-secret", "second-secret"])
def test_the_name_that_owns_a_keys_jobs_never_changes(keyed, key):
    name = "key-" + hashlib.pbkdf2_hmac("sha256", key.encode(), b"waverisk caller", 20_000).hex()[:16]
    assert keyed.post("/v1/echo", headers={"authorization": f"bearer  {key}"}).json()["caller"] == name


def test_without_keys_everyone_is_one_caller():
    assert guarded_client().post("/v1/echo", headers=bearer("any")).json()["caller"] == "anonymous"


@pytest.mark.parametrize(("path", "status"), [("/healthz", 200), ("/metrics", 200), ("/v1/jobs/1", 401)])
def test_only_the_api_needs_a_key(keyed, path, status):
    assert keyed.get(path).status_code == status


@pytest.mark.anyio
async def test_the_key_is_checked_before_the_body_is_read():
    call = await start(guarded(api_keys="secret"), "/v1/echo", body=b"unread")
    assert (await call.status(), call.incoming.qsize()) == (401, 1)


def test_keys_stay_out_of_logs_and_metrics(keyed, caplog):
    caplog.set_level(logging.DEBUG, "waverisk")
    keyed.post("/v1/fail?key=first-secret", headers=bearer("first-secret"))
    keyed.post("/v1/echo", headers=bearer("wrong-secret"))
    lines = [JsonFormatter().format(record) for record in caplog.records]
    assert len(lines) == 3
    assert "-secret" not in "".join(lines) + keyed.get("/metrics").text


def test_openapi_offers_a_key_on_the_api_alone(client):
    document = client.get("/openapi.json").json()
    assert document["components"]["securitySchemes"]["apiKey"]["scheme"] == "bearer"
    for path, operations in document["paths"].items():
        for operation in operations.values():
            assert ({"apiKey": []} in operation.get("security", [])) == path.startswith("/v1/")
