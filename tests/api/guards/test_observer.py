import json
import logging
import re

import pytest
from prometheus_client.parser import text_string_to_metric_families

from tests.api.guards.support import code, guarded_client
from waverisk.api.guards.logs import JsonFormatter


@pytest.fixture
def entries(caplog):
    caplog.set_level(logging.INFO, "waverisk")
    caplog.handler.setFormatter(JsonFormatter())
    return lambda: [json.loads(line) for line in caplog.text.splitlines()]


def test_a_request_is_logged_under_the_id_it_brought(entries):
    client = guarded_client()
    client.get("/healthz")
    assert (
        client.post("/v1/echo", headers={"x-request-id": "portal-17"}).headers["x-request-id"] == "portal-17"
    )
    [entry] = entries()
    expected = {"request_id": "portal-17", "method": "POST", "path": "/v1/echo", "status": 200}
    assert entry.items() >= expected.items()


@pytest.mark.parametrize("offered", [b"", b"a b", b"<b>", b'a"', b"a\n", b"-1", b"a" * 65, b"\xe9"])
def test_a_doubtful_id_is_replaced(client, offered):
    response = client.get("/healthz", headers={"x-request-id": offered})
    assert re.fullmatch("[0-9a-f]{24}", response.headers["x-request-id"])


def test_users_text_stays_text_in_the_log(entries, caplog):
    guarded_client().get("/v1/jobs/%22%7D%0A%1B%E2%80%A8" + "x" * 5000)
    [entry] = entries()
    assert entry["path"].startswith('/v1/jobs/"}\n\x1b\u2028')
    assert re.fullmatch(r"[ -~]{,600}\n", caplog.text)


def test_a_fault_shows_its_id_and_logs_its_traceback(entries):
    response = guarded_client().post("/v1/fail")
    fault, request = entries()
    assert code(response) == (500, "internal_server_error")
    assert fault["request_id"] == request["request_id"] == response.headers["x-request-id"]
    assert fault["request_id"] in response.json()["detail"]
    assert "RuntimeError: a secret of ours" in fault["traceback"]
    assert "secret" not in response.text


def test_metrics_count_by_route_so_that_callers_cannot_add_labels():
    client = guarded_client()
    for number in range(3):
        client.get(f"/v1/jobs/{number}")
        client.request(f"METHOD{number}", f"/nothing/{number}")
    families = {family.name: family for family in text_string_to_metric_families(client.get("/metrics").text)}
    counts = {
        (sample.labels["method"], sample.labels["route"], sample.labels["status"]): sample.value
        for sample in families["waverisk_http_requests"].samples
        if sample.name.endswith("_total")
    }
    assert counts == {("GET", "/v1/jobs/{job_id}", "200"): 3, ("other", "unrouted", "404"): 3}


def test_a_real_route_is_counted_under_its_whole_path(client):
    client.post("/v1/encounter", json={})
    assert 'method="POST",route="/v1/encounter",status="422"' in client.get("/metrics").text
