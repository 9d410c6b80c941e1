import math

import pytest

from tests.support import codes

MOUND = {"significant_height": 3, "spectral_period": 8, "cot_slope": 2, "armour": "rock_two_layers_permeable"}
CUBES = {"significant_height": 5, "spectral_period": 10, "cot_slope": 1.5, "armour": "cubes", "angle": 30}
LONG_WAVES = {"significant_height": 2, "spectral_period": 12, "cot_slope": 2, "roughness": 0.55}
LOW_CREST = {"significant_height": 3, "peak_period": 8, "cot_slope": 2}


@pytest.mark.parametrize(
    ("mound", "freeboard", "roughness", "coefficients", "litres", "for_one_litre"),
    [
        (MOUND, 4, 0.40, "mean", 0.4431, 3.6872),
        (MOUND, 4, 0.40, "design", 1.4378, 4.1572),
        (CUBES, 6, 0.47, "mean", 1.7032, 6.3241),
        (CUBES, 6, 0.47, "design", 5.1308, 7.1204),
        (LONG_WAVES, 4, 0.5771, "mean", 0.1585, 3.3167),
        (LONG_WAVES, 4, 0.5771, "design", 0.5426, 3.7444),
    ],
)
def test_eurotop(answer, mound, freeboard, roughness, coefficients, litres, for_one_litre):
    result = answer("/breakwater/overtopping", **mound, coefficients=coefficients, freeboard=freeboard)
    assert (1000 * result["discharge"], result["roughness"]) == pytest.approx((litres, roughness), abs=1e-4)
    assert not result["warnings"]
    result = answer("/breakwater/overtopping", **mound, coefficients=coefficients, discharge=0.001)
    assert result["freeboard"] == pytest.approx(for_one_litre, abs=1e-4)


@pytest.mark.parametrize(("diameter", "share"), [(1.2, 3.06 * math.exp(-3)), (2, 1)])
def test_a_crest_over_three_units_wide_lets_less_across(answer, diameter, share):
    result = answer("/breakwater/overtopping", **MOUND, freeboard=4, crest_width=6, nominal_diameter=diameter)
    assert result["discharge"] == pytest.approx(1.4378e-3 * share, rel=1e-4)


def test_the_rise_of_roughness_can_be_limited(answer):
    assert (
        answer("/breakwater/overtopping", **LONG_WAVES, freeboard=4, max_roughness=0.56)["roughness"] == 0.56
    )


def test_overtopping_warnings(answer):
    result = answer("/breakwater/overtopping", **{**MOUND, "cot_slope": 4}, discharge=10)
    assert codes(result) == {"outside_validity", "no_freeboard_needed"}


@pytest.mark.parametrize(
    ("freeboard", "width", "permeable", "impermeable"),
    [(1, 6, 0.2609, 0.3595), (-1, 10, 0.4699, 0.5540), (4, 6, 0.075, 0.075)],
)
def test_dangremond(answer, freeboard, width, permeable, impermeable):
    for flows, expected in ((True, permeable), (False, impermeable)):
        result = answer(
            "/breakwater/transmission", **LOW_CREST, freeboard=freeboard, crest_width=width, permeable=flows
        )
        assert result["transmission_coefficient"] == pytest.approx(expected, abs=1e-4)


def test_briganti(answer):
    sea = {**LOW_CREST, "significant_height": 2}
    result = answer("/breakwater/transmission", **sea, freeboard=-0.5, crest_width=30)
    assert (result["formula"], result["transmission_coefficient"]) == (
        "briganti",
        pytest.approx(0.1546, abs=1e-4),
    )


def test_the_freeboard_for_a_transmitted_height(answer):
    result = answer("/breakwater/transmission", **LOW_CREST, crest_width=6, transmitted_height=3 * 0.2609)
    assert result["freeboard"] == pytest.approx(1, abs=1e-3)


def test_transmission_warnings(answer):
    result = answer("/breakwater/transmission", **LOW_CREST, crest_width=29, freeboard=0, depth=4)
    assert codes(result) == {"outside_validity", "between_formulas"}


@pytest.mark.parametrize(
    ("route", "body", "pointer"),
    [
        ("overtopping", MOUND, "/freeboard"),
        ("overtopping", {**MOUND, "freeboard": 4, "roughness": 0.5}, "/armour"),
        ("overtopping", {**MOUND, "freeboard": 4, "crest_width": 6}, "/nominal_diameter"),
        ("overtopping", {**MOUND, "freeboard": 4, "max_roughness": 0.3}, "/max_roughness"),
        ("transmission", {**LOW_CREST, "crest_width": 6, "transmitted_height": 0.1}, "/transmitted_height"),
    ],
)
def test_refusals(refusal, route, body, pointer):
    assert refusal(f"/breakwater/{route}", **body)["errors"][0]["pointer"] == pointer
