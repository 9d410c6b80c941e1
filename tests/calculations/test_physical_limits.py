"""Impossible figures are critical on every route, and a table that is left says so."""

import pytest

from tests.records.spoiled_samples import FEET
from tests.support import codes
from waverisk.calculations.catalogue import CATALOGUE
from waverisk.calculations.framework.physical_limits import LIMITS

WAVES = {"distribution": "weibull", "scale": 2.776, "shape": 1.471, "location": 0.8888}
PERIOD = {"distribution": "lognormal", "cov": 0.1, "given": {"mean": "f(Hs)"}}
SHORT_TABLE = {"x": [0, 4, 8], "y": [4, 8, 10]}
EXAMPLES = {route: each.example for route, each in CATALOGUE.items() if not each.upload}
PERIODS = [
    (route, name)
    for route, example in EXAMPLES.items()
    for name in example
    if name in LIMITS and LIMITS[name].code == "implausible_period"
]


def critical(result):
    return {warning["code"] for warning in result["warnings"] if warning["severity"] == "critical"}


@pytest.mark.parametrize("route", sorted({route for route, _ in PERIODS}))
def test_a_frequency_for_a_period_is_critical_or_refused(client, answer, route):
    assert not critical(answer(route, **EXAMPLES[route]))
    slips = {name: max(1 / EXAMPLES[route][name], 0.1) for each, name in PERIODS if each == route}
    response = client.post(f"/v1{route}", json=EXAMPLES[route] | slips)
    assert response.status_code == 422 or "implausible_steepness" in critical(response.json())


@pytest.mark.parametrize(
    ("route", "slip", "code"),
    [
        ("/breakwater/overtopping", {"significant_height": 8, "spectral_period": 3}, "implausible_steepness"),
        ("/breakwater/run-up", {"significant_height": 9 * FEET, "spectral_period": 15}, "implausible_height"),
        ("/breakwater/run-up", {"spectral_period": 90}, "implausible_period"),
        (
            "/breakwater/run-up",
            {"significant_height": None, "toe": {"significant_height": 20}},
            "implausible_steepness",
        ),
        ("/breakwater/toe", {"significant_height": 4 * FEET}, "beyond_breaking"),
        ("/hurricane/category", {"wind_speed": 160}, "implausible_wind_speed"),
        ("/hurricane/water-level", {"tide": 85}, "implausible_water_level"),
        ("/sea-state/maximum", {"significant_height": 24, "waves": 10**6}, "implausible_height"),
        ("/design-height", {"return_periods_years": [10**6]}, "implausible_height"),
    ],
)
def test_a_slip_is_critical_once(answer, route, slip, code):
    result = answer(route, **EXAMPLES[route] | slip)
    assert code in critical(result)
    assert [warning["code"] for warning in result["warnings"]].count(code) == 1


def test_surf_beat_may_be_higher_than_the_depth(answer):
    profile = [{"depth": 30, "distance": 0}, {"depth": 2, "distance": 300}]
    result = answer("/waves/foreshore", method="goda", significant_height=8, peak_period=14, profile=profile)
    assert result["toe"]["significant_height"] > 1.2 * result["toe"]["depth"]
    assert not critical(result)


def test_only_a_variable_that_is_named_as_a_height_is_held_to_the_limit(answer):
    def contour(name):
        variables = {name: WAVES | {"scale": 2.776 * FEET}, "y": WAVES}
        return answer("/contours/model", variables=variables, return_period_years=50, state_hours=3)

    assert (critical(contour("Hs")), critical(contour("load"))) == ({"implausible_height"}, set())


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        (SHORT_TABLE, {"outside_table", "table_too_short"}),
        ({"x": [0, 4, 8, 15.5], "y": [4, 8, 10, 13]}, {"outside_table"}),
        ({"x": [0, 4, 8, 20], "y": [4, 8, 10, 15]}, set()),
        (SHORT_TABLE | {"outside": "extend"}, set()),
    ],
)
def test_a_contour_beyond_its_table_says_so(answer, table, expected):
    """The 50-year height is 0.8888 + 2.776·ln(146,100)^(1/1.471) = 15.8 m."""
    variables = {"Hs": WAVES, "T": PERIOD}
    result = answer(
        "/contours/model", variables=variables, tables={"f": table}, return_period_years=50, state_hours=3
    )
    assert codes(result) == expected


def test_a_curve_beyond_its_table_says_so(answer):
    model = {
        "variables": {"Hs": WAVES},
        "tables": {"f": SHORT_TABLE},
        "definitions": {"period": "f(Hs)"},
        "limit_state": "9 - Hs",
    }
    request = {"model": model, "method": "crude", "samples": 20_000}
    assert "outside_table" not in codes(answer("/reliability/monte-carlo", **request))
    curves = [{"name": "period"}]
    assert "outside_table" in codes(answer("/reliability/monte-carlo", **request, exceedance_curves=curves))


@pytest.mark.parametrize(("end", "warned"), [(4, True), (10, False)])
def test_a_cost_beyond_its_table_says_so(answer, end, warned):
    example = EXAMPLES["/reliability/optimum"]
    table = {"x": [3.25, end], "y": [110e6, 110e6 + 40.1e6 * (end - 3.25)]}
    changes = {
        "model": example["model"] | {"tables": {"price": table}},
        "cost": "price(crest)",
        "target_cov": 0.2,
    }
    assert ("outside_table" in codes(answer("/reliability/optimum", **example | changes))) == warned


@pytest.mark.parametrize(("name", "code"), [("Hs", "implausible_height"), ("Tp", "implausible_period")])
def test_a_contour_that_runs_below_zero_is_critical(answer, name, code):
    variables = {name: {"distribution": "normal", "mean": 4, "std": 2}, "x": WAVES}
    assert code in critical(
        answer("/contours/model", variables=variables, return_period_years=25, state_hours=3)
    )


@pytest.mark.parametrize(
    ("route", "slip", "code"),
    [
        (
            "/sea-state/annual-load",
            {"waves": None, "duration_hours": 3, "zero_crossing_period": 4},
            "implausible_steepness",
        ),
        (
            "/encounter/evidence",
            {"years": 500, "exceedances": 0, "level": {"height": 2, "rise_per_decade": 4}},
            "implausible_height",
        ),
        ("/hurricane/wind-speeds", {"return_periods_years": [10**4]}, "implausible_wind_speed"),
    ],
)
def test_an_impossible_result_of_possible_figures_is_critical(answer, route, slip, code):
    assert not critical(answer(route, **EXAMPLES[route]))
    assert code in critical(answer(route, **EXAMPLES[route] | slip))
