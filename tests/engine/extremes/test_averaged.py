"""The averaged model, against SciPy, closed forms and simulation."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, special, stats

from benchmarks.default_height import scores
from waverisk.engine.extremes.predictive import tail_posterior, tail_priors
from waverisk.engine.extremes.predictive.averaged import average_model, average_models
from waverisk.engine.extremes.predictive.storm_sample import StormSample
from waverisk.engine.extremes.predictive.tails import Tail, Tails

ASKED = np.array([0.2, 0.05])
EXCESSES = np.array([0.01, 0.5, 2, 4])
quick = settings(max_examples=12, deadline=None, derandomize=True)


def quantiles(distribution, count):
    """A sample without sampling noise."""
    return distribution.ppf((np.arange(count) + 0.5) / count)


def height(values, years=20, threshold=None, priors="waves"):
    return average_model(StormSample(values, years, threshold), priors).maximum(50).height(ASKED)


def tail(*parameters):
    return Tail(*(np.array([value], float) for value in parameters))


WINTER = quantiles(stats.weibull_min(1.3, 2, 1), 400)


@pytest.mark.parametrize("shape", [-0.2, 0, 0.3])
def test_a_tail_without_a_bend_is_scipys_pareto(shape):
    assert tail(1.2, shape, 0).log_sf(EXCESSES) == pytest.approx(
        stats.genpareto(shape, 0, 1.2).logsf(EXCESSES)
    )
    assert tail(1.2, shape, 0).log_pdf(EXCESSES) == pytest.approx(
        stats.genpareto(shape, 0, 1.2).logpdf(EXCESSES)
    )


def test_a_bent_tail_is_scipys_weibull_above_a_threshold():
    weibull, threshold = stats.weibull_min(1.6, 0, 2), 3
    cut, scale = -weibull.logsf(threshold), weibull.sf(threshold) / weibull.pdf(threshold)
    expected = weibull.logsf(threshold + EXCESSES) + cut
    assert tail(scale, 1 / (1.6 * cut), 1 / cut).log_sf(EXCESSES) == pytest.approx(expected)


@quick
@given(st.floats(1e-3, 0.9), st.floats(1, 20), st.floats(-40, -1e-3))
def test_two_populations_are_inverted(share, ratio, log_sf):
    tails = Tails(tail(1, 0.5, 0.7), tail(ratio, 2, 3), np.array([share]))
    assert tails.log_sf(tails.excess(np.array([log_sf]))) == pytest.approx([log_sf], abs=1e-7)


def test_the_tabulated_likelihood_is_scipys():
    excesses, each = quantiles(stats.expon(), 100), tail_priors.candidates()
    grid = tail_posterior.of_excesses(excesses, 0, 10)
    for index in np.flatnonzero((each.family == tail_priors.PARETO) & (each.pareto_shape > -0.05))[::10]:
        scales = grid.size * each.tails.everyday.scale[index]
        expected = stats.genpareto.logpdf(excesses, each.pareto_shape[index], 0, scales).sum(axis=1)
        assert grid.log_likelihood[:, index] == pytest.approx(expected, abs=0.05)


def test_the_pareto_member_is_the_posterior_on_a_plain_grid():
    excesses = np.random.default_rng(2).exponential(1, 80)
    model = average_model(StormSample(3 + excesses, 20, 3), "neutral")
    shape, scale = np.meshgrid(np.linspace(-0.699, 0.5, 150), np.geomspace(0.4, 2.5, 150))
    log_likelihood = stats.genpareto.logpdf(excesses[:, None, None], shape, 0, scale).sum(axis=0)
    weights = special.softmax(log_likelihood + stats.t.logpdf(shape, 5, *tail_priors.NEUTRAL_SHAPE))
    found = model.only(model.members[0]).maximum(50).height(ASKED)
    for probability, level in zip(ASKED, found, strict=True):
        none = (1 + 50 / 20 * stats.genpareto.sf(level - 3, shape, 0, scale)) ** -80  # under a gamma rate
        assert np.sum(weights * (1 - none)) == pytest.approx(probability, rel=0.04)


@pytest.mark.parametrize(
    "storm", [stats.weibull_min(1.4, 2, 2), stats.expon(1.5, 0.8), stats.genpareto(-0.2, 3, 2)]
)
def test_a_long_record_finds_the_true_level_from_peaks_and_from_annual_maxima(storm):
    maxima = storm.isf(-np.log((np.arange(500) + 0.5) / 500) / 20)
    for sample in StormSample(quantiles(storm, 10_000), 500), StormSample(maxima):
        ((level, lower, upper),) = average_model(sample).return_levels([100])
        assert level == pytest.approx(storm.isf(1 / 2000), rel=0.025)
        assert lower < storm.isf(1 / 2000) < upper


def test_hurricanes_among_winter_storms_are_found():
    hurricanes = stats.weibull_min(1.5, 3, 4.5)
    model = average_model(StormSample(np.r_[WINTER, quantiles(hurricanes, 16)], 20))
    two = [
        sum(member.weight for member in each.members if member.populations == 2)
        for each in (average_model(StormSample(WINTER, 20)), model)
    ]
    assert two[0] < 0.5 < two[1]
    assert model.maximum(50).height(ASKED)[0] == pytest.approx(hurricanes.isf(-np.log(0.8) / 40), rel=0.2)


def test_weights_add_up_and_a_given_threshold_is_the_only_one():
    free, held = average_models([StormSample(WINTER, 20), StormSample(WINTER, 20, 3.0)])
    assert len({member.threshold for member in free.members}) > 2
    assert {member.threshold for member in held.members} == {3}
    for member in free.members:
        assert free.weights[member.draws].sum() == pytest.approx(member.weight)
    assert free.weights.sum() == pytest.approx(1)


def test_lives_simulated_from_the_draws_exceed_the_height_as_often_as_stated():
    model, rng = average_model(StormSample(WINTER, 20)), np.random.default_rng(0)
    climates = model.draw(rng, 40_000)
    storms = rng.poisson(50 * climates.events_per_year)
    largest = climates.distribution.from_log_sf(np.log(rng.beta(1, storms)))
    assert (largest[:, None] > model.maximum(50).height(ASKED)).mean(axis=0) == pytest.approx(
        ASKED, abs=0.006
    )


def test_measurement_error_is_the_integral_over_a_normal_factor():
    model = average_model(StormSample(WINTER, 20))
    exact, noisy = (each.take(np.array(100)) for each in (model, replace(model, measurement_cov=0.1)))
    expected, _ = integrate.quad(lambda z: exact.hazard(7 / (1 + 0.1 * z)) * stats.norm.pdf(z), -6, 8)
    assert noisy.hazard(7.0) == pytest.approx(expected, rel=0.01)
    assert noisy.height_with_hazard(expected) == pytest.approx(7, abs=0.01)


@quick
@given(st.floats(0.01, 1000), st.floats(-50, 50), st.sampled_from([20, None]))
def test_without_the_wave_priors_the_unit_and_the_origin_do_not_matter(factor, origin, years):
    values = np.random.default_rng(3).gumbel(4, 1, 60)
    moved = height(origin + factor * values, years, priors="neutral")
    assert (moved - origin) / factor == pytest.approx(height(values, years, priors="neutral"), rel=2e-3)


@quick
@given(st.integers(0, 1000), st.integers(5, 600), st.floats(0.5, 100), st.floats(-0.6, 0.6), st.booleans())
def test_any_sample_gives_ordered_finite_answers(seed, size, years, shape, annual):
    values = stats.genpareto(shape, 2, 1).rvs(size, random_state=seed).round(2)
    model = average_model(StormSample(values, None if annual else years))
    heights, levels = model.maximum(50).height(ASKED), model.return_levels([100, 1000])
    assert values.min() < heights[0] < heights[1] < np.inf
    assert model.maximum(50).probability(heights) == pytest.approx(ASKED)
    assert np.all(
        (levels[:, 1] <= levels[:, 0]) & (levels[:, 0] <= levels[:, 2]) & (levels[0] <= levels[1]).all()
    )


@pytest.mark.parametrize("step", [0.1, 0.3048, 0.5])
@pytest.mark.parametrize("given_threshold", [False, True])
def test_rounding_hardly_moves_the_height(step, given_threshold):
    exact = quantiles(stats.weibull_min(1.2, 2, 1.3), 600)
    threshold, edge = (
        (step * round(3 / step), step * (round(3 / step) + 0.5)) if given_threshold else (None, None)
    )
    rounded = height(step * np.round(exact / step), 30, threshold)
    assert rounded == pytest.approx(height(exact, 30, edge), rel=0.04)


@pytest.mark.system
def test_the_height_is_exceeded_about_as_often_as_asked_over_random_climates():
    risk, _, loss = np.concatenate(list(scores(25).values()), axis=1)
    assert 0.75 < risk[:, 0].mean() < 1.2
    assert risk[:, 1].mean() < 1.2
    assert loss[:, 0].mean() < 1.75
