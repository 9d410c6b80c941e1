import math

import pytest

from tests.support import codes

FACTORS, DESIGN = "/breakwater/pianc-factors", "/breakwater/pianc-design"
TARGET = {"lifetime_years": 50, "probability": 0.05}
FIT = {"distribution": "exponential", "parameters": {"location": 3, "scale": 0.5}, "events_per_year": 4}
ROCK = {"formula": "van_der_meer_deep", "cot_slope": 2, "permeability": 0.4, "damage": 2, "waves": 3000}
PLUNGING = {"formula": "van_der_meer_plunging"}


def heights(*values):
    return dict(zip(("lifetime", "three_lifetimes", "design"), values, strict=True))


CASE = TARGET | {"heights": heights(6, 6.6, 7.4), "data_cov": 0.1, "sample_size": 50}


@pytest.mark.parametrize(
    ("values", "cov", "size", "factor"),
    [
        ((54.83, 62.46, 75.42), 0.35, None, 1.6407),
        ((15.02, 16.09, 16.56), 0.35, None, 1.4062),
        ((4.5, 4.5, 4.5), 0.35, None, 1.35),
        ((9.60, 10.70, 12.57), 0.2, 1581, 1.4559),
        ((10.07, 11.24, 13.22), 0.2, 1831, 1.4582),
        ((6.0, 6.6, 7.4), 0.1, 50, 1.3295),
    ],
)
def test_tables_3_4_to_3_9(answer, values, cov, size, factor):
    result = answer(FACTORS, **TARGET, **PLUNGING, heights=heights(*values), data_cov=cov, sample_size=size)
    assert (result["load_factor"], result["strength_factor"]) == pytest.approx((factor, 1.0809), abs=1e-4)
    assert result["return_period_years"] == pytest.approx(975.3, abs=0.05)
    assert ("outside_validity" in codes(result)) == (cov > 0.2)


def test_three_heights_come_from_a_fit(answer):
    body = {"fit": FIT | {"size": 80}, "instrument": "visual", "lifetime_years": 50, "probability": 0.2}
    result = answer(FACTORS, **body, **PLUNGING)
    expected = heights(*(3 + 0.5 * math.log(4 * years) for years in (50, 150, 224.57)))
    assert result["heights"] == pytest.approx(expected, abs=1e-4)
    assert (result["data_cov"], result["sample_size"], codes(result)) == (0.2, 80, {"extrapolation"})


def test_the_worked_design(answer):
    result = answer(DESIGN, **CASE, **ROCK, mean_period=10)
    assert (result["stability_number"], result["nominal_diameter"]) == pytest.approx((1.698, 3.203), abs=1e-4)
    assert (result["regime"], codes(result)) == ("plunging", {"no_standard_grading"})
    by_steepness = answer(DESIGN, **CASE, **ROCK, steepness=2 * math.pi * 6 / 981)
    assert by_steepness["mass"] == pytest.approx(result["mass"])


def test_surging_waves_have_their_own_factor_and_a_negative_power_of_steepness(answer):
    result = answer(DESIGN, **CASE, **ROCK, steepness=0.01)
    number = 2**0.2 * 0.4**-0.13 * 2 ** (0.5 - 0.4) * 0.01**-0.2 * 3000**-0.1
    assert result["nominal_diameter"] == pytest.approx(1.0929 * 1.3295 * 6 / (1.58537 * number), rel=1e-4)


def test_hudson_with_given_coefficients(answer):
    layer = {"formula": "hudson", "cot_slope": 2, "stability_coefficient": 4, "height_ratio": 1}
    result = answer(DESIGN, **CASE, **layer, k_alpha=0.031, k_beta=38)
    assert result["nominal_diameter"] == pytest.approx(1.0929 * 1.3295 * 6 / (1.58537 * 2), rel=1e-4)


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"depth": 30}, set()),
        ({"depth": 9}, {"depth_limited"}),
        ({"probability": 0.4}, {"heights_out_of_order"}),
    ],
)
def test_warnings(answer, change, expected):
    assert codes(answer(FACTORS, **CASE | PLUNGING | change)) == expected


@pytest.mark.parametrize(
    ("route", "body", "pointer"),
    [
        (FACTORS, {}, "/k_alpha"),
        (FACTORS, PLUNGING | {"k_beta": 38}, "/k_beta"),
        (FACTORS, PLUNGING | {"fit": FIT}, "/heights"),
        (FACTORS, PLUNGING | {"instrument": "buoy"}, "/data_cov"),
        (FACTORS, PLUNGING | {"heights": heights(6, 5, 7)}, "/heights/three_lifetimes"),
        (FACTORS, PLUNGING | {"heights": None, "fit": FIT | {"events_per_year": 0.01}}, "/fit"),
        (DESIGN, ROCK, "/mean_period"),
        (DESIGN, ROCK | {"formula": "van_der_meer_shallow"}, "/formula"),
        (DESIGN, ROCK | {"formula": "cubes", "permeability": None, "mean_period": 10}, "/k_alpha"),
        (DESIGN, {"formula": "xbloc", "cot_slope": 1.5}, "/stability_coefficient"),
    ],
)
def test_refusals(refusal, route, body, pointer):
    assert refusal(route, **CASE | body)["errors"][0]["pointer"] == pointer
