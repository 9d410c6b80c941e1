"""No input gives a 500, or an answer outside the schema."""

import copy
import random
import re
import subprocess
import sys
from functools import reduce
from operator import getitem
from pathlib import Path

import pytest

from tests.api.test_contract import JSON_ROUTES, OPENAPI, example_of, with_defaults
from tests.jobs.support import live_api, monte_carlo
from tests.support import live_service
from waverisk.records.example import example_record

pytestmark = pytest.mark.system

CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
EXTREMES = [0, 1, -1, 1e-300, 1e-12, 1e-6, 0.999999999, 1e6, 1e12, 1e30, -1e12]
DIRECT = [path for path in JSON_ROUTES if not path.startswith(("/v1/jobs", "/v1/reports"))]
REPORTED = [
    "/v1/studies",
    *(f"/v1/reliability/{name}" for name in ("form", "monte-carlo", "design")),
    *(f"/v1/breakwater/{name}" for name in ("reliability", "comparison")),
]


def schemathesis(url, folder, *selection):
    """The number of operations tested, when all of them pass."""
    command = [Path(sys.executable).with_name("schemathesis"), "run", f"{url}/openapi.json", *selection]
    flags = ["--seed", "1", "--max-examples", "15", "--phases", "examples,fuzzing", "--checks", CHECKS]
    flags += ["--request-timeout", "300", "--suppress-health-check", "all", "--generation-database", "none"]
    done = subprocess.run([*command, *flags], cwd=folder, capture_output=True, text=True, timeout=1200)
    assert done.returncode == 0, done.stdout[-10_000:] + done.stderr
    return int(re.search(r"Tested: (\d+)", done.stdout)[1])


def test_schemathesis_over_every_route_but_the_event_stream(tmp_path):
    # Without workers, random jobs of 10^12 samples stay in the queue; their streams would never end.
    with live_service(tmp_path, "--workers", "0") as service:
        tested = schemathesis(service.url, tmp_path, "--exclude-operation-id", "follow_job")
    assert tested == sum(map(len, OPENAPI["paths"].values())) - 1


def test_schemathesis_over_a_finished_job_and_its_event_stream(tmp_path):
    with live_api(tmp_path, "--workers", "1") as api:
        api.result(job := api.submit(monte_carlo(1000)))
        (tmp_path / "schemathesis.toml").write_text(f'[parameters]\njob_id = "{job.rpartition("/")[2]}"\n')
        readers = ("get_job", "follow_job", "get_job_result", "get_job_record", "get_job_report")
        selection = [word for name in readers for word in ("--include-operation-id", name)]
        assert schemathesis(api.client.base_url, tmp_path, *selection) == len(readers)
    assert f'"path": "{job}/events", "status": 200' in (tmp_path / "service.log").read_text()


def places(node, path=()):
    entries = (
        node.items() if isinstance(node, dict) else enumerate(node[:2]) if isinstance(node, list) else ()
    )
    for key, value in entries:
        if isinstance(value, int | float | list) and not isinstance(value, bool):
            yield (*path, key)
        yield from places(value, (*path, key))


def mutants(body, count, seed=0):
    """Random bodies seldom pass validation. A sound one with a few odd numbers reaches the numerics."""
    rng = random.Random(seed)
    for _ in range(count):
        mutant, changes = copy.deepcopy(body), []
        for _ in range(rng.choice([1, 1, 2, 3])):
            *parents, key = rng.choice(list(places(mutant)))
            node = reduce(getitem, parents, mutant)
            if isinstance(old := node[key], list):
                node[key] = rng.choice([[], old[:1], old[:1] * len(old), old[::-1]])
            else:
                node[key] = rng.choice([rng.choice(EXTREMES), old * rng.choice([1e-3, 0.1, 3, 10, 1000])])
            changes.append((*parents, key, str(node[key])[:40]))
        yield mutant, changes


@pytest.mark.parametrize("path", DIRECT)
def test_odd_numbers_are_answered_or_refused(client, path):
    for body, changes in mutants(with_defaults(example_of(path), JSON_ROUTES[path]), 8):
        assert client.post(path, json=body).status_code in (200, 422), changes


def result_of(client, path):
    if path != "/v1/studies":
        return {"request": example_of(path), "result": client.post(path, json=example_of(path)).json()}
    form = {"lifetime_years": 50, "probability": 0.2}
    return {"result": client.post(path, files={"files": ("a.csv", example_record())}, data=form).json()}


@pytest.mark.parametrize("path", REPORTED)
def test_an_altered_result_is_reported_or_refused(client, path):
    for body, changes in mutants(result_of(client, path), 8):
        assert client.post("/v1/reports", json=body).status_code in (200, 422), changes
