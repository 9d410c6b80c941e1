import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from waverisk.engine.extremes.assumptions import assume
from waverisk.engine.extremes.fit import fit_sample
from waverisk.engine.extremes.rounding import find_grid, unround

SEEDS = st.integers(0, 10**6)


def quantiles(distribution, size):
    return distribution.ppf((np.arange(size) + 0.5) / size)


def rounded(values, step):
    return np.round(values / step) * step


STORMS = quantiles(stats.genpareto(-0.05, 3, 0.7), 1000)
ROUNDINGS = {
    0.1: lambda x: np.round(x, 1).astype(np.float32).astype(float),
    0.107: lambda x: rounded(x, 0.107),
    0.25: lambda x: rounded(x, 0.25),
    0.3048: lambda x: np.round(rounded(x, 0.3048), 2),
    0.5: lambda x: np.floor(2 * x) / 2 + 0.25,
}


@given(SEEDS, st.sampled_from(list(ROUNDINGS)), st.integers(60, 600))
def test_the_step_is_found_in_any_unit_and_origin(seed, step, size):
    values = ROUNDINGS[step](4 + np.random.default_rng(seed).exponential(0.8, size))
    assert find_grid(values[values > 4], 4.0).step == pytest.approx(step, rel=0.01)


@given(SEEDS, st.integers(30, 2000), st.sampled_from([2, 3, 12]))
def test_fine_values_have_no_step_and_are_left_as_they_are(seed, size, decimals):
    values = np.round(4.01 + np.random.default_rng(seed).exponential(0.8, size), decimals)
    spread, threshold, grid = unround(values, 4.0)
    assert (grid, threshold, spread.tolist()) == (None, 4.0, values.tolist())


@given(SEEDS, st.sampled_from([0.1, 0.25, 0.5]))
def test_spread_values_stay_in_their_bins_and_above_the_true_threshold(seed, step):
    values = rounded(4 + np.random.default_rng(seed).exponential(0.8, 200), step)
    spread, threshold, _ = unround(values, 4.0)
    assert threshold == pytest.approx(4 + step / 2)
    assert np.abs(spread - values[values > 4]).max() < step / 2
    assert len(set(spread)) == len(spread)


@pytest.mark.parametrize("step", ROUNDINGS)
@pytest.mark.parametrize(
    ("name", "method"),
    [
        ("generalized_pareto", "maximum_likelihood"),
        ("generalized_pareto", "l_moments"),
        ("weibull", "maximum_likelihood"),
        ("exponential", "least_squares"),
        ("gumbel", "maximum_likelihood"),
        ("lognormal", "maximum_likelihood"),
    ],
)
def test_rounded_peaks_give_the_level_of_the_unrounded(step, name, method):
    exact, coarse = (
        fit_sample(values, assume(name, method=method, threshold=4), years=30).climate.return_level(100)
        for values in (STORMS, ROUNDINGS[step](STORMS))
    )
    assert coarse == pytest.approx(exact, rel=0.02)


@pytest.mark.parametrize("shape", [0.8, 1.05, 1.4, 2])
def test_a_three_parameter_weibull_in_half_metre_bins_finds_the_true_level(shape):
    truth = stats.weibull_min(shape, 0.6, 1.1)
    fit = fit_sample(ROUNDINGS[0.5](quantiles(truth, 3000)), assume("weibull"), years=30)
    assert fit.climate.return_level(100) == pytest.approx(truth.isf(1e-4), rel=0.025)


def test_the_grouped_likelihood_is_scipys_for_interval_data():
    values = rounded(np.random.default_rng(2).gumbel(6, 0.8, 80), 0.5)
    fit = fit_sample(values, assume("gumbel"))
    expected = stats.gumbel_r.fit(stats.CensoredData.interval_censored(values - 0.25, values + 0.25))
    assert list(fit.parameters.values()) == pytest.approx(expected, abs=2e-4)
    mass = stats.gumbel_r.cdf(values + 0.25, *expected) - stats.gumbel_r.cdf(values - 0.25, *expected)
    assert fit.log_likelihood == pytest.approx(np.log(mass / 0.5).sum(), abs=1e-4)


def test_a_rounded_exponential_is_geometric():
    values = np.round(4.05 + np.random.default_rng(5).exponential(0.6, 200), 1)
    steps = np.mean(values - 4.1) / 0.1
    fit = fit_sample(values, assume("exponential", threshold=4), years=20)
    assert fit.parameters == pytest.approx({"location": 4.05, "scale": 0.1 / np.log1p(1 / steps)}, rel=1e-5)


def test_a_step_of_a_twentieth_of_the_scale_keeps_the_ordinary_estimate():
    values = np.round(quantiles(stats.gumbel_r(3.87, 0.2), 65), 2)
    fit = fit_sample(values, assume("gumbel"))
    assert list(fit.parameters.values()) == pytest.approx(stats.gumbel_r.fit(values), rel=1e-6)
