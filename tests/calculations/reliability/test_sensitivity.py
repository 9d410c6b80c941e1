"""Sobol indices, against functions whose indices have a closed form."""

import math

import numpy as np
import pytest

from tests.reliability_problems import each, model, normal, variable
from tests.support import codes

ROUTE = "/reliability/sensitivity"
ISHIGAMI = model(
    "sin(x1) + 7*sin(x2)**2 + 0.1*x3**4*sin(x1)", *[variable("uniform", lower=-math.pi, upper=math.pi)] * 3
)
FIRST, SECOND, TOGETHER = (1 + 0.1 * math.pi**4 / 5) ** 2 / 2, 49 / 8, 0.01 * math.pi**8 * 8 / 225
VARIANCE = FIRST + SECOND + TOGETHER
ISHIGAMI_INDICES = np.array([[FIRST, FIRST + TOGETHER], [SECOND, SECOND], [0, TOGETHER]]) / VARIANCE


def table(result, part="indices"):
    rows = result[part].values() if part == "indices" else result[part]
    return np.array([[row["first_order"], row["total"]] for row in rows])


def test_ishigami(answer):
    result = answer(ROUTE, model=ISHIGAMI)
    assert table(result) == pytest.approx(ISHIGAMI_INDICES, abs=0.005)
    assert (result["mean"], result["std"]) == pytest.approx((3.5, math.sqrt(VARIANCE)), rel=0.002)
    assert not result["warnings"]


def test_sobols_g_function_of_twenty_variables(answer):
    product = each("(abs(4*x{0} - 2) + {0})/(1 + {0})", 20, by=" * ")
    parts = 1 / (3 * (1 + np.arange(1, 21)) ** 2)
    whole = np.prod(1 + parts)
    result = answer(ROUTE, model=model(product, *[variable("uniform", lower=0, upper=1)] * 20))
    assert table(result) == pytest.approx(
        np.array([parts, parts * whole / (1 + parts)]).T / (whole - 1), abs=0.008
    )


def test_the_intervals_cover(answer):
    covered = []
    for seed in range(15):
        rows = answer(ROUTE, model=ISHIGAMI, seed=seed, max_evaluations=10_240)["indices"].values()
        ends = np.array(
            [[list(row[f"{kind}_interval"].values()) for kind in ("first_order", "total")] for row in rows]
        )
        covered += [(ends[..., 0] <= ISHIGAMI_INDICES) & (ends[..., 1] >= ISHIGAMI_INDICES)]
        assert np.ptp(ends, axis=-1).max() < 0.15
    assert np.mean(covered) > 0.87


def test_a_definition_in_awkward_units_and_a_variable_that_it_does_not_use(answer):
    given = model("x3", normal(5.7e6, 0.03), normal(0, 0.04), normal(), definitions={"sum": "x1 + x2"})
    result = answer(ROUTE, model=given, output="sum")
    assert table(result) == pytest.approx(np.array([[0.36] * 2, [0.64] * 2, [0, 0]]), abs=0.005)
    assert result["indices"]["x3"]["total_interval"] == {"lower": 0, "upper": 0}


@pytest.mark.parametrize(
    "dependence",
    [
        {"x2": normal(), "correlations": [("x1", "x2", 0.6)]},
        {"x2": variable("normal", std=0.8, given={"mean": "0.6*x1"})},
    ],
)
def test_dependent_variables_get_their_own_parts_and_a_group(answer, dependence):
    result = answer(ROUTE, model=model("x1 + x2 + x3", normal(), **dependence, x3=normal()))
    assert table(result)[:, 0] == pytest.approx(np.array([1.6**2, 0.8**2, 1]) / 4.2, abs=0.005)
    assert table(result, "groups") == pytest.approx(np.full((1, 2), 3.2 / 4.2), abs=0.005)
    assert [row["given"] for row in result["indices"].values()] == [[], ["x1"], []]
    assert (result["groups"][0]["variables"], codes(result)) == (["x1", "x2"], {"dependent_variables"})


def test_a_discrete_variable_and_a_table(answer):
    given = model("x1*double(x2)", variable("discrete", values=[0, 1], probabilities=[0.5, 0.5]), normal())
    given["tables"] = {"double": {"x": [0, 1], "y": [0, 2], "outside": "extend"}}
    assert table(answer(ROUTE, model=given)) == pytest.approx(np.array([[0, 0.5], [0.5, 1]]), abs=0.005)


def test_a_tail_without_a_variance_is_never_signed(answer):
    heavy = model("x1 + x2", variable("frechet", scale=1, shape=1.8), normal())
    assert "variance_unstable" in codes(answer(ROUTE, model=heavy, max_evaluations=1_000_000))


@pytest.mark.parametrize(
    ("body", "pointer", "words"),
    [
        (
            {"model": model("sqrt(x1)", normal(3, 1))},
            "/model/limit_state",
            "'sqrt(x1)' has no value at x1 = -",
        ),
        ({"model": model("x1 - x1", normal()), "max_evaluations": 4000}, "/model/limit_state", "one value"),
        ({"model": model("x1", normal(), definitions={"c": "2"}), "output": "c"}, "/output", "no random"),
        ({"model": ISHIGAMI, "output": "x4"}, "/output", "no variable or definition"),
        ({"model": ISHIGAMI, "max_evaluations": 100}, "/max_evaluations", "at least 5,120"),
    ],
)
def test_an_output_without_indices_is_refused(refusal, body, pointer, words):
    problem = refusal(ROUTE, **body)
    assert problem["errors"][0]["pointer"] == pointer
    assert words in problem["detail"]


def test_long_work_belongs_in_a_job(refusal):
    problem = refusal(ROUTE, model=ISHIGAMI, max_evaluations=10**11)
    assert "/v1/jobs/reliability/sensitivity" in problem["detail"]
