"""The map between independent normal variables and a model's values, and the joint density."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

from waverisk.engine.arrays import random_stream
from waverisk.engine.distributions.discrete import Discrete
from waverisk.engine.distributions.gumbel import Gumbel
from waverisk.engine.distributions.moments import moments
from waverisk.engine.distributions.normal import Normal
from waverisk.engine.distributions.parameters import distribution_from, distributions_from
from waverisk.engine.reliability.model.conditional import Given
from waverisk.engine.reliability.model.gumbel_copula import GumbelCopula
from waverisk.engine.reliability.model.nataf import Correlation
from waverisk.engine.reliability.model.stochastic_model import CompiledModel

STANDARD = Normal(0.0, 1.0)
FORMS = [
    *(
        (family, {"mean": 5, spread: 0.3})
        for family in ("normal", "lognormal", "gamma")
        for spread in ("std", "cov")
    ),
    *(
        (family, {"mean": 5, "std": 1})
        for family in ("gumbel", "exponential", "rayleigh", "weibull", "frechet", "uniform", "triangular")
    ),
    *((family, {"location": 1, "scale": 2, "shape": 1.5}) for family in ("weibull", "frechet", "gamma")),
    *((family, {"location": 1, "scale": 2, "shape": -0.1}) for family in ("gev", "generalized_pareto")),
    ("lognormal", {"log_mean": 1, "log_std": 0.4, "location": 0.5}),
    ("lognormal", {"mean": 5, "cov": 0.2, "location": 2}),
    ("triangular", {"lower": 1, "mode": 2, "upper": 8}),
    ("beta", {"alpha": 2, "beta": 0.7, "lower": 1, "upper": 8}),
    ("beta", {"mean": 4, "std": 1, "lower": 1, "upper": 8}),
]


@pytest.mark.parametrize("bounds", [None, (3.0, 6.0)])
@pytest.mark.parametrize(("family", "parameters"), FORMS)
def test_a_parameter_that_varies_gives_the_same_distributions_as_fixed_ones(family, parameters, bounds):
    factors, scores = np.array([0.9, 1, 1.1]), np.array([-2.5, 0.3, 4])
    for name, value in parameters.items():
        together, valid = distributions_from(family, parameters | {name: value * factors}, bounds)
        singly = [distribution_from(family, parameters | {name: value * each}, bounds) for each in factors]
        x = np.array([each.from_normal(u) for each, u in zip(singly, scores, strict=True)])
        assert valid.all()
        assert together.from_normal(scores) == pytest.approx(x, rel=1e-7)
        assert together.to_normal(x) == pytest.approx(scores, abs=1e-4)
        densities = [float(each.log_pdf(at)) for each, at in zip(singly, x, strict=True)]
        assert together.log_pdf(x) == pytest.approx(densities, abs=1e-6)


@given(st.sampled_from(FORMS), st.data(), st.floats())
def test_any_value_of_a_parameter_gives_a_value_or_none_without_noise(form, data, value):
    family, parameters = form
    name = data.draw(st.sampled_from(sorted(parameters)))
    fixed = {other: each for other, each in parameters.items() if other != name}
    model = CompiledModel({"p": STANDARD, "x": Given(family, fixed, {name: "p"})}, "x")
    x = model.conditionals["x"].from_normal(np.zeros(2), {"p": np.array([value, parameters[name]])})
    assert x[1] == pytest.approx(distribution_from(family, parameters).from_normal(0.0))
    if not math.isfinite(value) or (
        value < 0 and name in ("std", "cov", "scale", "log_std", "alpha", "beta")
    ):
        assert np.isnan(x[0])


def copula(p, q, theta):
    return np.exp(-(((-np.log(p)) ** theta + (-np.log(q)) ** theta) ** (1 / theta)))


@pytest.mark.parametrize("chi", [0, 0.05, 0.5, 0.9])
def test_the_conditional_and_the_density_are_derivatives_of_the_gumbel_copula(chi):
    found, (p, q), h = GumbelCopula(chi), (np.array([0.1, 0.5, 0.93]), np.array([0.13, 0.45, 0.94])), 1e-5
    theta, scores = found.theta, (special.ndtri(p), special.ndtri(q))

    def conditional(q):
        return (copula(p + h, q, theta) - copula(p - h, q, theta)) / (2 * h)

    assert special.ndtr(found.independent_score(*scores)) == pytest.approx(conditional(q), rel=1e-5)
    density = (conditional(q + h) - conditional(q - h)) / (2 * h)
    assert np.exp(found.log_density(*scores)) == pytest.approx(density, rel=1e-4)
    assert (1 - 2 * (1 - 1e-7) + copula(1 - 1e-7, 1 - 1e-7, theta)) / 1e-7 == pytest.approx(chi, abs=1e-5)


@given(st.floats(0, 0.99), st.floats(-20, 20), st.floats(-20, 20))
def test_the_gumbel_copula_is_inverted_far_into_both_tails(chi, first, independent):
    found = GumbelCopula(chi)
    second = found.second_score(first, independent)
    assert found.independent_score(first, second) == pytest.approx(independent, abs=1e-6)


def mixed_model():
    variables = {
        "child": Given("gumbel", {"scale": 0.5}, {"location": "shift + tail/2"}),
        "tail": Gumbel(1.0, 2.0),
        "a": STANDARD,
        "b": Gumbel(0.0, 1.0),
        "alone": STANDARD,
        "shift": 1.0,
    }
    pairs = [Correlation("tail", "b", 0.4, "upper_tail"), Correlation("a", "b", -0.5, "spearman")]
    return CompiledModel(variables, "child", correlations=pairs)


def test_the_map_is_inverted_and_the_density_is_its_jacobian():
    model, u = mixed_model(), random_stream(0).standard_normal((6, 5)) * 1.5
    assert model.to_normal(model.values(u)) == pytest.approx(u, abs=1e-9)
    for point, found in zip(u, model.log_pdf(model.values(u)), strict=True):
        above, below = (model.values(point + step * np.eye(5)) for step in (1e-5, -1e-5))
        jacobian = np.array([(above[name] - below[name]) / 2e-5 for name in model.random])
        assert found == pytest.approx(
            stats.norm.logpdf(point).sum() - np.linalg.slogdet(jacobian)[1], abs=1e-6
        )
        assert ((np.abs(jacobian) > 1e-9) == model.coordinates).all()


def test_coordinates_and_constants_broadcast():
    model, rng = mixed_model(), random_stream(1)
    u = [rng.standard_normal((3, 4) if name in ("child", "alone") else 4) for name in model.random]
    found = model.broadcast_values(u, {"shift": np.arange(3.0)[:, None]})
    assert found["tail"].shape == (4,)
    for row in range(3):
        points = np.column_stack([np.broadcast_to(each, (3, 4))[row] for each in u])
        assert found["child"][row] == pytest.approx(model.variant({"shift": row}).values(points)["child"])


def test_a_discrete_variable_keeps_its_rarest_values_at_both_ends():
    found = Discrete.of([7, -1, 3, 3, 9], [1e-30, 1e-20, 0.5, 0.5, 0])
    assert found.values == (-1, 3, 7)
    assert found.thresholds == pytest.approx([stats.norm.ppf(1e-20), stats.norm.isf(1e-30)])
    assert (found.cdf(-1), found.sf(3), found.sf(7)) == pytest.approx((1e-20, 1e-30, 0), rel=1e-9, abs=0)
    assert found.from_normal(found.to_normal(np.array(found.values))).tolist() == [-1, 3, 7]
    assert moments(Discrete.of([0, 4], [0.75, 0.25])) == pytest.approx((1, math.sqrt(3)))


@pytest.mark.parametrize("other", [Gumbel(0.0, 1.0), Discrete.of([0, 1], [0.6, 0.4])])
@pytest.mark.parametrize(("kind", "measure"), [("pearson", stats.pearsonr), ("spearman", stats.spearmanr)])
def test_a_sample_has_the_stated_correlation_with_a_discrete_variable(other, kind, measure):
    variables = {"x": Discrete.of([0, 1, 5], [0.5, 0.3, 0.2]), "y": other}
    model = CompiledModel(variables, "x", correlations=[Correlation("x", "y", 0.55, kind)])
    sample = model.draw(random_stream(0), 100_000)
    assert measure(sample["x"], sample["y"])[0] == pytest.approx(0.55, abs=0.008)
