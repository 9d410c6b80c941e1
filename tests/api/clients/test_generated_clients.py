"""Clients generated from the committed document, against a live service."""

import importlib
import io
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import httpx
import pytest
from scipy import stats

from tests.contract import DOCUMENT
from tests.jobs.support import until
from tests.reliability_problems import model, normal
from tests.support import live_service, need
from waverisk.records.example import example_record

pytestmark = pytest.mark.system


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    with live_service(tmp_path_factory.mktemp("data")) as service:
        yield service


@pytest.fixture(scope="module")
def expected(service):
    study = httpx.post(
        f"{service.url}/v1/studies",
        files={"files": ("record.csv", example_record())},
        data={"lifetime_years": 50, "probability": 0.2},
        timeout=120,
        trust_env=False,
    )
    return {
        "height": study.json()["design"]["height"]["calibrated"],
        "beta": pytest.approx(1.6),
        "probability": pytest.approx(stats.norm.sf(1.6), rel=0.01),
    }


def run(folder, *command):
    search_path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    done = subprocess.run(command, cwd=folder, env=os.environ | {"PATH": search_path}, capture_output=True)
    assert done.returncode == 0, (done.stdout + done.stderr).decode()
    return done.stdout.decode()


def test_python(service, expected, tmp_path, monkeypatch):
    flags = ["--meta", "none", "--output-path", "generated", "--fail-on-warning"]
    run(tmp_path, "openapi-python-client", "generate", "--path", DOCUMENT, *flags)
    monkeypatch.syspath_prepend(tmp_path)
    package, models, types = (importlib.import_module(f"generated{n}") for n in ("", ".models", ".types"))
    client = package.Client(service.url, raise_on_unexpected_status=True, httpx_args={"trust_env": False})

    def call(operation, *path, **body):
        return importlib.import_module(f"generated.api.{operation}").sync(*path, client=client, **body)

    file = types.File(io.BytesIO(call("records.get_example_record").encode()), "record.csv")
    study = call("design_heights.run_study", body=models.StudyUpload([file], 50, 0.2))
    margin = models.ReliabilityModel.from_dict(model("R - S", R=normal(10, 3), S=normal(2, 4)))
    form = call("reliability.find_design_points", body=models.FormRequest(margin))
    job = call("jobs.submit_reliability_monte_carlo", body=models.MonteCarloRequest(margin, target_cov=0.002))
    until(lambda: call("jobs.get_job", job.id).finished)
    result = call("jobs.get_job_result", job.id)

    assert isinstance(result, models.MonteCarloResult)
    found = {"height": study.design.height.calibrated, "beta": form.beta, "probability": result.probability}
    assert found == expected
    plot = call("reports.render_plot", models.RenderPlotName.QQ, body=models.ReportRequest(study))
    assert b"<svg" in plot.payload.read()
    refused = call("encounter_probability.solve_encounter", body=models.EncounterRequest(probability=2))
    assert refused.errors[0].pointer == "/probability"


def test_typescript(service, expected, tmp_path):
    need(shutil.which("npm"), "Node.js")
    for name in ("package.json", "journey.ts"):
        shutil.copy(Path(__file__).with_name(name), tmp_path)
    run(tmp_path, "npm", "install", "--no-audit", "--no-fund", "--ignore-scripts")
    run(
        tmp_path, "npx", "openapi-typescript", DOCUMENT, "--default-non-nullable=false", "-o", "waverisk.d.ts"
    )
    run(tmp_path, "npx", "tsc", "--strict", "--module", "nodenext", "--target", "es2022", "journey.ts")
    assert json.loads(run(tmp_path, "node", "journey.js", service.url)) == expected
