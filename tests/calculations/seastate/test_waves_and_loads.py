import math

import numpy as np
import pytest

from tests.support import codes

STORM = {"significant_height": 10, "waves": 1000}
GULF = {
    "storm_probability": 0.47,
    "significant_height": {"distribution": "exponential", "location": 4.14, "scale": 2.19},
    "waves": 1000,
    "exponent": 2,
}


def test_mit_one_wave(answer):
    result = answer("/sea-state/maximum", significant_height=10, waves=1)
    assert (round(result["mean"], 2), round(result["std"], 2)) == (6.27, 3.28)
    assert (result["mean"], result["most_probable"]) == pytest.approx((6.2665707, 5))


@pytest.mark.parametrize(("waves", "mode"), [(1000, 18.6842), (2000, 19.581)])
def test_mit_most_probable_maximum(answer, waves, mode):
    result = answer("/sea-state/maximum", significant_height=10, waves=waves)
    assert result["most_probable"] == pytest.approx(mode, abs=1e-3)


def test_mit_figure_1_the_curve_is_the_rayleigh_density(answer):
    curve = answer("/sea-state/maximum", significant_height=2, waves=1)["curve"]
    x = np.array([point["height"] for point in curve])
    assert [point["density"] for point in curve] == pytest.approx(x * np.exp(-(x**2) / 2))
    assert [point["probability"] for point in curve] == pytest.approx(np.exp(-(x**2) / 2))


def test_three_hours_of_ten_second_waves_are_1080(answer):
    by_duration = answer(
        "/sea-state/maximum", significant_height=10, duration_hours=3, zero_crossing_period=10
    )
    assert by_duration == answer("/sea-state/maximum", significant_height=10, waves=1080)


def test_forristall(answer):
    result = answer("/sea-state/maximum", distribution="forristall", heights=[18], **STORM)
    expected = 1 - (1 - math.exp(-((4 * 1.8) ** 2.126) / 8.42)) ** 1000
    assert result["exceedances"][0]["probability"] == pytest.approx(expected)


def test_one_in_a_trillion_among_a_million_waves(answer):
    result = answer("/sea-state/maximum", significant_height=10, waves=1e6, probabilities=[1e-12])
    assert result["quantiles"][0]["height"] == pytest.approx(10 * math.sqrt(math.log(1e18) / 2), rel=1e-12)


def test_impossible_seas_are_flagged(answer):
    result = answer("/sea-state/maximum", significant_height=40, duration_hours=3, zero_crossing_period=8)
    assert codes(result) == {"implausible_height", "implausible_steepness"}


@pytest.mark.parametrize("length", [{}, {"duration_hours": 3}, {"waves": 10, "zero_crossing_period": 8}])
def test_the_length_of_a_storm_is_given_once(refusal, length):
    assert "either waves" in refusal("/sea-state/maximum", significant_height=10, **length)["detail"]


def test_mit_figure_2_load_in_the_design_storm(answer):
    design = {"design_height": 18.68, "exponent": 2, "load_ratios": [1, 1.4]}
    storm = answer("/sea-state/load", **design, **STORM)["exceedances"]
    assert [row["probability"] for row in storm] == pytest.approx([0.60616, 0.05552], abs=1e-5)
    single = answer("/sea-state/load", significant_height=10, waves=1, **design)["exceedances"]
    assert single[1]["probability"] == pytest.approx(math.exp(-2 * 1.868**2 * 1.4))


def test_mit_problem_12_1_a_and_b(answer):
    result = answer("/sea-state/annual-load", design_height=8.925, **GULF)
    assert result["mean_significant_height"] == pytest.approx(0.47 * (4.14 + 2.19))
    assert result["probability"] == pytest.approx(0.37206832)
    assert not result["warnings"]


def test_mit_problem_12_1_c(answer):
    result = answer("/sea-state/annual-load", probability=0.01, **GULF)
    assert result["design_height"] == pytest.approx(24.554842)


def test_mit_eq_7_as_printed(answer):
    # 3.11·exp(−h/2.19) for every year. Its part below 4.14 m brings no wave near the design height.
    every_year = climate(distribution="exponential", location=2.19 * math.log(3.11), scale=2.19)
    result = answer("/sea-state/annual-load", probability=0.01, **every_year | {"storm_probability": 1})
    assert result["design_height"] == pytest.approx(24.55, abs=0.005)


def test_a_lifetime_is_so_many_independent_years(answer):
    result = answer("/sea-state/annual-load", probability=1 - 0.99**50, lifetime_years=50, **GULF)
    assert (result["design_height"], result["annual_probability"]) == pytest.approx((24.554842, 0.01))
    assert result["exceedances"][0]["probability"] == pytest.approx(1 - 0.99**50)


def test_a_load_ratio_is_a_higher_wave(answer):
    result = answer("/sea-state/annual-load", design_height=24.554842 / 2, load_ratios=[4], **GULF)
    assert result["exceedances"][0]["probability"] == pytest.approx(0.01)


def climate(**significant_height):
    return GULF | {"significant_height": significant_height}


def test_a_constant_climate_is_one_storm(answer):
    result = answer(
        "/sea-state/annual-load", design_height=18.68, **climate(distribution="constant", value=10)
    )
    assert result["probability"] == pytest.approx(0.47 * 0.60616, abs=1e-5)
    assert (result["mean_significant_height"], result["governing_significant_height"]) == pytest.approx(
        (4.7, 10)
    )


def test_negative_heights_are_calm_years(answer):
    result = answer(
        "/sea-state/annual-load", design_height=10, **climate(distribution="normal", mean=0, std=3)
    )
    assert result["mean_significant_height"] == pytest.approx(0.47 * 3 / math.sqrt(2 * math.pi))
    assert codes(result) == {"negative_heights"}


def test_a_tail_without_a_mean(answer):
    heavy = climate(distribution="generalized_pareto", location=4, scale=2, shape=1.2)
    result = answer("/sea-state/annual-load", probability=0.01, **heavy)
    assert (result["mean_significant_height"], codes(result)) == (None, {"implausible_height"})


@pytest.mark.parametrize("target", [0.47, 0.6])
def test_a_target_above_the_chance_of_any_storm_is_unreachable(refusal, target):
    problem = refusal("/sea-state/annual-load", probability=target, **GULF)
    assert problem["type"].endswith("unattainable_probability")
    assert "storm_probability" in problem["detail"]


@pytest.mark.parametrize("unknowns", [{}, {"probability": 0.01, "design_height": 20}])
def test_one_of_height_and_probability_is_given(refusal, unknowns):
    assert "exactly one" in refusal("/sea-state/annual-load", **unknowns, **GULF)["detail"]
