import math

import pytest
from scipy import stats

from benchmarks.reliability_accuracy import coverage
from tests.reliability_problems import PROBLEMS, model, normal, standard
from tests.support import codes

ROUTE = "/reliability/monte-carlo"
tail = stats.norm.sf


@pytest.mark.parametrize("name", PROBLEMS)
def test_defaults_reach_the_true_probability(answer, name):
    result = answer(ROUTE, model=PROBLEMS[name].model)
    assert result["cov"] <= 0.02
    assert result["probability"] == pytest.approx(PROBLEMS[name].probability, rel=4 * 0.02)


@pytest.mark.parametrize("method", ["crude", "importance", "subset"])
def test_intervals_cover_the_truth(method):
    shares = [coverage(PROBLEMS[name], method, 30, 0.2) for name in ("RP22", "RP89", "Four branches")]
    assert sum(shares) / len(shares) >= 0.9


def test_crude_sampling_has_the_exact_binomial_interval(answer):
    result = answer(ROUTE, model=standard("2 - x1", 1), method="crude", samples=5000)
    exact = stats.binomtest(round(result["probability"] * 5000), 5000).proportion_ci()
    assert (result["lower"], result["upper"]) == pytest.approx((exact.low, exact.high))
    assert result["samples"] == result["history"][-1]["samples"] == 5000


def test_no_failure_gives_an_upper_bound(answer):
    result = answer(ROUTE, model=standard("9 - x1", 1), method="crude", samples=1000)
    assert (result["probability"], result["cov"], result["beta"]) == (0, None, None)
    assert result["upper"] == pytest.approx(1 - 0.025 ** (1 / 1000))
    assert codes(result) == {"no_failures"}


def test_a_missed_precision_is_said(answer):
    result = answer(ROUTE, model=standard("2 - x1", 1), method="crude", samples=2000, target_cov=0.01)
    assert codes(result) == {"precision_not_reached"}


def test_the_seed_alone_decides(answer):
    first, again, other = (answer(ROUTE, model=PROBLEMS["RP22"].model, seed=seed) for seed in (1, 1, 2))
    assert first == again
    assert first["probability"] != other["probability"]


HALF_DEFINED = standard("2 - x1 + 0*sqrt(x2 + 1)")


@pytest.mark.parametrize("method", ["crude", "importance", "subset"])
@pytest.mark.parametrize(
    ("policy", "expected"),
    [("safe", tail(2) * tail(-1)), ("failure", tail(1) + tail(2) * tail(-1)), ("discard", tail(2))],
)
def test_undefined_points_follow_the_policy(answer, method, policy, expected):
    result = answer(ROUTE, model=HALF_DEFINED, undefined=policy, method=method)
    assert result["probability"] == pytest.approx(expected, rel=4 * 0.02)
    assert "undefined_points" in codes(result)


def test_undefined_points_are_refused_with_their_share_and_cause(refusal):
    detail = refusal(ROUTE, model=HALF_DEFINED, method="crude", samples=400_000)["detail"]
    assert all(words in detail for words in ("sqrt(x2 + 1)", "x2 = -", "about 0.15"))


def test_exceedance_curve_sensitivities_and_lifetime(answer):
    given = model("R - load", R=normal(20, 3), S=normal(2, 2), definitions={"load": "2*S"})
    curves = [{"name": "load", "levels": [4, 8, 16]}]
    result = answer(ROUTE, model=given, exceedance_curves=curves, lifetime_years=50, target_cov=0.01)
    points = result["exceedance_curves"][0]["points"]
    assert [point["probability"] for point in points] == pytest.approx(tail([0, 1, 3]), rel=0.06)
    shares = {name: each["importance"] for name, each in result["sensitivities"].items()}
    assert shares == pytest.approx({"R": 0.36, "S": 0.64}, abs=0.02)
    assert result["lifetime"]["probability"] == pytest.approx(
        -math.expm1(50 * math.log1p(-tail(3.2))), rel=0.04
    )


def test_the_direct_route_names_its_twin_for_too_much_work(refusal):
    problem = refusal(ROUTE, model=standard("2 - x1"), method="crude", samples=10**11)
    assert "/v1/jobs/reliability/monte-carlo" in problem["detail"]
