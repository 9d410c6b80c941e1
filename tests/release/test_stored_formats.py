"""What a release stored opens, reports and finishes."""

import json
import sqlite3
from contextlib import closing

import pytest
from fastapi.testclient import TestClient

from tests.jobs.support import Api
from tests.release.test_interfaces import RELEASES, contract_of, each_release, stored
from waverisk.api.app import create_app
from waverisk.api.settings import Settings
from waverisk.calculations.catalogue import CATALOGUE


@pytest.fixture(scope="module", params=RELEASES, ids=lambda folder: folder.name)
def opened(request, tmp_path_factory):
    """The service on a release's database, and that database's finished and unfinished jobs by path."""
    folder = tmp_path_factory.mktemp("stored")
    with closing(sqlite3.connect(folder / "jobs.sqlite3")) as database:
        database.executescript(stored(request.param, "jobs.sql"))
        rows = database.execute("SELECT path, id, result FROM jobs JOIN documents ON id = job_id").fetchall()
    finished = {path: (f"/v1/jobs/{job}", result) for path, job, result in rows if result}
    unfinished = {path: f"/v1/jobs/{job}" for path, job, result in rows if not result}
    twins = {
        p
        for p, item in contract_of(request.param)["paths"].items()
        if "202" in item.get("post", {}).get("responses", ())
    }
    assert {f"/v1/jobs{path}" for path in finished} == {f"/v1/jobs{path}" for path in unfinished} == twins
    app = create_app(Settings(data_dir=folder, workers=1, job_retention_hours=1e6))
    with TestClient(app, base_url="http://127.0.0.1") as client:
        yield Api(client), finished, unfinished


def assert_reports(response, result):
    assert response.status_code == 200, response.text
    assert "<svg" in response.text or "<table" in response.text
    assert all(warning["code"] in response.text for warning in result["warnings"])


def test_finished_jobs_open_unchanged_and_report(opened):
    api, finished, _ = opened
    for path, (job, result) in finished.items():
        assert api.client.get(f"{job}/result").text == result
        record = api.client.get(f"{job}/record").json()
        assert record["result"] == json.loads(result)
        CATALOGUE[path].result_type.model_validate_json(result)
        assert_reports(api.client.get(f"{job}/report"), record["result"])
        posted = {"result": record["result"], "request": record["request"]}
        assert_reports(api.client.post("/v1/reports", json=posted), record["result"])


def test_unfinished_jobs_finish_with_all_that_the_release_gave(opened):
    api, finished, unfinished = opened
    for path, job in unfinished.items():
        result, released = api.result(job), json.loads(finished[path][1])
        assert result["kind"] == released["kind"]
        assert result.keys() >= released.keys()
        request = api.client.get(f"{job}/record").json()["request"]
        chunked = CATALOGUE[path].chunked
        assert result == chunked.run(
            chunked.request_type.model_validate_json(json.dumps(request))
        ).model_dump(mode="json", by_alias=True)


@each_release
def test_a_saved_form_result_reports(client, release):
    saved = json.loads(stored(release, "form.json"))
    assert_reports(client.post("/v1/reports", json=saved), saved["result"])
