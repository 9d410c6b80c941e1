import json
from contextlib import contextmanager

import pytest
from fastapi.testclient import TestClient
from scipy.stats import norm

from tests.contract import DOCUMENT
from tests.jobs.support import Api, monte_carlo
from waverisk import __version__
from waverisk.api.app import create_app
from waverisk.api.routes import jobs as routes
from waverisk.api.settings import Settings
from waverisk.calculations.catalogue import CATALOGUE, LONG_CALCULATIONS
from waverisk.records.example import example_record

OPENAPI = json.loads(DOCUMENT.read_text(encoding="utf-8"))
SMALL = monte_carlo(10_000, seed=3)
HUGE = monte_carlo(10**10)


@contextmanager
def own_api(folder, **settings):
    with TestClient(create_app(Settings(data_dir=folder, **settings)), base_url="http://127.0.0.1") as client:
        yield Api(client)


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    with own_api(tmp_path_factory.mktemp("jobs"), workers=1) as api:
        yield api


def code(response):
    assert response.headers["content-type"] == "application/problem+json"
    return response.status_code, response.json()["type"].removeprefix("urn:waverisk:problem:")


@pytest.mark.parametrize(
    "calculation", [c for c in CATALOGUE.values() if c.chunked and not c.upload], ids=lambda c: c.path
)
def test_each_twin_takes_the_body_and_gives_the_result_of_its_direct_route(api, calculation):
    direct, twin = f"/v1{calculation.path}", f"/v1/jobs{calculation.path}"
    assert OPENAPI["paths"][twin]["post"]["requestBody"] == OPENAPI["paths"][direct]["post"]["requestBody"]
    body = calculation.request_type.model_json_schema()["examples"][0]
    job = api.client.post(twin, json=body).headers["location"]
    assert api.result(job) == api.client.post(direct, json=body).json()


def test_an_upload_has_a_twin_that_keeps_its_storms_and_not_its_files(api):
    form = {"lifetime_years": 50, "probability": 0.2, "replicates": 1000}
    upload = {"files": {"files": ("record.csv", example_record())}, "data": form}
    first, again = (
        api.client.post("/v1/jobs/studies", headers={"Idempotency-Key": "a"}, **upload) for _ in "12"
    )
    job = first.headers["location"]
    assert again.headers["location"] == job
    assert api.result(job) == api.client.post("/v1/studies", **upload).json()
    assert len(json.dumps(api.client.get(f"{job}/record").json()["request"])) < len(example_record()) / 10


def test_results_are_a_union_tagged_by_kind():
    response = OPENAPI["paths"]["/v1/jobs/{job_id}/result"]["get"]["responses"]["200"]
    mapping = response["content"]["application/json"]["schema"]["discriminator"]["mapping"]
    names = [reference.rsplit("/", 1)[-1] for reference in mapping.values()]
    assert sorted(names) == sorted(calculation.result_type.__name__ for calculation in LONG_CALCULATIONS)


def test_the_record_holds_what_it_takes_to_compute_the_result_again(api):
    job = api.submit(SMALL)
    result = api.result(job)
    record = api.client.get(f"{job}/record").json()
    assert (record["request"], record["seed"], record["result"]) == (SMALL, 3, result)
    assert record["versions"].keys() == {"waverisk", "calculation", "numpy", "scipy"}
    assert record["versions"]["waverisk"] == __version__
    assert api.client.post(f"/v1{record['calculation']}", json=record["request"]).json() == result


def test_a_huge_job_from_its_estimate_to_its_removal(api):
    job = api.submit(HUGE)
    running = api.when(job, lambda state: state["expected_finish"])
    estimate = running["estimate"]
    assert 0 < running["progress"] < 100
    assert estimate["lower"] < estimate["value"] < estimate["upper"]
    assert estimate["value"] == pytest.approx(norm.cdf(-3 / 2**0.5), rel=0.1)
    assert code(api.client.get(f"{job}/result")) == (409, "no_result")
    cancelled = api.client.post(f"{job}/cancel").json()
    assert (cancelled["status"], cancelled["expected_finish"]) == ("dismissed", None)
    assert api.client.post(f"{job}/cancel").json() == cancelled
    assert "cancelled" in api.client.get(f"{job}/result").json()["detail"]
    assert api.client.delete(job).status_code == 204
    for response in (api.client.get(job), api.client.delete(job), api.client.get(f"{job}/events")):
        assert code(response) == (404, "no_such_job")


def test_events_run_to_the_end_of_the_job(api, monkeypatch):
    monkeypatch.setattr(routes, "MAX_STREAMS_PER_CALLER", 1)
    job = api.submit(monte_carlo(3_000_000))
    for _ in range(2):  # a stream that has ended frees its place
        response = api.client.get(f"{job}/events")
        assert response.headers["content-type"].startswith("text/event-stream")
        events = [json.loads(line[5:]) for line in response.text.splitlines() if line.startswith("data:")]
        assert events[-1] == api.client.get(job).json()
        assert events[-1]["status"] == "successful"
    monkeypatch.setattr(routes, "MAX_STREAMS_PER_CALLER", 0)
    assert code(api.client.get(f"{job}/events")) == (429, "too_many_streams")


def test_bad_input_is_refused_at_once_and_makes_no_job(api):
    before = api.client.get("/v1/jobs").json()["jobs"]
    unknown_name = SMALL | {"model": SMALL["model"] | {"limit_state": "resistance - lode"}}
    for response, pointer in (
        (api.post(unknown_name), "/model/limit_state"),
        (api.post(SMALL | {"samples": "many"}), "/samples"),
        (api.post(SMALL, **{"Idempotency-Key": "k" * 256}), "/Idempotency-Key"),
        (api.client.get("/v1/jobs", params={"cursor": "\0"}), "/cursor"),
    ):
        assert (response.status_code, response.json()["errors"][0]["pointer"]) == (422, pointer)
    assert len(api.client.get("/v1/jobs").json()["jobs"]) == len(before)


def test_a_job_fails_with_the_problem_that_the_direct_route_gives(api):
    body = SMALL | {"model": SMALL["model"] | {"limit_state": "sqrt(load) - 1"}}
    failed = api.when(api.submit(body), lambda state: state["finished"])
    assert failed["status"] == "failed"
    assert failed["problem"] == api.client.post("/v1/reliability/monte-carlo", json=body).json()


def test_an_idempotency_key_replays_the_first_answer(api):
    key = {"Idempotency-Key": "order 17"}
    first = api.post(SMALL, **key)
    api.result(first.headers["location"])
    again = api.post(dict(reversed(SMALL.items())), **key)
    assert (again.status_code, again.json()) == (202, first.json())
    assert (again.headers["location"], again.headers["idempotency-replayed"]) == (
        first.headers["location"],
        "true",
    )
    assert code(api.post(SMALL | {"seed": 4}, **key)) == (422, "idempotency_key_reused")


def test_each_key_has_its_own_jobs_and_quota(tmp_path):
    with own_api(tmp_path, workers=0, api_keys=["one", "two"], max_jobs_per_caller=1) as api:
        api.client.headers["Authorization"] = "Bearer one"
        job, full = api.submit(SMALL), api.post(SMALL)
        assert (code(full), full.headers["retry-after"]) == ((429, "queue_full"), "5")
        api.client.headers["Authorization"] = "Bearer two"
        assert api.client.get("/v1/jobs").json() == {"jobs": [], "next_cursor": None}
        assert code(api.client.post(f"{job}/cancel")) == (404, "no_such_job")
        assert api.submit(SMALL) != job


def test_without_its_database_the_service_is_alive_but_not_ready(api, tmp_path):
    assert api.client.get("/readyz").json() == {"status": "ok"}
    (tmp_path / "jobs.sqlite3").mkdir()
    with own_api(tmp_path, workers=0) as broken:
        assert broken.client.get("/healthz").status_code == 200
        assert code(broken.client.get("/readyz")) == code(broken.post(SMALL)) == (503, "database_unavailable")
        (tmp_path / "jobs.sqlite3").rmdir()
        assert broken.post(SMALL).status_code == 202
