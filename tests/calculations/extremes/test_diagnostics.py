"""Diagnostics, comparison of candidates, and thresholds."""

import numpy as np
import pytest
from scipy import stats

from tests.calculations.extremes.support import EXPONENTIAL, STORMS, maxima, peaks
from tests.support import codes
from waverisk.engine.extremes.assumptions import assume
from waverisk.engine.extremes.estimators.least_squares import Candidate
from waverisk.engine.extremes.fit import fit_sample
from waverisk.engine.extremes.inference.goodness import anderson_darling_test


def test_the_test_of_fit_is_scipys(answer):
    values = np.random.default_rng(6).normal(6, 1, 40)
    peer = stats.goodness_of_fit(stats.gumbel_r, values, statistic="ad", n_mc_samples=1500, rng=1)
    ours = answer("/fits/diagnostics", sample=maxima(values), distribution="gumbel", replicates=5000)[
        "goodness_of_fit"
    ]
    assert ours["statistic"] == pytest.approx(peer.statistic, rel=1e-4)
    assert ours["p_value"] == pytest.approx(peer.pvalue, abs=0.03)


@pytest.mark.parametrize("decimals", [1, 9])
def test_true_models_are_seldom_rejected_even_when_rounded(decimals):
    rng, assumptions = np.random.default_rng(7), assume("generalized_pareto", threshold=4.05)
    samples = (4.05 + rng.exponential(0.8, (150, 150))).round(decimals)
    p_values = [
        anderson_darling_test(fit_sample(row, assumptions, years=20), 99, rng).p_value for row in samples
    ]
    assert np.mean(np.less_equal(p_values, 0.1)) < 0.16


def test_bands_are_those_of_order_statistics_and_hold_the_fit(answer):
    result = answer("/fits/diagnostics", **EXPONENTIAL, confidence=0.9)
    largest, fitted = result["points"][-1], stats.expon(4, STORMS.mean() - 4)
    assert [point["observed"] for point in result["points"]] == sorted(STORMS)
    assert [largest[end] for end in ("lower", "expected", "upper")] == pytest.approx(
        fitted.ppf(np.array([0.05, 0.5, 0.95]) ** (1 / 80))
    )
    assert all(level["lower"] < level["value"] < level["upper"] for level in result["return_levels"])


def test_a_long_sample_is_thinned_but_keeps_its_top(answer):
    values = np.random.default_rng(1).gumbel(6, 1, 3000)
    points = answer("/fits/diagnostics", sample=maxima(values), distribution="gumbel", replicates=99)[
        "points"
    ]
    assert len(points) <= 200
    assert [point["observed"] for point in points[-100:]] == sorted(values)[-100:]


def test_candidates_are_ranked_by_aicc_and_wrong_ones_rejected(answer):
    values = stats.genextreme(0.3, 6, 1).rvs(200, random_state=2)
    candidates = [{"distribution": name} for name in ("exponential", "gumbel", "gev")]
    result = answer(
        "/fits/compare",
        sample=maxima(values),
        candidates=candidates,
        return_periods_years=[100],
        replicates=199,
    )
    assert [(c["distribution"], c["rejected"]) for c in result["candidates"]] == [
        ("gev", False),
        ("gumbel", True),
        ("exponential", True),
    ]
    log_likelihood = stats.gumbel_r.logpdf(values, *stats.gumbel_r.fit(values)).sum()
    assert result["candidates"][1]["aicc"] == pytest.approx(4 - 2 * log_likelihood + 12 / 197)


def test_goda_picks_the_true_shape_of_his_nine(answer):
    values = stats.weibull_min(1.4, 3, 2).ppf((np.arange(300) + 0.5) / 300)
    result = answer("/fits/compare", sample=peaks(values), method="least_squares", replicates=99)
    best, worst = result["candidates"][0], result["candidates"][-1]
    assert (result["ranked_by"], len(result["candidates"])) == ("residue_ratio", 9)
    assert (best["distribution"], best["parameters"]["shape"], best["rejected"]) == ("weibull", 1.4, False)
    assert worst["goda"]["rejected_by_residue"] or worst["goda"]["rejected_by_outlier"]


def test_godas_reference_values_agree_with_a_plain_simulation():
    samples = np.sort(np.random.default_rng(3).gumbel(size=(8000, 40)))[:, -20:]
    variates = stats.gumbel_r.isf((np.arange(20, 0, -1) - 0.44) / 40.12)
    residues = 1 - stats.pearsonr(samples, variates[None], axis=1).statistic
    deviations = stats.zscore(samples, axis=1, ddof=1)[:, -1]
    ours = Candidate("gumbel", 0, 20, 40).reference()
    expected = [residues.mean(), np.quantile(residues, 0.95), *np.quantile(deviations, [0.05, 0.95])]
    assert [ours.mean_residue, ours.residue_limit, *ours.deviation_limits] == pytest.approx(
        expected, rel=0.04
    )


def test_candidates_that_cannot_be_fitted_are_listed(answer):
    result = answer("/fits/compare", sample=peaks(STORMS, threshold=4), method="l_moments", replicates=99)
    assert {c["distribution"] for c in result["not_fitted"]} == {"gumbel", "gev", "frechet", "lognormal"}


def test_the_automatic_threshold_lies_near_the_start_of_the_true_tail(answer):
    chosen = []
    for seed in range(7):
        rng = np.random.default_rng(seed)
        values = np.r_[rng.uniform(2, 4, 200), 4 + rng.exponential(1, 150)]
        chosen.append(answer("/fits/thresholds", sample=peaks(values, years=35))["recommended"])
    assert 3.3 < np.median(chosen) < 4.5


def test_stability_figures_are_those_of_each_threshold(answer):
    result = answer("/fits/thresholds", sample=peaks(STORMS, threshold=4), thresholds=[4.5, 4, 30])
    assert "few_values" in codes(result)
    for row, threshold in zip(result["thresholds"], (4, 4.5), strict=True):
        excess = STORMS[threshold < STORMS] - threshold
        shape, _, scale = stats.genpareto.fit(excess, floc=0)
        found = [row[name]["value"] for name in ("mean_excess", "shape", "modified_scale", "return_level")]
        level = stats.genpareto.isf(20 / (100 * len(excess)), shape, threshold, scale)
        assert found == pytest.approx([excess.mean(), shape, scale - shape * threshold, level], abs=2e-3)
