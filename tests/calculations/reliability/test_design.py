import pytest
from scipy import stats

from tests.reliability_problems import model, normal, standard, variable
from tests.support import codes
from waverisk.calculations.reliability.design import DESIGN, DesignRequest

ROUTE = "/reliability/design"
MARGIN = model("R - S", R=normal(10, 3), S=normal(2, 4))


def vary(name, parameter, lower, upper):
    return {"variable": name, "parameter": parameter, "lower": lower, "upper": upper}


@pytest.mark.parametrize("target", [0.3, 1e-3, 1e-9])
def test_the_mean_resistance_for_a_target(answer, target):
    result = answer(ROUTE, model=MARGIN, vary=vary("R", "mean", 0, 100), target_probability=target)
    assert stats.norm.sf((result["value"] - 2) / 5) == pytest.approx(target, rel=4 * 0.02)
    assert result["lower"] < result["value"] < result["upper"]
    assert result["probability_lower"] <= target <= result["probability_upper"]
    assert not result["warnings"]


def test_a_probability_that_rises_with_the_parameter(answer):
    result = answer(
        ROUTE, model=MARGIN, vary=vary("S", "std", 0.1, 20), target_probability=stats.norm.sf(1.6)
    )
    assert result["value"] == pytest.approx(4, abs=0.12)


def test_the_interval_of_the_value_covers_the_truth():
    body = {"model": MARGIN, "vary": vary("R", "mean", 10, 30), "target_probability": stats.norm.sf(3).item()}
    results = [DESIGN.run(DesignRequest(**body, target_cov=0.1, seed=seed)) for seed in range(30)]
    assert sum(result.lower <= 17 <= result.upper for result in results) >= 27


def test_a_second_crossing_is_reported(answer):
    given = standard("abs(c) - x1", 1)
    given["variables"]["c"] = variable("constant", value=0)
    result = answer(ROUTE, model=given, vary=vary("c", "value", -5, 5), target_probability=stats.norm.sf(2))
    assert result["value"] == pytest.approx(-2, abs=0.04)
    assert "several_solutions" in codes(result)


@pytest.mark.parametrize(
    ("varied", "says"),
    [
        (vary("R", "mean", 0, 5), "range"),
        (vary("r", "mean", 0, 50), "Did you mean 'R'"),
        (vary("R", "scale", 1, 50), "mean, std"),
        (vary("R", "std", -1, 5), "not valid with std = -1"),
    ],
)
def test_a_search_without_an_answer_is_refused(refusal, varied, says):
    assert says in refusal(ROUTE, model=MARGIN, vary=varied, target_probability=1e-4)["detail"]
