import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize

from tests.support import codes

SEA = {
    "significant_height": 12,
    "mean_period": 11.5,
    "zero_crossing_period": 10.7,
    "duration_hours": 3,
    "depth": 80,
}
ONE_WAVE = {**SEA, "zero_crossing_period": 10.8, "duration_hours": 0.003000001}


@pytest.mark.parametrize(("spreading", "crest"), [("long_crested", 12.551), ("short_crested", 12.408)])
def test_one_crest_in_a_thousand_is_that_of_metocean_stats(answer, spreading, crest):
    result = answer("/sea-state/crest", **ONE_WAVE, spreading=spreading, probabilities=[1e-3])
    assert result["quantiles"][0]["height"] == pytest.approx(crest, abs=1e-3)


@given(st.floats(1, 16), st.floats(0.02, 0.07), st.floats(3, 40), st.floats(0.3, 24))
def test_the_median_has_a_closed_form(answer, height, steepness, relative_depth, hours):
    tz, depth = np.sqrt(2 * np.pi * height / (9.81 * steepness)), relative_depth * height
    t1 = 1.07 * tz
    k = optimize.brentq(lambda k: 9.81 * k * np.tanh(k * depth) - (2 * np.pi / t1) ** 2, 1e-5, 10, xtol=1e-14)
    s, ursell = steepness / 1.07**2, height / (k**2 * depth**3)
    alpha, beta = 0.3536 + 0.2568 * s + 0.08 * ursell, 2 - 1.7912 * s - 0.5302 * ursell + 0.284 * ursell**2
    median = alpha * height * (-np.log(1 - 0.5 ** (tz / (3600 * hours)))) ** (1 / beta)
    sea = {"significant_height": height, "zero_crossing_period": tz, "duration_hours": hours, "depth": depth}
    result = answer("/sea-state/crest", **sea, heights=[median])
    assert result["median"] == pytest.approx(median, rel=1e-8)
    assert result["exceedances"][0]["probability"] == pytest.approx(0.5)
    assert [result[name] for name in ("alpha", "beta", "ursell_number")] == pytest.approx(
        [alpha, beta, ursell]
    )


def test_a_gentle_deep_sea_has_crests_of_half_rayleighs_height(answer):
    sea = {"significant_height": 0.01, "zero_crossing_period": 20, "duration_hours": 3}
    crest, wave = answer("/sea-state/crest", **sea, depth=5000), answer("/sea-state/maximum", **sea)
    for name in ("median", "most_probable", "mean", "std"):
        assert crest[name] == pytest.approx(wave[name] / 2, rel=1e-3)


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({}, set()),
        ({"depth": 30}, {"depth_limited"}),
        ({"depth": 16}, {"depth_limited", "outside_validity"}),
        ({"depth": 12}, {"beyond_breaking", "outside_validity"}),
        ({"mean_period": 14}, {"periods_inconsistent"}),
        ({"mean_period": 10.7, "zero_crossing_period": 11.5}, {"periods_inconsistent"}),
        ({"mean_period": 6.4, "zero_crossing_period": 6}, {"implausible_steepness", "outside_validity"}),
    ],
)
def test_seas_outside_the_model_are_answered_with_a_warning(answer, change, expected):
    assert codes(answer("/sea-state/crest", **SEA | change)) == expected


@pytest.mark.parametrize(
    ("change", "cause"),
    [({"mean_period": 2}, "steep"), ({"depth": 1}, "Ursell"), ({"duration_hours": 0.001}, "one wave")],
)
def test_seas_that_give_no_distribution_are_refused(refusal, change, cause):
    assert cause in refusal("/sea-state/crest", **SEA | change)["detail"]


@given(*[st.floats(-2, 2)] * 3, st.floats(-3, 6), st.sampled_from(["long_crested", "short_crested"]))
def test_any_sea_is_answered_or_refused(client, height, period, depth, hours, spreading):
    names = ("significant_height", "zero_crossing_period", "depth", "duration_hours")
    sea = dict(zip(names, (10.0**power for power in (height, period, depth, hours)), strict=True))
    assert client.post("/v1/sea-state/crest", json=sea | {"spreading": spreading}).status_code in (200, 422)
