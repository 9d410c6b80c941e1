"""Write the fixtures of a release. Run it from a checkout, with that release first on the path:

    PYTHONPATH=path/to/release/app python -m tests.release.write_fixtures

They go to a folder named for its version. Never rewrite that folder once the release is out.
"""

import gzip
import json
import sqlite3
import tempfile
from contextlib import closing, contextmanager
from pathlib import Path

from fastapi.testclient import TestClient

import waverisk
from tests.release.surface import command_flags, library_signatures
from waverisk.api.app import create_app
from waverisk.api.settings import Settings
from waverisk.calculations.catalogue import LONG_CALCULATIONS
from waverisk.jobs.steps import versions_of
from waverisk.records.example import example_record

STUDY = {"lifetime_years": 50, "probability": 0.2, "replicates": 200}
HEADER_AND_TEN_YEARS = 29_300


@contextmanager
def service(folder, workers):
    app = create_app(Settings(data_dir=folder, workers=workers, job_retention_hours=1e6))
    with TestClient(app, base_url="http://127.0.0.1") as client:
        yield client


def submit_each_kind(client, examples):
    record = b"\n".join(example_record().splitlines()[:HEADER_AND_TEN_YEARS])
    for calculation in LONG_CALCULATIONS:
        path = f"/v1/jobs{calculation.path}"
        sent = (
            {"json": examples[path]}
            if path in examples
            else {"files": {"files": ("record.csv", record)}, "data": STUDY}
        )
        yield client.post(path, **sent).raise_for_status().headers["location"]


def write_database(folder, examples):
    """A finished job of each kind, and one of each kind that stopped after its first chunk."""
    with service(folder, workers=1) as client:
        for job in submit_each_kind(client, examples):
            client.get(f"{job}/events")  # it ends with the job
    with service(folder, workers=0) as client:
        list(submit_each_kind(client, examples))
    with closing(sqlite3.connect(folder / "jobs.sqlite3")) as database:
        waiting = "SELECT id, path, request FROM jobs JOIN documents ON id = job_id WHERE finished IS NULL"
        for job, path, text in database.execute(waiting).fetchall():
            calculation = next(each for each in LONG_CALCULATIONS if each.path == path)
            request = calculation.request_type.model_validate_json(text)
            plan = calculation.plan(request)
            tally = calculation.chunk(request, plan, 0)
            row = job, versions_of(calculation), plan.model_dump_json(), tally.model_dump_json()
            database.execute("INSERT INTO checkpoints VALUES (?, ?, ?, ?, 1)", row)
            database.execute("UPDATE jobs SET status = 'running', started = created WHERE id = ?", (job,))
        database.commit()
        return "\n".join(database.iterdump())


def main():
    contract = create_app().openapi()
    bodies = {
        path: item["post"]["requestBody"]["content"].get("application/json")
        for path, item in contract["paths"].items()
        if "requestBody" in item.get("post", {})
    }
    schemas = contract["components"]["schemas"]
    examples = {
        path: schemas[body["schema"]["$ref"].rpartition("/")[2]]["examples"][0]
        for path, body in bodies.items()
        if body and "{" not in path
    }
    examples["/v1/jobs/design-height"]["replicates"] = 200  # a stored chunk holds every refit
    with tempfile.TemporaryDirectory() as folder:
        dump = write_database(Path(folder), examples)
        with service(Path(folder), workers=0) as client:
            request = examples["/v1/reliability/form"]
            form = {"request": request, "result": client.post("/v1/reliability/form", json=request).json()}
    surface = {"library": library_signatures(), "commands": command_flags()}
    target = Path(__file__).with_name(waverisk.__version__)
    target.mkdir()
    (target / "surface.json").write_text(json.dumps(surface, indent=1) + "\n")
    for name, text in (
        ("openapi.json", json.dumps(contract)),
        ("jobs.sql", dump),
        ("form.json", json.dumps(form)),
    ):
        (target / f"{name}.gz").write_bytes(gzip.compress(text.encode(), mtime=0))


if __name__ == "__main__":
    main()
