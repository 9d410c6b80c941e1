"""Rounded values, and values that cannot belong, on every route that fits."""

import numpy as np
import pytest
from scipy import stats

from tests.calculations.extremes.support import maxima, peaks
from tests.support import codes

MAXIMA = stats.gumbel_r(6, 0.9).ppf((np.arange(40) + 0.5) / 40).round(2)
EXACT = stats.genpareto(-0.05, 3, 0.7).ppf((np.arange(1000) + 0.5) / 1000)
GUMBEL = {"distribution": "gumbel"}
LIFE = {"lifetime_years": 50, "probabilities": [0.2], "approaches": ["plug_in", "calibrated"]}


def message(result, code):
    (text,) = (warning["message"] for warning in result["warnings"] if warning["code"] == code)
    return text


@pytest.mark.parametrize(
    ("bad", "expected"),
    [
        (0, {"outlying_minimum"}),
        (65, {"outlying_maximum", "implausible_height"}),
        (19.7, {"outlying_maximum"}),
    ],
)
def test_the_warning_gives_scipys_level_without_the_value(answer, bad, expected):
    fit = answer("/fits", sample=maxima([*MAXIMA, bad]), **GUMBEL, return_periods_years=[50])
    assert expected <= codes(fit)
    level = stats.gumbel_r.isf(1 / 50, *stats.gumbel_r.fit(MAXIMA))
    assert f"the 50-year level is {level:.4g} instead of" in message(
        fit, min(expected & {"outlying_minimum", "outlying_maximum"})
    )
    assert (fit["warnings"][0]["severity"] == "critical") == (bad != 19.7)


@pytest.mark.parametrize(
    ("route", "request_"),
    [
        ("/fits/compare", {"candidates": [GUMBEL], "replicates": 99}),
        ("/fits/diagnostics", {**GUMBEL, "replicates": 99}),
        ("/design-height", GUMBEL | LIFE),
        ("/design-height", LIFE),
    ],
)
def test_a_missing_year_is_critical_on_every_route(answer, route, request_):
    worst = answer(route, sample=maxima([*MAXIMA, 0]), **request_)["warnings"][0]
    assert (worst["code"], worst["severity"]) == ("outlying_minimum", "critical")
    assert "outlying_minimum" not in codes(answer(route, sample=maxima(MAXIMA), **request_))


def test_a_scan_of_thresholds_names_a_code_among_the_peaks(answer):
    scan = answer("/fits/thresholds", sample=peaks([*EXACT[-100:], 99]), thresholds=[4.6, 5])
    assert "missing_value_code" in codes(scan)


def test_rounded_peaks_keep_their_intervals(answer):
    request = {
        "distribution": "generalized_pareto",
        "return_periods_years": [100],
        "interval": {"method": "profile"},
    }
    exact, coarse = (
        answer("/fits", sample=peaks(x, 30, threshold=4), **request) for x in (EXACT, EXACT.round(1))
    )
    assert (exact["rounding_step"], coarse["rounding_step"]) == (None, 0.1)
    assert "above 4.05" in message(coarse, "rounded_values")
    assert coarse["return_levels"][0] == pytest.approx(exact["return_levels"][0], rel=0.02)


@pytest.mark.parametrize("distribution", ["generalized_pareto", "exponential", "weibull", None])
def test_rounded_peaks_keep_their_design_heights(answer, distribution):
    named = {"distribution": distribution} if distribution else {}
    exact, coarse = (
        answer("/design-height", sample=peaks(x, 30, threshold=4), **named, **LIFE)["designs"][0]["height"]
        for x in (EXACT, EXACT.round(1))
    )
    for approach in LIFE["approaches"]:
        assert coarse[approach] == pytest.approx(exact[approach], rel=0.02)


def test_a_scan_on_steps_shows_no_drift_in_the_shape(answer):
    thresholds = [3.5, 4, 4.5]
    exact, coarse = (
        answer("/fits/thresholds", sample=peaks(x, 30), thresholds=thresholds)["thresholds"]
        for x in (EXACT, np.round(4 * EXACT) / 4)
    )
    for ours, true in zip(coarse, exact, strict=True):
        assert ours["shape"]["value"] == pytest.approx(true["shape"]["value"], abs=0.03)
        assert ours["mean_excess"]["value"] == pytest.approx(true["mean_excess"]["value"], rel=0.03)
        assert ours["p_value"] > 0.5


def test_the_test_of_fit_still_rejects_a_wrong_family_in_coarse_bins(answer):
    values = np.round(2 * stats.weibull_min(1.6, 4.25, 1.5).ppf((np.arange(300) + 0.5) / 300)) / 2
    request = {"sample": peaks(values, threshold=4), "replicates": 99}
    assert "poor_fit" in codes(answer("/fits/diagnostics", **request, distribution="exponential"))
    assert "poor_fit" not in codes(answer("/fits/diagnostics", **request, distribution="weibull"))


def test_a_trend_in_rounded_maxima_is_that_of_the_unrounded(answer):
    years = np.arange(1900.0, 2020)
    values = np.random.default_rng(4).gumbel(6 + 0.02 * (years - 1900), 0.6)
    exact, coarse = (
        answer("/fits", sample=maxima(x, times=years.tolist()), **GUMBEL, trend="location")["parameters"]
        for x in (values, np.round(4 * values) / 4)
    )
    for name in ("location", "scale", "location_slope"):
        assert coarse[name] == pytest.approx(exact[name], rel=0.04)


def test_a_record_that_is_rounded_in_part_is_told_where_to_put_its_threshold(answer):
    values = np.where(np.arange(EXACT.size) % 2, EXACT.round(2), EXACT.round(1))
    request = {"distribution": "generalized_pareto", "return_periods_years": [100]}
    assert "as at 4.05" in message(
        answer("/fits", sample=peaks(values, 30, threshold=4), **request), "mixed_rounding"
    )
    exact, moved = (answer("/fits", sample=peaks(x, 30, threshold=4.05), **request) for x in (EXACT, values))
    assert "mixed_rounding" not in codes(moved)
    assert moved["return_levels"][0]["value"] == pytest.approx(exact["return_levels"][0]["value"], rel=0.01)


@pytest.mark.parametrize("seed", range(6))
def test_a_few_coarsely_rounded_maxima_get_an_answer(client, seed):
    values = (
        np.random.default_rng(seed).gumbel(5.5, 0.8, 6 + seed).round(1).tolist()
        if seed
        else [5.1, 6.3, 4.8, 7.2, 5.9, 6.6]
    )
    body = {
        "sample": {"kind": "annual_maxima", "values": values},
        "lifetime_years": 5,
        "probabilities": [0.5],
    }
    response = client.post("/v1/design-height", json=body)
    assert response.status_code == 200, response.text
    assert min(values) < response.json()["designs"][0]["height"]["calibrated"] < 1.5 * max(values)
