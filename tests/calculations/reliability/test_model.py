"""Variables and correlations, as `/reliability/validate` shows them."""

import math

import numpy as np
import pytest
from scipy import stats

from tests.reliability_problems import lognormal, model, normal, variable
from tests.support import codes
from waverisk.calculations.inputs.reliability_model import ReliabilityModel, compile_model

BY_MOMENTS = ["normal", "lognormal", "gumbel", "gamma", "uniform", "triangular", "weibull", "frechet"]


@pytest.mark.parametrize(
    "given",
    [
        *(variable(name) for name in [*BY_MOMENTS, "exponential", "rayleigh"]),
        variable("gev", shape=0.1),
        variable("generalized_pareto", shape=-0.2),
        variable("beta", lower=2, upper=9),
    ],
    ids=lambda given: given["distribution"],
)
@pytest.mark.parametrize("spread", [{"std": 1}, {"cov": 0.2}])
def test_moments_are_those_of_the_variable_itself(given, spread):
    compiled = compile_model(ReliabilityModel(**model("x1", {**given, "mean": 5, **spread})))
    values = compiled.values(stats.norm.ppf((np.arange(200_000) + 0.5) / 200_000)[:, None])["x1"]
    assert (values.mean(), values.std()) == pytest.approx((5, 1), abs=3e-3)


@pytest.mark.parametrize(
    ("given", "peer"),
    [
        (variable("lognormal", log_mean=1, log_std=0.4), stats.lognorm(0.4, scale=math.e)),
        (variable("gamma", shape=2.5, scale=3), stats.gamma(2.5, scale=3)),
        (variable("gamma", shape=0.05, scale=3), stats.gamma(0.05, scale=3)),
        (variable("gev", location=4, scale=1, shape=0.2), stats.genextreme(-0.2, 4)),
        (variable("generalized_pareto", location=4, scale=1, shape=0.2), stats.genpareto(0.2, 4)),
        (variable("weibull", location=1, scale=2, shape=1.4), stats.weibull_min(1.4, 1, 2)),
        (variable("rayleigh", scale=2), stats.rayleigh(scale=2)),
        (variable("beta", alpha=0.5, beta=30, lower=0, upper=2), stats.beta(0.5, 30, 0, 2)),
        (variable("triangular", lower=0, mode=42, upper=113), stats.triang(42 / 113, 0, 113)),
        (normal() | {"truncate": {"lower": 6, "upper": 7}}, stats.truncnorm(6, 7)),
    ],
)
def test_own_parameters_agree_with_scipy_into_both_tails(answer, given, peer):
    scores = np.array([-6.1, -2.345, 0.011, 3.21, 6.1])
    expected = np.where(scores < 0, peer.ppf(stats.norm.cdf(scores)), peer.isf(stats.norm.sf(scores)))
    found = compile_model(ReliabilityModel(**model("x1", given))).values(scores[:, None])["x1"]
    assert found == pytest.approx(expected, rel=1e-7, abs=0)
    shown = answer("/reliability/validate", model=model("x1", given))["variables"]["x1"]
    assert (shown["mean"], shown["std"]) == pytest.approx((peer.mean(), peer.std()), rel=1e-4)


def test_nataf_agrees_with_the_closed_forms(answer):
    flat = variable("uniform", lower=0, upper=1)
    pairs = [("x1", "x2", 0.6), ("x3", "x4", -0.5)]
    given = model("x1 - x2 + x3*x4", lognormal(10, 3), lognormal(2, 1.6), flat, flat, correlations=pairs)
    found = [each["value"] for each in answer("/reliability/validate", model=given)["normal_correlations"]]
    lognormals = math.log1p(0.6 * 0.3 * 0.8) / math.sqrt(math.log1p(0.3**2) * math.log1p(0.8**2))
    assert found == pytest.approx([lognormals, 2 * math.sin(-0.5 * math.pi / 6)], abs=1e-8)


def test_validation_warns_of_a_likely_slip(answer):
    result = answer("/reliability/validate", model=model("x1 - 5", normal(), normal()))
    assert codes(result) == {"unused_variables", "median_fails"}


THREE = [normal()] * 3


@pytest.mark.parametrize(
    ("given", "code", "pointer"),
    [
        (model("x1", variable("normal", mean=1)), "invalid_input", "/variables/x1"),
        (model("x1", variable("normal", mean=1, std=1, cov=1)), "invalid_input", "/variables/x1"),
        (model("x1", lognormal(-1, 1)), "invalid_input", "/variables/x1/mean"),
        (
            model("x1", normal() | {"truncate": {"lower": 2, "upper": 1}}),
            "invalid_input",
            "/variables/x1/truncate",
        ),
        (model("x1", variable("constant", value=1)), "invalid_input", "/variables"),
        (model("x2", normal()), "unknown_name", "/limit_state"),
        (model("a", normal(), definitions={"a": "a + x1"}), "circular_definitions", "/definitions/a"),
        (
            model("x1 - x2", lognormal(1, 2), lognormal(1, 2), correlations=[("x1", "x2", -0.5)]),
            "unattainable_correlation",
            "/correlations/0/value",
        ),
        (
            model("x1", *THREE, correlations=[("x1", "x2", 0.9), ("x1", "x3", 0.9), ("x2", "x3", -0.9)]),
            "correlation_not_positive_definite",
            "/correlations",
        ),
    ],
)
def test_a_faulty_model_is_refused_at_its_fault(refusal, given, code, pointer):
    problem = refusal("/reliability/validate", model=given)
    assert (problem["type"].split(":")[-1], problem["errors"][0]["pointer"]) == (code, f"/model{pointer}")
