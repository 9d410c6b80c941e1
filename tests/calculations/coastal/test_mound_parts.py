"""The toe, the rear slope, run-up, and the conditions that make armour heavier or a crest higher.

The figures are those of the Deltares Coastal Structures Toolbox 1.1.0.
"""

import pytest

from tests.support import codes

TOE = {"significant_height": 4, "depth_over_toe": 6.5}
REAR = {
    "significant_height": 4,
    "spectral_period": 9,
    "cot_slope": 2,
    "cot_rear_slope": 2,
    "roughness": 0.55,
    "crest_roughness": 0.55,
    "freeboard": 6.4,
    "rear_freeboard": 6.4,
    "crest_width": 6,
    "waves": 3000,
}
XBLOC = {"formula": "xbloc", "significant_height": 5, "cot_slope": 1.5, "armour_density": 2400}
WIDE_BERM = {"formula": "van_gent_van_der_werf", "spectral_period": 9, "toe_thickness": 2.5, "toe_width": 4}


@pytest.mark.parametrize(
    ("route", "body", "damage", "diameter"),
    [
        ("toe", {**TOE, "formula": "van_der_meer", "depth": 9}, 0.5, 0.6119),
        ("toe", {**TOE, **WIDE_BERM}, 0.5, 0.7582),
        ("rear-slope", REAR, 4, 0.4223),
    ],
)
def test_the_stone_for_a_damage_and_back(answer, route, body, damage, diameter):
    stone = answer(f"/breakwater/{route}", **body, damage=damage)
    assert stone["nominal_diameter"] == pytest.approx(diameter, abs=2e-4)
    assert answer(f"/breakwater/{route}", **body, mass=stone["mass"])["damage"] == pytest.approx(damage)


def test_the_flow_over_the_crest(answer):
    rear = answer("/breakwater/rear-slope", **REAR, damage=4)
    assert (rear["run_up_1_percent"], rear["velocity"]) == pytest.approx((7.711, 5.301), abs=2e-3)
    assert "not_overtopped" in codes(answer("/breakwater/rear-slope", **REAR | {"freeboard": 8}, mass=500))


def test_run_up(answer):
    waves = {"significant_height": 4, "spectral_period": 9, "cot_slope": 2, "roughness": 0.4, "angle": 30}
    assert answer("/breakwater/run-up", **waves)["mean_run_up"] == pytest.approx(4.775, abs=2e-3)


@pytest.mark.parametrize(
    ("conditions", "factor"),
    [
        ({"depth": 12}, 1),
        ({"depth": 15}, 1.5),
        ({"depth": 20}, 2),
        ({"freeboard": 4}, 1.5),
        ({"freeboard": 2}, 2),
        ({"bed_slope": 0.04}, 1.1),
        ({"bed_slope": 0.06}, 1.25),
        ({"bed_slope": 0.08}, 1.5),
        ({"core": "low_permeability"}, 1.5),
        ({"core": "impermeable", "depth": 15}, 2),
        ({"frequent_design_waves": True}, 1.25),
    ],
)
def test_the_largest_factor_of_the_maker_counts_for_xbloc(answer, conditions, factor):
    result = answer("/breakwater/armour", **XBLOC, **conditions)
    assert result["mass"] == pytest.approx(5847 * factor, abs=2)
    assert ("conditions_left_out" in codes(result)) == (factor < 2)


def test_other_units_say_what_they_leave_out(answer):
    deep = XBLOC | {"formula": "accropode", "depth": 20}
    assert "conditions_left_out" not in codes(answer("/breakwater/armour", **deep))
    assert "conditions_left_out" in codes(answer("/breakwater/armour", **deep, freeboard=2))


@pytest.mark.parametrize(("roughness", "per_degree"), [(1, 0.0033), (0.4, 0.0063)])
def test_oblique_waves_help_a_smooth_slope_less_than_armour(answer, roughness, per_degree):
    waves = {"significant_height": 3, "spectral_period": 8, "cot_slope": 2, "roughness": roughness}
    head_on, oblique = (
        answer("/breakwater/overtopping", **waves, angle=angle, discharge=0.001) for angle in (0, 60)
    )
    assert oblique["freeboard"] / head_on["freeboard"] == pytest.approx(1 - 60 * per_degree)


def test_a_toe_below_the_seabed_is_refused(refusal):
    problem = refusal("/breakwater/toe", **TOE, formula="van_der_meer", depth=5, damage=0.5)
    assert problem["errors"][0]["pointer"] == "/depth_over_toe"
