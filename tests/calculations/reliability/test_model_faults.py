"""What validation shows of each feature, and what is refused or warned of."""

import math

import pytest
from scipy import stats

from tests.jobs.support import live_api
from tests.model_features import FEATURES, GUMBEL, pair
from tests.reliability_problems import model, normal, variable
from tests.support import codes

VALIDATE = "/reliability/validate"
COIN = variable("discrete", values=[0, 1], probabilities=[0.5, 0.5])
FOLLOWER = variable("normal", std=1, given={"mean": "x1"})
FORMAT = {"load": "load", "resistance": "size", "size": "size", "target_probability": 1e-3}
SIZES = {"variable": "size", "parameter": "value", "lower": 1, "upper": 30}


def shown(answer, name):
    return answer(VALIDATE, model=FEATURES[name].model)


def test_validation_shows_each_feature(answer):
    chained = shown(answer, "a chain of means")["variables"]["z"]
    assert [chained[name] for name in ("mean", "std", "upper")] == pytest.approx(
        [10, 3, stats.norm.ppf(0.975, 10, 3)], rel=0.005
    )
    accident = shown(answer, "a load that is nearly always absent")["variables"]["accident"]
    assert (accident["mean"], accident["std"], accident["upper"]) == pytest.approx((4e-4, 0.04, 0), rel=1e-3)
    shifted = shown(answer, "a shifted lognormal")["variables"]["x"]
    assert (shifted["mean"], shifted["std"], shifted["median"]) == pytest.approx((5, 1.5, 2 + 3 / 1.25**0.5))
    run_up = shown(answer, "a table")["definitions"]["load"]
    assert run_up == pytest.approx(1.25 * stats.gumbel_r.median(1, 0.3))
    (ranks,) = shown(answer, "a rank correlation")["normal_correlations"]
    assert ranks["value"] == pytest.approx(2 * math.sin(math.pi * 0.6 / 6))
    (tail,) = shown(answer, "both of two extremes")["tail_dependences"]
    assert 2 - 2 ** (1 / tail["theta"]) == pytest.approx(0.3)


def tied(*pairs, kind="upper_tail", value=0.3):
    return {"correlations": [{"between": list(names), "value": value, "kind": kind} for names in pairs]}


def tabled(name="f", **table):
    return model("x1", normal()) | {"tables": {name: {"x": [0, 1], "y": [0, 1]} | table}}


@pytest.mark.parametrize(
    ("given", "pointer", "words"),
    [
        (model("x1", FOLLOWER), "/variables/x1/given", "x1 → x1"),
        (
            model("x1", variable("normal", std=1, given={"mean": "d"}), FOLLOWER, definitions={"d": "2*x2"}),
            "/variables/x1/given",
            "x1 → x2 → x1",
        ),
        (model("y", y=FOLLOWER), "/variables/y/given/mean", "Unknown name 'x1'"),
        (model("x2", normal(), FOLLOWER | {"mean": 1}), "/variables/x2/given/mean", "both a number"),
        (model("x2", normal(), normal() | {"given": {"scale": "x1"}}), "/variables/x2", "by mean, std"),
        (
            model("x1", variable("normal", mean=0, given={"std": "-1"})),
            "/variables/x1/given",
            "give std = -1",
        ),
        (
            model("x2", normal(), FOLLOWER) | tied(("x1", "x2"), kind="spearman"),
            "/correlations/0/between",
            "cannot also have a correlation",
        ),
        (model("x1", COIN | {"values": [1]}), "/variables/x1/probabilities", "one for each"),
        (model("x1", COIN | {"probabilities": [0.5, 0.4]}), "/variables/x1/probabilities", "add up to 0.9"),
        (model("x1", variable("lognormal", mean=1, std=1, location=2)), "/variables/x1/mean", "above 2"),
        (tabled(x=[1, 1]), "/tables/f/x/1", "must rise"),
        (tabled(y=[1, 2, 3]), "/tables/f/y", "one y for each x"),
        (tabled("exp"), "/tables/exp", "built-in"),
        (model("x1", GUMBEL, GUMBEL) | tied(("x1", "x2"), value=-0.3), "/correlations/0/value", "spearman"),
        (
            model("x1", *[GUMBEL] * 3) | tied(("x1", "x2"), ("x2", "x3"), ("x3", "x1")),
            "/correlations/1/between",
            "no loop",
        ),
    ],
)
def test_a_faulty_feature_is_refused_at_its_fault(refusal, given, pointer, words):
    problem = refusal(VALIDATE, model=given)
    assert problem["errors"][0]["pointer"] == f"/model{pointer}"
    assert words in problem["detail"]


def test_a_parameter_that_is_sometimes_impossible_is_named(answer, refusal):
    given = model("8 - x2", normal(2, 1), variable("normal", mean=0, given={"std": "x1"}))
    assert "undefined_points" in codes(answer(VALIDATE, model=given))
    assert "'x2' has no distribution" in refusal("/reliability/monte-carlo", model=given)["detail"]


def short_table(**outside):
    table = {"x": [-9, 0, 3], "y": [0, 2, 5], **outside}
    return model("size - load", normal(), normal(0, 0.3), size=variable("constant", value=6)) | {
        "definitions": {"load": "f(x1) + x2"},
        "tables": {"f": table},
    }


@pytest.mark.parametrize(
    ("route", "fields"),
    [
        ("validate", {}),
        ("form", {}),
        ("monte-carlo", {"target_cov": 0.1}),
        ("design", {"vary": SIZES, "target_probability": 1e-5, "target_cov": 0.1}),
        ("safety-factors", FORMAT | {"target_probability": 1e-5, "target_cov": 0.1}),
    ],
)
def test_a_table_that_ends_before_failure_is_never_silent(answer, route, fields):
    assert "table_too_short" in codes(answer(f"/reliability/{route}", model=short_table(), **fields))


def test_a_table_can_say_what_lies_beyond_it(answer, refusal):
    extended = answer("/reliability/form", model=short_table(outside="extend"))
    assert (extended["beta"], codes(extended)) == (pytest.approx(4 / math.hypot(1, 0.3), abs=1e-4), set())
    problem = refusal("/reliability/monte-carlo", model=short_table(outside="undefined"))
    assert "'f(x1)' has no value" in problem["detail"]


def test_a_constant_under_given_can_be_designed_but_not_factored(answer, refusal):
    strength = variable("lognormal", log_std=0.3, given={"log_mean": "log(size)"})
    load, size = variable("lognormal", log_mean=1, log_std=0.4), variable("constant", value=9)
    given = model("strength - load", strength=strength, load=load, size=size)
    result = answer("/reliability/design", model=given, vary=SIZES, target_probability=1e-3)
    assert result["value"] == pytest.approx(math.exp(1 + 0.5 * stats.norm.isf(1e-3)), rel=0.01)
    problem = refusal("/reliability/safety-factors", model=given, **FORMAT | {"resistance": "strength"})
    assert "/v1/reliability/design" in problem["detail"]


def test_a_discrete_variable_needs_a_characteristic_value_of_its_own(answer):
    body = {"model": FEATURES["a mixture of storm types"].model, **FORMAT, "target_cov": 0.1}
    assert "characteristic_out_of_range" in codes(answer("/reliability/safety-factors", **body))
    result = answer("/reliability/safety-factors", **body, characteristic={"tropical": 0})
    assert "characteristic_out_of_range" not in codes(result)
    assert result["characteristic_load"] == pytest.approx(stats.gumbel_r.mean(4, 0.5))


EVERYTHING = pair(GUMBEL, GUMBEL, 0.3, "upper_tail") | {
    "definitions": {"load": "f(x) + y + z + coin + shifted"},
    "limit_state": "size - load",
    "tables": {"f": {"x": [0, 2], "y": [0, 1], "outside": "extend"}},
    "events_per_year": 6,
}
EVERYTHING["variables"] |= {
    "z": variable("normal", std=1, given={"mean": "x/2"}),
    "coin": COIN,
    "shifted": variable("lognormal", mean=2, std=0.3, location=1),
    "size": variable("constant", value=15),
}
EVERYTHING["correlations"] += tied(("coin", "shifted"), kind="spearman")["correlations"]


def test_a_report_shows_every_feature(client, answer):
    request = {"model": EVERYTHING, "samples": 1000, "method": "crude"}
    source = {"request": request, "result": answer("/reliability/monte-carlo", **request)}
    page = client.post("/v1/reports", json=source).text
    for words in (
        "std 1.0, mean = x/2",
        "0.0 with probability 0.5, 1.0 with probability 0.5",
        "location 1.0",
        "Linear between 2 rows from x = 0 to 2, and extended with the last slope beyond",
        "Tabulated functions",
        "Upper-tail dependence χ of x and y",
        "Rank correlation (Spearman) of coin and shifted",
        "Events a year",
    ):
        assert words in page


@pytest.mark.system
def test_a_job_gives_the_direct_answer_with_every_feature(tmp_path):
    bodies = {
        "monte-carlo": {"target_cov": 0.05, "lifetime_years": 50},
        "design": {"vary": SIZES, "target_probability": 1e-3, "target_cov": 0.05},
        "safety-factors": FORMAT | {"target_cov": 0.05},
        "sensitivity": {"target_error": 0.05},
    }
    with live_api(tmp_path, "--workers", "1") as api:
        for route, fields in bodies.items():
            body = {"model": EVERYTHING, **fields}
            direct = api.client.post(f"/v1/reliability/{route}", json=body).raise_for_status().json()
            job = api.client.post(f"/v1/jobs/reliability/{route}", json=body).raise_for_status()
            assert api.result(job.headers["location"]) == direct
