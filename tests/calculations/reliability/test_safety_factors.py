"""Safety factors, mostly for a lognormal load and strength, where every figure has a closed form."""

import math

import pytest
from scipy import stats

from tests.reliability_problems import GALVESTON, model, variable
from tests.support import codes

ROUTE = "/reliability/safety-factors"
FORMAT = {
    "model": model(
        "resistance - load",
        load=variable("lognormal", log_mean=1, log_std=0.4),
        strength=variable("lognormal", log_mean=0, log_std=0.3),
        mass=variable("constant", value=100),
        definitions={"resistance": "strength*mass**(1/3)"},
    ),
    "load": "load",
    "resistance": "resistance",
    "size": "mass",
    "characteristic": {"load": 4, "strength": 1},
}


def exact(target, characteristic_load=4):
    beta = stats.norm.isf(target)
    load, resistance = math.exp(1 + 0.4 * beta), math.exp(1 + 0.5 * beta)
    return {
        "design_load": load,
        "characteristic_load": characteristic_load,
        "load_factor": load / characteristic_load,
        "characteristic_size": load**3,
        "design_size": resistance**3,
        "size_factor": (resistance / load) ** 3,
        "resistance_factor": resistance / load,
    }


def assert_figures(found, expected):
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=0.03)


@pytest.mark.parametrize("target", [0.05, 1e-3, 1e-7])
def test_every_figure_and_the_validation(answer, target):
    result = answer(ROUTE, **FORMAT, target_probability=target, target_cov=0.01)
    assert_figures(result, exact(target))
    assert result["validation"]["passed"]
    unfactored = stats.norm.sf(0.8 * stats.norm.isf(target))
    assert result["validation"]["characteristic_size"]["probability"] == pytest.approx(unfactored, rel=0.04)
    for point in result["load_exceedance"][::10]:
        truth = stats.lognorm.sf(point["value"], 0.4, scale=math.e)
        assert abs(point["probability"] - truth) <= point["upper"] - point["lower"]
    assert not result["warnings"]


def test_a_table_over_targets_and_characteristic_values(answer):
    table = {"target_probabilities": [0.01, 1e-4], "characteristic": {"load": [3, 5]}}
    rows = answer(ROUTE, **FORMAT, target_probability=1e-3, target_cov=0.01, table=table)["table"]
    for row, (load, target) in zip(rows, [(3, 0.01), (3, 1e-4), (5, 0.01), (5, 1e-4)], strict=True):
        assert_figures(row, exact(target, load))


@pytest.mark.parametrize("factor", ["size_factor", "resistance_factor"])
def test_given_factors_lead_back_to_the_design(answer, factor):
    expected = exact(1e-3)
    result = answer(
        f"{ROUTE}/apply", **FORMAT, load_factor=expected["load_factor"], **{factor: expected[factor]}
    )
    assert {name: result[name] for name in expected} == pytest.approx(expected, rel=1e-9)
    assert result["failure"]["probability"] == pytest.approx(1e-3, rel=0.08)


def test_galveston_agrees_with_an_independent_simulation(answer):
    characteristic = {
        "tide": 0.23,
        "track_angle": -0.75,
        "track_offset": 5000,
        "wind_speed": 58,
        "waves": 6063,
    }
    body = FORMAT | {"model": GALVESTON, "characteristic": characteristic}
    result = answer(ROUTE, **body, target_probability=0.0044, target_cov=0.01)
    assert_figures(result, {"design_size": 46290, "size_factor": 1.516, "characteristic_size": 30530})
    assert (result["load_factor"], result["resistance_factor"]) == pytest.approx((2.024, 1.149), rel=0.01)


def test_a_limit_state_that_is_not_resistance_minus_load_fails_the_validation(answer):
    body = FORMAT | {"model": FORMAT["model"] | {"limit_state": "resistance - 1.2*load"}}
    assert "validation_failed" in codes(answer(ROUTE, **body, target_probability=0.01))


@pytest.mark.parametrize(
    ("change", "pointer"),
    [
        ({"size": "load"}, "/size"),
        ({"load": "laod"}, "/load"),
        ({"characteristic": {"lod": 1}}, "/characteristic/lod"),
        ({"characteristic": {"load": 0}}, "/characteristic"),
    ],
)
def test_a_faulty_format_is_refused(refusal, change, pointer):
    assert refusal(ROUTE, **FORMAT | change, target_probability=0.01)["errors"][0]["pointer"] == pointer


def test_the_sample_size_rule_of_equation_4_19(answer):
    assert answer("/reliability/sample-size", probability=0.1)["samples"] == 400 * (1 / 0.1 - 1)
    short = answer("/reliability/sample-size", probability=0.1, samples=900)
    assert (short["cov"], codes(short)) == (pytest.approx(0.1), {"few_samples"})
