import math
import subprocess
import sys

import pytest

from tests.calculations.coastal.sites import (
    CLIMATE,
    EXACT,
    GALVESTON_STUDY,
    HUDSON,
    ROCK,
    STORM,
    galveston_needed_masses,
    hudson_mass,
)
from tests.jobs.support import until
from tests.support import ROOT, codes, live_service

ROUTE = "/breakwater/comparison"
TARGET = {"lifetime_years": 50, "probability": 0.2}
COEFFICIENTS = {"pianc": {"k_alpha": 0.03, "k_beta": 38}}
SIMPLE = TARGET | COEFFICIENTS | {"structure": HUDSON | EXACT, "load": CLIMATE}


def test_with_waves_alone_uncertain_all_three_have_closed_forms(answer):
    result = answer(ROUTE, **SIMPLE, target_cov=0.01)
    plain = 3 + 0.5 * math.log(4 * 224.071)
    factored = (3 + 0.5 * math.log(4 * 224.571)) * (1 - 0.03 * math.log(0.2))
    for design, height in zip(result["designs"], (plain, factored, plain), strict=True):
        assert design["mass"] == pytest.approx(hudson_mass(height), rel=0.01)
        expected = -math.expm1(-200 * math.exp(-(height - 3) / 0.5))
        assert design["lifetime"]["probability"] == pytest.approx(expected, rel=0.04)
    assert [design["method"] for design in result["designs"]] == ["deterministic", "pianc", "probabilistic"]


def test_in_deep_water_pianc_comes_near_its_target(answer):
    result = answer(ROUTE, **TARGET, structure=ROCK, load=CLIMATE | STORM | {"data_cov": 0.1, "depth": 40})
    assert 0.05 < result["designs"][1]["lifetime"]["probability"] < 0.45
    assert result["deterministic"]["name"] == "224-year storm"
    assert codes(result) == {"no_standard_grading", "damage_not_accumulated"}


def test_a_single_layer_is_drawn_with_its_published_kd_and_judged_by_that_at_failure(answer):
    unit = {"formula": "core_loc", "cot_slope": 1.5, "stability_coefficient": 40, "formula_cov": 0}
    deterministic, _, probabilistic = answer(ROUTE, **SIMPLE | {"structure": unit | EXACT})["designs"]
    assert deterministic["mass"] / probabilistic["mass"] == pytest.approx(40 / 16, rel=0.02)


def test_table_3_14_under_one_load(answer):
    result = answer(ROUTE, **GALVESTON_STUDY | {"target_cov": 0.03})
    needed = galveston_needed_masses(1_000_000, 1)
    for design, within in zip(result["designs"], (0.1, 0.3, 0.1), strict=True):
        assert design["annual"]["probability"] == pytest.approx((needed > design["mass"]).mean(), rel=within)
    assert [design["meets_target"] for design in result["designs"]] == [False, True, True]
    assert result["deterministic"]["name"] == "hurricane waves"
    assert codes(result) >= {"loads_differ", "depth_limited", "outside_validity", "no_standard_grading"}


@pytest.mark.parametrize(
    ("body", "pointer"),
    [
        (GALVESTON_STUDY | {"deterministic": {}}, "/deterministic/sea_states"),
        (GALVESTON_STUDY | {"pianc": {}}, "/pianc/heights"),
        (SIMPLE | {"pianc": {}}, "/pianc/k_alpha"),
        (SIMPLE | {"deterministic": {"section": "head"}}, "/deterministic/section"),
    ],
)
@pytest.mark.parametrize("route", [ROUTE, f"/jobs{ROUTE}"])
def test_refusals(refusal, route, body, pointer):
    assert refusal(route, **body)["errors"][0]["pointer"] == pointer


@pytest.mark.system
@pytest.mark.parametrize(
    ("route", "body"),
    [
        (ROUTE, GALVESTON_STUDY | {"target_cov": 0.05}),
        ("/breakwater/reliability", TARGET | {"structure": ROCK, "load": CLIMATE | STORM, "mass": 9000}),
    ],
)
def test_the_job_twin_gives_the_same_answer(client, answer, route, body):
    job = client.post(f"/v1/jobs{route}", json=body).headers["location"]
    until(lambda: client.get(job).json()["status"] not in ("accepted", "running"))
    assert client.get(f"{job}/result").json() == answer(route, **body)


@pytest.mark.system
def test_the_galveston_example_runs(tmp_path):
    with live_service(tmp_path, "--workers", "1") as service:
        command = [sys.executable, ROOT / "examples/galveston.py", service.url]
        output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    row = next(line.split() for line in output.splitlines() if line.startswith("probabilistic"))
    assert float(row[-1].rstrip("%")) == pytest.approx(20, abs=0.5)
