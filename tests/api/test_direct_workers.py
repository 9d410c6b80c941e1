"""`waverisk serve` as a real process, with its direct calculations in workers."""

import json
import signal
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress

import httpx
import psutil
import pytest

from tests.jobs.support import Api, is_gone, monte_carlo, until, workers_of
from tests.support import live_service, long_request
from waverisk.records.example import example_record

pytestmark = pytest.mark.system

SLOTS = 2
ENCOUNTER = {"return_period_years": 100, "lifetime_years": 50}


@contextmanager
def serving(folder):
    (temporary := folder / "temporary").mkdir()
    with (
        live_service(folder, "--max-calculations", str(SLOTS), env={"TMPDIR": str(temporary)}) as service,
        httpx.Client(base_url=service.url, timeout=120, trust_env=False) as client,
    ):
        api = Api(client)
        api.process, api.temporary = service.process, temporary
        yield api


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("service")) as api:
        yield api


def direct_workers(api):
    return workers_of(api.process, "waverisk.api.direct.worker")


def begin_long_request(api):
    route, body = long_request()
    connection = socket.create_connection((api.client.base_url.host, api.client.base_url.port))
    content = json.dumps(body)
    head = f"POST {route} HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n"
    connection.sendall(f"{head}Content-Length: {len(content)}\r\n\r\n{content}".encode())
    return connection


def busy_workers(api, count):
    """Those that go on using the processor, once all have started."""

    def found():
        with suppress(psutil.Error):
            workers = direct_workers(api)
            busy = [worker for worker in workers if worker.cpu_percent(0.2) > 5]
            return len(workers) == SLOTS + 1 and len(busy) == count and [busy]

    return until(found)[0]


@pytest.mark.parametrize(
    ("route", "sent"),
    [
        ("/v1/reliability/monte-carlo", {"json": monte_carlo(100_000)}),
        ("/v1/reliability/monte-carlo", {"json": monte_carlo(-1)}),
        ("/v1/reliability/form", {"content": b"{", "headers": {"content-type": "application/json"}}),
        ("/v1/records/peaks", {"files": {"files": ("r.csv", example_record())}, "data": {"threshold": 4}}),
        (
            "/v1/records/peaks",
            {"files": [("files", ("r.csv", b"1" * 10**6))], "data": {str(n): 1 for n in range(300)}},
        ),
        ("/v1/nothing", {"json": {}}),
    ],
    ids=["sampling", "invalid", "not JSON", "upload", "refused before its end", "no route"],
)
def test_a_worker_answers_to_the_bit_as_the_service_itself(api, client, route, sent):
    remote, local = api.client.post(route, **sent), client.post(route, **sent)
    assert (remote.status_code, remote.content) == (local.status_code, local.content)
    assert remote.headers.keys() - {"date"} == local.headers.keys()


def test_a_job_is_submitted_and_reported_through_workers(api):
    job = api.post(monte_carlo(100_000), **{"Idempotency-Key": "once"}).headers["location"]
    assert api.post(monte_carlo(100_000), **{"Idempotency-Key": "once"}).headers["location"] == job
    assert api.result(job) == api.client.post("/v1/reliability/monte-carlo", json=monte_carlo(100_000)).json()
    assert "<html" in api.client.get(f"{job}/report").text
    assert 'route="/v1/jobs/{job_id}/report",status="200"} 1.0' in api.client.get("/metrics").text


def test_a_small_request_passes_long_ones_and_those_stop_when_their_clients_leave(api):
    busy_workers(api, 0)
    connections = [begin_long_request(api) for _ in range(4)]
    busy = busy_workers(api, SLOTS)
    for worker in busy:
        worker.suspend()  # so that they are long on any machine
    assert api.client.post("/v1/encounter", json=ENCOUNTER).status_code == 200
    assert (api.metric("waverisk_calculations_running"), api.metric("waverisk_calculations_waiting")) == (
        2,
        2,
    )
    (spare,) = set(direct_workers(api)) - set(busy)
    for connection in connections:
        connection.close()
    until(lambda: all(is_gone(worker.pid) for worker in busy))
    assert api.client.post("/v1/reliability/monte-carlo", json=monte_carlo(1000)).status_code == 200
    assert not is_gone(spare.pid)
    busy_workers(api, 0)
    assert len(list(api.temporary.glob("waverisk-*"))) == SLOTS + 1


def test_a_worker_that_dies_costs_one_request(api):
    busy_workers(api, 0)
    route, body = long_request()
    with ThreadPoolExecutor() as threads:
        answer = threads.submit(api.client.post, route, json=body)
        busy_workers(api, 1)[0].kill()
        assert answer.result().status_code == 503
    busy_workers(api, 0)
    for worker in direct_workers(api):
        worker.kill()
        until(lambda pid=worker.pid: is_gone(pid))
    assert api.client.post("/v1/reliability/monte-carlo", json=monte_carlo(1000)).status_code == 200


@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGKILL])
def test_the_work_ends_with_the_service(tmp_path, ending):
    with serving(tmp_path) as api:
        busy_workers(api, 0)
        with begin_long_request(api) as connection:
            (busy,) = busy_workers(api, 1)
            if ending == signal.SIGTERM:
                busy.suspend()
            workers = direct_workers(api)
            api.process.send_signal(ending)
            assert connection.recv(12) == (b"HTTP/1.1 503" if ending == signal.SIGTERM else b"")
        assert api.process.wait() == (0 if ending == signal.SIGTERM else -ending)
        until(lambda: all(is_gone(worker.pid) for worker in workers))
        assert not list(api.temporary.glob("waverisk-*"))
