"""What a release stored opens, reports, runs again and finishes."""

import json
import sqlite3
import time
from contextlib import closing

import pytest
from fastapi.testclient import TestClient

from tests.jobs.support import Api
from tests.release.surface import views_of
from tests.release.test_interfaces import RELEASES, contract_of, each_release_with, stored
from tests.release.write_fixtures import send
from waverisk.api.app import create_app
from waverisk.api.settings import Settings
from waverisk.calculations.catalogue import CATALOGUE
from waverisk.cli import main
from waverisk.reports.sources import ReportRequest


@pytest.fixture(scope="module", params=RELEASES, ids=lambda folder: folder.name)
def opened(request, tmp_path_factory):
    """The service on a release's database, and that database's finished and unfinished jobs by path."""
    folder = tmp_path_factory.mktemp("stored")
    with closing(sqlite3.connect(folder / "jobs.sqlite3")) as database:
        database.executescript(stored(request.param, "jobs.sql"))
        # The jobs ended just now, so that they never expire.
        database.execute("UPDATE jobs SET finished = ? WHERE finished IS NOT NULL", [time.time()])
        database.commit()
        rows = database.execute("SELECT path, id, result FROM jobs JOIN documents ON id = job_id").fetchall()
    finished = {path: (f"/v1/jobs/{job}", result) for path, job, result in rows if result}
    unfinished = {path: f"/v1/jobs/{job}" for path, job, result in rows if not result}
    twins = {
        p
        for p, item in contract_of(request.param)["paths"].items()
        if "202" in item.get("post", {}).get("responses", ())
    }
    assert {f"/v1/jobs{path}" for path in finished} == {f"/v1/jobs{path}" for path in unfinished} == twins
    app = create_app(Settings(data_dir=folder, workers=1))
    with TestClient(app, base_url="http://127.0.0.1") as client:
        yield Api(client), finished, unfinished


def assert_reports(response, result):
    assert response.status_code == 200, response.text
    assert "<svg" in response.text or "<table" in response.text
    assert all(warning["code"] in response.text for warning in result["warnings"])


def test_finished_jobs_open_unchanged(opened):
    api, finished, _ = opened
    for path, (job, result) in finished.items():
        assert api.client.get(f"{job}/result").text == result
        assert api.client.get(f"{job}/record").json()["result"] == json.loads(result)
        CATALOGUE[path].result_type.model_validate_json(result)


def test_the_requests_of_unfinished_jobs_are_still_valid(opened):
    api, finished, _ = opened
    for path, (job, _) in finished.items():  # the same requests
        request = api.client.get(f"{job}/record").json()["request"]
        chunked = CATALOGUE[path].chunked
        chunked.check(chunked.request_type.model_validate_json(json.dumps(request)))


@pytest.mark.system
def test_finished_jobs_report(opened):
    api, finished, _ = opened
    for job, _ in finished.values():
        record = api.client.get(f"{job}/record").json()
        assert_reports(api.client.get(f"{job}/report"), record["result"])
        posted = {"result": record["result"], "request": record["request"]}
        assert_reports(api.client.post("/v1/reports", json=posted), record["result"])


@pytest.mark.system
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


@each_release_with("form.json.gz")
def test_a_saved_form_result_reports(client, release):
    saved = json.loads(stored(release, "form.json"))
    assert_reports(client.post("/v1/reports", json=saved), saved["result"])


def cases_of(release):
    return json.loads(stored(release, "results.json"))


@each_release_with("results.json.gz")
def test_stored_results_keep_their_frames_and_plots(release):
    for path, case in cases_of(release).items():
        now, released = views_of(ReportRequest(result=case["result"]).result), case["views"]
        assert set(released["default_frame"]) <= set(now["default_frame"]), path
        assert set(released["plots"]) <= set(now["plots"]), path
        assert released["plots"][:1] in ([], now["plots"][:1]), path  # the default plot
        for name, columns in released["frames"].items():
            assert set(columns) <= set(now["frames"].get(name, ())), (path, name)


@pytest.mark.system
@each_release_with("results.json.gz")
def test_stored_results_report(client, release):
    for path, case in cases_of(release).items():
        source = {"result": case["result"], "request": case["request"]}
        assert_reports(client.post("/v1/reports", json=source), case["result"])
        assert client.post("/v1/reports/workbook", json=source).status_code == 200, path


@pytest.mark.system
@each_release_with("results.json.gz")
def test_released_uploads_still_run(client, release):
    files = json.loads(stored(release, "files.json"))
    for path, case in cases_of(release).items():
        if case["parts"]:
            answer = send(client, f"/v1{path}", case, files)
            assert answer.status_code == 200, (path, answer.text)
            assert answer.json().keys() >= case["result"].keys(), path


@pytest.mark.parametrize(
    "path",
    [
        "/studies",
        *(pytest.param(p, marks=pytest.mark.system) for p in ("/design-basis", "/breakwater/studies")),
    ],
)
@each_release_with("results.json.gz")
def test_a_stored_result_runs_again(tmp_path, capsys, release, path):
    for name, text in json.loads(stored(release, "files.json")).items():
        (tmp_path / name).write_bytes(text.encode())
    released = cases_of(release)[path]["result"]
    (tmp_path / "result.json").write_text(json.dumps(released))
    status, printed = main(["rerun", str(tmp_path / "result.json"), "--json"]), capsys.readouterr()
    assert status == 0, printed.err
    result = json.loads(printed.out)
    assert result["options"].items() >= released["options"].items()
    assert result["record"]["rows"] == released["record"]["rows"]
