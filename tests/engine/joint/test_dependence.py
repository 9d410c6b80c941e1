import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from waverisk.engine.joint.dependence import Logistic, fit_dependence, joint_exceedance_curve
from waverisk.engine.joint.margins import VARIATES, Margin

ALPHAS = st.floats(0.1, 0.99)


def copula(u, v, alpha):
    return np.exp(-(((-np.log(u)) ** (1 / alpha) + (-np.log(v)) ** (1 / alpha)) ** alpha))


def logistic_pairs(alpha, size, rng):
    """By a positive stable mixture (Stephenson 2003), which shares nothing with our inversion."""
    angle, exponential = np.pi * rng.random(size), rng.exponential(size=size)
    stable = np.sin(alpha * angle) / np.sin(angle) ** (1 / alpha)
    stable *= (np.sin((1 - alpha) * angle) / exponential) ** ((1 - alpha) / alpha)
    return np.exp(-((rng.exponential(size=(2, size)) / stable) ** alpha))


@given(ALPHAS, st.floats(0.001, 0.9), st.floats(0.001, 0.9))
def test_joint_exceedance_is_that_of_the_copula(alpha, first, second):
    expected = first + second - 1 + copula(1 - first, 1 - second, alpha)
    assert Logistic(alpha).both_exceeded(first, second) == pytest.approx(expected, rel=1e-7)


@given(ALPHAS)
def test_far_out_the_share_of_joint_exceedances_is_chi(alpha):
    assert Logistic(alpha).both_exceeded(1e-12, 1e-12) / 1e-12 == pytest.approx(2 - 2**alpha, rel=1e-6)


@given(ALPHAS, st.floats(0.01, 0.9), st.floats(0.02, 0.98))
def test_a_conditional_draw_inverts_the_slope_of_the_copula(alpha, first, uniform):
    u, v = 1 - first, 1 - Logistic(alpha).given(np.array([first]), np.array([uniform]))[0]
    slope = (copula(u + 1e-7, v, alpha) - copula(u - 1e-7, v, alpha)) / 2e-7
    assert slope == pytest.approx(uniform, abs=1e-5)


@pytest.mark.parametrize("alpha", [0.3, 0.6, 0.9])
def test_alpha_is_recovered_and_its_interval_covers(alpha):
    rng = np.random.default_rng(0)
    fits = [fit_dependence(*logistic_pairs(alpha, 3000, rng), 0.95) for _ in range(20)]
    assert np.mean([fit.logistic.alpha for fit in fits]) == pytest.approx(alpha, abs=0.02)
    assert sum(fit.strongest.alpha <= alpha <= fit.weakest.alpha for fit in fits) >= 16


def test_on_gaussian_pairs_the_logistic_model_is_cautious_and_says_so():
    law = stats.multivariate_normal([0, 0], [[1, 0.5], [0.5, 1]])
    found = fit_dependence(*law.rvs(20_000, random_state=1).T, 0.95)
    assert found.logistic.both_exceeded(1e-4, 1e-4) > law.cdf([stats.norm.ppf(1e-4)] * 2)
    (caution,) = found.cautions(1e-4)
    assert "more cautious" in caution.message


def test_the_curve_of_independent_exponentials_is_a_straight_line():
    first, second = joint_exceedance_curve(Logistic(1), Margin(VARIATES), Margin(2 * VARIATES), 1e-4)
    assert first + second / 2 == pytest.approx(np.log(1e4), abs=1e-4)
