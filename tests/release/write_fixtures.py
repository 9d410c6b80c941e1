"""Write the fixtures of a release. Run it from a checkout, with that release first on the path:

    PYTHONPATH=path/to/release/app python -m tests.release.write_fixtures

It needs Chromium. The fixtures go to a folder named for the version. Never rewrite that folder once the
release is out.
"""

import gzip
import json
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing, contextmanager
from pathlib import Path
from unittest import mock

import numpy as np
import psutil
from fastapi.testclient import TestClient

import waverisk
from tests.jobs.support import until, workers_of
from tests.release.saved_work import save_each_view
from tests.release.surface import command_flags, library_signatures, views_of
from waverisk.api.app import create_app
from waverisk.api.settings import Settings
from waverisk.calculations.catalogue import CATALOGUE
from waverisk.jobs.run import Run
from waverisk.records.example import example_record

RECORD_ROWS = 6 * 2922  # six years
GAUGE_HOURS = 400 * 24
SCATTER = "Hs \\ Tz,4.5,5.5,6.5\n0.5,10,20,5\n1.5,2,30,15\n2.5,0,4,9\n"
GAUGE = {"level_units": "m", "datum": "CD"}
FEW_REFITS = {"replicates": 200}  # a stored chunk holds every refit


def synthetic_files():
    """A wave record, and a gauge whose surge follows those waves in part."""
    lines = example_record().decode().splitlines()[: 2 + RECORD_ROWS]
    hours = np.arange(GAUGE_HOURS)
    heights = np.interp(hours, 3 * np.arange(RECORD_ROWS), [float(line.split(",")[1]) for line in lines[2:]])
    tide = 3 + 1.5 * np.cos(2 * np.pi * hours / 12.4206) + 0.4 * np.cos(2 * np.pi * hours / 12)
    weather = np.interp(hours, hours[::24], np.random.default_rng(0).normal(0, 0.1, GAUGE_HOURS // 24))
    times = np.datetime64("1994-01-01T00:00") + hours.astype("m8[h]")
    levels = zip(times, tide + 0.1 * (heights - 1.2) + weather, strict=True)
    return {
        "record.csv": "\n".join(lines) + "\n",
        "gauge.csv": "time,water level\n" + "".join(f"{time}Z,{level:.2f}\n" for time, level in levels),
        "scatter.csv": SCATTER,
    }


def case_of(entry):
    """A calculation's request, and the name of the file in each part of its upload."""
    request, parts = dict(entry.example), {"files": "record.csv"} if entry.upload else {}
    if entry.path in ("/studies", "/design-height"):
        request |= FEW_REFITS
    elif entry.path == "/records/water-levels":
        request, parts = GAUGE, {"files": "gauge.csv"}
    elif entry.path == "/sea-state/scatter/table":
        parts = {"files": "scatter.csv"}
    elif entry.path == "/design-basis":
        request, parts = request | GAUGE, parts | {"level_files": "gauge.csv"}
    return {"request": request, "parts": parts}


def send(client, url, case, files):
    """Send a case as a client would. `files` holds the text of each file by name."""
    request, parts = case["request"], case["parts"]
    if parts:
        form = {
            key: json.dumps(value) if isinstance(value, dict) else value for key, value in request.items()
        }
        return client.post(url, data=form, files={part: (name, files[name]) for part, name in parts.items()})
    return client.post(url, json=request) if request else client.get(url)


@contextmanager
def service(folder):
    with TestClient(create_app(Settings(data_dir=folder, workers=1)), base_url="http://127.0.0.1") as client:
        yield client


def check_workers():
    """An installed copy of another commit must not stand in for the release."""
    command = [sys.executable, "-P", "-c", "import waverisk; print(waverisk.__file__)"]
    (worker,) = workers_of(psutil.Process())
    assert subprocess.check_output(command, env=worker.environ(), text=True).strip() == waverisk.__file__


def submit_each_kind(client, files):
    for path, entry in CATALOGUE.items():
        if entry.chunked:
            yield (
                send(client, f"/v1/jobs{path}", case_of(entry), files).raise_for_status().headers["location"]
            )


def write_database(folder, files):
    """A finished job of each kind, and one of each kind whose service stopped after its first chunk."""
    with service(folder) as client:
        for job in submit_each_kind(client, files):
            client.get(f"{job}/events")  # it ends with the job
            client.get(f"{job}/result").raise_for_status()
        check_workers()

    def until_the_first_tally(run, window, next_step=Run.next_step):
        return None if (stored := run.checkpoint()) and stored.tally else next_step(run, 1)

    with closing(sqlite3.connect(folder / "jobs.sqlite3")) as database:
        with mock.patch.object(Run, "next_step", until_the_first_tally), service(folder) as client:
            jobs = list(submit_each_kind(client, files))
            until(
                lambda: database.execute("SELECT count(tally) FROM checkpoints").fetchall() == [(len(jobs),)]
            )
        return "\n".join(database.iterdump())


def write_results(folder, files):
    """The case of every calculation, with the answer of its direct route and the views of that result."""
    cases = {path: case_of(entry) for path, entry in CATALOGUE.items()}
    with service(folder) as client:
        for path, case in cases.items():
            answer = send(client, f"/v1{path}", case, files)
            assert answer.status_code == 200, (path, answer.text)
            case["result"] = answer.json()
            case["views"] = views_of(CATALOGUE[path].result_type.model_validate_json(answer.text))
    return json.dumps(cases)


def main():
    print(f"Writing the fixtures of {waverisk.__version__} with {waverisk.__file__}")
    files = synthetic_files()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        texts = {
            "openapi.json": json.dumps(create_app().openapi()),
            "files.json": json.dumps(files),
            "jobs.sql": write_database(folder / "jobs", files),
            "results.json": write_results(folder / "results", files),
            **{f"work-{view}.json": work for view, work in save_each_view(folder, files)},
        }
    surface = {"library": library_signatures(), "commands": command_flags()}
    target = Path(__file__).with_name(waverisk.__version__)
    target.mkdir()
    (target / "surface.json").write_text(json.dumps(surface, indent=1) + "\n")
    for name, text in texts.items():
        (target / f"{name}.gz").write_bytes(gzip.compress(text.encode(), mtime=0))


if __name__ == "__main__":
    main()
