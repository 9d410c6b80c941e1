"""Estimators against SciPy, closed forms and their own symmetries."""

import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from waverisk.engine.extremes.assumptions import assume
from waverisk.engine.extremes.families import FAMILIES
from waverisk.engine.extremes.fit import fit_sample
from waverisk.engine.extremes.inference.bootstrap import draw_samples, simulate_refits

# Ours, its threshold, SciPy's, what SciPy holds fixed, and the range of SciPy's shape that our bounds allow.
PEERS = {
    "gev": (None, stats.genextreme, {}, (-1, 1)),
    "generalized_pareto": (0, stats.genpareto, {"floc": 0}, (-1, 1)),
    "gumbel": (None, stats.gumbel_r, {}, None),
    "weibull": (0, stats.weibull_min, {"floc": 0}, (0.25, 50)),
    "exponential": (0, stats.expon, {"floc": 0}, None),
    "lognormal": (None, stats.lognorm, {"floc": 0}, None),
    "frechet": (None, stats.invweibull, {}, (1, 100)),
}


def varied_sample(rng):
    source = [
        stats.genextreme(rng.uniform(-0.6, 0.7), 6, 1),
        stats.genpareto(rng.uniform(-0.7, 0.7)),
        stats.weibull_min(rng.uniform(0.6, 4)),
        stats.lognorm(rng.uniform(0.1, 1)),
    ][rng.integers(4)]
    values = np.abs(source.rvs(rng.choice([10, 12, 17, 30, 100, 300]), random_state=rng))
    return (values.round(2) + 0.01 if rng.random() < 0.3 else values) * 10 ** rng.uniform(-1, 2)


@pytest.mark.parametrize("family", PEERS)
def test_our_likelihood_is_never_below_scipys(family):
    threshold, peer, held, bounds = PEERS[family]
    rng, compared = np.random.default_rng(list(PEERS).index(family)), 0
    for _ in range(120 if family in ("gev", "generalized_pareto") else 60):
        values = varied_sample(rng)
        ours = fit_sample(values, assume(family, threshold=threshold), years=10).log_likelihood
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            theirs = peer.fit(values, **held)
        if bounds is None or bounds[0] <= theirs[0] <= bounds[1]:
            compared += 1
            assert ours >= peer.logpdf(values, *theirs).sum() - 1e-6
    assert compared >= 15


@pytest.mark.parametrize(("family", "peer"), [("gumbel", stats.gumbel_r), ("gev", stats.genextreme)])
def test_a_truncated_fit_is_the_maximum_of_scipys_truncated_density(family, peer):
    values = stats.genextreme(-0.05, 4, 1).rvs(300, random_state=3)
    fit = fit_sample(values, assume(family, threshold=4), years=20)

    def loss(p):
        frozen = peer(*-p[2:], *p[:2])
        return -(frozen.logpdf(values[values > 4]) - frozen.logsf(4)).sum()

    found = optimize.minimize(loss, [4, 1, 0.01][: len(fit.parameters)], method="Nelder-Mead", tol=1e-7)
    assert fit.log_likelihood == pytest.approx(-found.fun, abs=1e-6)
    assert list(fit.parameters.values()) == pytest.approx(found.x, abs=2e-3)


@pytest.mark.parametrize(("family", "threshold"), [("gev", None), ("generalized_pareto", 4), ("weibull", 4)])
@pytest.mark.parametrize("size", [12, 60])
def test_a_batch_gives_what_its_rows_give_alone(family, threshold, size):
    rng = np.random.default_rng(size)
    fit = fit_sample(4 + rng.weibull(1.2, size), assume(family, threshold=threshold), years=10)
    samples = draw_samples(fit, 30, rng)
    together = fit.estimate(samples)
    for row, values in enumerate(samples):
        alone = fit_sample(values, fit.assumptions, years=10)
        assert {name: p[row] for name, p in together.items()} == pytest.approx(alone.parameters, abs=1e-3)


@given(
    family=st.sampled_from([name for name in FAMILIES if name != "lognormal"]),
    method=st.sampled_from(["maximum_likelihood", "l_moments", "moments"]),
    unit=st.floats(1e-3, 1e3),
    datum=st.floats(-1e5, 1e5),
    seed=st.integers(0, 99),
)
def test_units_and_datum_do_not_matter(family, method, unit, datum, seed):
    values, assumptions = np.random.default_rng(seed).gumbel(5, 1, 40), assume(family, method=method)
    plain, moved = (
        fit_sample(v, assumptions).climate.return_level(100) for v in (values, (values + datum) * unit)
    )
    assert moved / unit - datum == pytest.approx(plain, abs=2e-3)


@pytest.mark.parametrize("method", ["maximum_likelihood", "l_moments", "moments", "least_squares"])
@pytest.mark.parametrize(
    ("family", "truth"),
    [
        ("gumbel", stats.gumbel_r(5, 2)),
        ("gev", stats.genextreme(-0.1, 5, 2)),
        ("frechet", stats.invweibull(10, -3, 8)),
        ("weibull", stats.weibull_min(1.4, 3, 2)),
        ("exponential", stats.expon(3, 2)),
        ("generalized_pareto", stats.genpareto(-0.15, 3, 2)),
        ("lognormal", stats.lognorm(0.3, scale=5)),
    ],
)
def test_every_method_recovers_a_distribution_from_its_quantiles(family, truth, method):
    values = truth.ppf((np.arange(20_000) + 0.5) / 20_000)
    if method == "least_squares" and family in ("gev", "generalized_pareto"):
        with pytest.raises(ValueError, match="no plotting positions"):
            assume(family, method=method)
        return
    fit = fit_sample(values, assume(family, method=method))
    assert fit.climate.return_level(100) == pytest.approx(truth.isf(0.01), rel=0.005)


def test_l_moments_of_the_pareto_are_hoskings():
    values = np.random.default_rng(1).exponential(size=50)
    mean, spread = stats.lmoment(values, order=[1, 2])
    fit = fit_sample(values, assume("generalized_pareto", method="l_moments", threshold=0), years=5)
    shape = 2 - mean / spread
    assert fit.parameters == pytest.approx(
        {"location": 0, "scale": mean * (1 - shape), "shape": shape}, abs=1e-5
    )


@pytest.mark.parametrize("shape", [0, 1e-12, -1e-9])
def test_a_shape_near_zero_is_gumbel(shape):
    values = np.random.default_rng(2).gumbel(5, 1, 40)
    fit = fit_sample(values, assume("gev", shape=shape))
    assert (fit.parameters["location"], fit.parameters["scale"]) == pytest.approx(
        stats.gumbel_r.fit(values), abs=1e-5
    )


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("threshold", [None, 4])
def test_refits_of_a_small_sample_do_not_fail(family, threshold):
    rng = np.random.default_rng(5)
    fit = fit_sample(4 + rng.weibull(1.3, 17), assume(family, threshold=threshold), years=20)
    assert all(len(row) >= 297 for row in simulate_refits(fit, 300, rng).values())
