import math

import pytest
from scipy import stats

from tests.reliability_problems import PROBLEMS, lognormal, model, normal, standard
from tests.support import codes

ROUTE = "/reliability/form"


@pytest.mark.parametrize("name", PROBLEMS)
def test_beta_is_right_and_a_misleading_probability_is_flagged(answer, name):
    problem = PROBLEMS[name]
    result = answer(ROUTE, model=problem.model)
    assert result["beta"] == pytest.approx(problem.beta, abs=2e-3)
    error = abs(math.log2(result["probability"] / problem.probability))
    if abs(error - 1) > 0.05:  # at a factor of 2, either verdict is fair
        assert ("form_unreliable" in codes(result)) == (error > 1)


def test_resistance_minus_load(answer):
    result = answer(
        ROUTE, model=model("margin", R=normal(10, 3), S=normal(2, 4), definitions={"margin": "R - S"})
    )
    (point,) = result["design_points"]
    assert result["beta"] == pytest.approx(1.6)
    assert point["variables"]["R"] == pytest.approx(
        {"value": 7.12, "u": -0.96, "alpha": 0.6, "alpha_squared": 0.36}, abs=1e-5
    )
    assert point["variables"]["S"]["alpha"] == pytest.approx(-0.8, abs=1e-5)
    assert point["definitions"]["margin"] == pytest.approx(0, abs=1e-5)
    assert not result["warnings"]


def test_importance_under_correlation_does_not_depend_on_the_order(answer):
    variables = {"R": lognormal(10, 3), "S": lognormal(2, 1.6), "T": normal(1, 0.5)}
    first, second = (
        answer(ROUTE, model=model("R - S - T", correlations=[("R", "S", 0.6)], **dict(order)))
        for order in (variables.items(), reversed(variables.items()))
    )
    for name, values in first["design_points"][0]["variables"].items():
        assert second["design_points"][0]["variables"][name] == pytest.approx(values, abs=2e-3)


def test_sorm_of_a_parabola(answer):
    sorm = answer(ROUTE, model=standard("3 - x2 + 0.1*x1^2"))["sorm"]
    hazard = stats.norm.pdf(3) / stats.norm.sf(3)
    assert sorm["curvatures"] == pytest.approx([0.2], abs=1e-4)
    assert sorm["breitung_probability"] == pytest.approx(stats.norm.sf(3) / math.sqrt(1.6), rel=1e-3)
    assert sorm["probability"] == pytest.approx(stats.norm.sf(3) / math.sqrt(1 + 0.2 * hazard), rel=1e-3)


def test_the_system_estimate_is_the_union_of_the_design_points(answer):
    result = answer(ROUTE, model=standard("min(1 - x1, 1.5 - x2)"))
    assert [point["beta"] for point in result["design_points"]] == pytest.approx([1, 1.5], abs=1e-5)
    union = 1 - stats.norm.cdf(1) * stats.norm.cdf(1.5)
    assert result["system"]["probability"] == pytest.approx(union, rel=5e-3)
    assert "several_design_points" in codes(result)


@pytest.mark.parametrize(
    ("limit_state", "code"),
    [("1 + x1^2 + x2^2", "no_failure_region"), ("-1 - abs(x1*x2)", "no_safe_region")],
)
def test_no_surface_is_a_named_problem(refusal, limit_state, code):
    assert refusal(ROUTE, model=standard(limit_state))["type"].endswith(code)
