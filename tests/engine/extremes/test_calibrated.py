"""The calibrated lifetime maximum against closed forms, a plain grid, and simulation."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, special, stats

from benchmarks.calibration import TRUTHS, realised_over_asked
from waverisk.engine.extremes.assumptions import assume
from waverisk.engine.extremes.families import FAMILIES
from waverisk.engine.extremes.fit import fit_sample
from waverisk.engine.extremes.predictive.calibrated import calibrated_maximum

VALUES = 4 + np.random.default_rng(8).exponential(1.3, 30)
HEIGHTS = np.array([8.0, 11, 16])


def test_the_normal_case_is_students_prediction():
    logs, n = np.log(VALUES), len(VALUES)
    exact = stats.t(n - 1, logs.mean(), logs.std(ddof=1) * np.sqrt(1 + 1 / n)).sf(np.log(HEIGHTS))
    maximum = calibrated_maximum(fit_sample(VALUES, assume("lognormal")), 1)
    assert maximum.probability(HEIGHTS) == pytest.approx(exact, rel=1e-4)


def test_the_pareto_agrees_with_a_plain_grid_and_a_gamma_rate():
    shape, scale = np.meshgrid(np.linspace(-0.9975, 0.9975, 400), np.geomspace(0.2, 12, 300))
    climates = stats.genpareto(shape.ravel(), 4, scale.ravel())
    weights = special.softmax(climates.logpdf(VALUES[:, None]).sum(axis=0))
    exact = (1 - (1 + 50 * climates.sf(HEIGHTS[:, None]) / 20) ** -30.0) @ weights
    fit = fit_sample(VALUES, assume("generalized_pareto", threshold=4), years=20)
    assert calibrated_maximum(fit, 50).probability(HEIGHTS) == pytest.approx(exact, rel=2e-3)


def test_the_gev_agrees_with_a_plain_grid():
    values = np.random.default_rng(9).gumbel(6, 1, 30)
    axes = np.linspace(-0.99, 0.99, 80), np.linspace(4.8, 7.2, 45), np.geomspace(0.4, 2.6, 45)
    climates = stats.genextreme(*(axis.ravel() for axis in np.meshgrid(*axes)))
    with np.errstate(over="ignore"):
        weights = special.softmax(climates.logpdf(values[:, None]).sum(axis=0))
    exact = (1 - climates.cdf(HEIGHTS[:, None]) ** 50) @ weights
    maximum = calibrated_maximum(fit_sample(values, assume("gev")), 50)
    assert maximum.probability(HEIGHTS) == pytest.approx(exact, rel=5e-3)


def test_a_bias_is_one_normal_factor_on_the_record():
    fit = fit_sample(VALUES, assume("exponential", threshold=4), years=20)
    plain, factor = calibrated_maximum(fit, 50), stats.norm(1, 0.1)
    exact = integrate.quad(lambda b: factor.pdf(b) * plain.probability(np.array([13 * b]))[0], 0.4, 1.6)[0]
    assert calibrated_maximum(fit, 50, bias_cov=0.1).probability(np.array([13.0])) == pytest.approx(
        exact, rel=1e-3
    )


@settings(max_examples=25)
@given(st.sampled_from(list(FAMILIES)), st.sampled_from([None, 4]), st.floats(1e-6, 0.95))
def test_heights_and_probabilities_invert_each_other(family, threshold, probability):
    maximum = calibrated_maximum(fit_sample(VALUES, assume(family, threshold=threshold), years=20), 50)
    assert maximum.probability(maximum.height(np.array([probability]))) == pytest.approx(
        probability, rel=1e-6
    )


@pytest.mark.system
@pytest.mark.parametrize(
    ("label", "size"), [("Gumbel peaks", 17), ("Weibull, k = 1.5", 30), ("Pareto, +0.2", 100)]
)
def test_heights_are_exceeded_as_often_as_asked(label, size):
    found = realised_over_asked(next(truth for truth in TRUTHS if truth.label == label), size, 2000)
    assert found["calibrated"][0] == pytest.approx([1, 1], abs=0.2)
    assert found["plug_in"][0][1] > 1.5
