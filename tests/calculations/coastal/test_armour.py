import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import codes
from waverisk.engine.breakwater.gradings import grading_for

ROCK = {"significant_height": 3, "waves": 3000, "cot_slope": 2, "permeability": 0.4, "damage": 2}
DEEP = {**ROCK, "formula": "van_der_meer_deep", "mean_period": 7}
SHALLOW = {**ROCK, "formula": "van_der_meer_shallow", "spectral_period": 8, "height_2_percent": 3.9}
CUBES = {"formula": "cubes", "significant_height": 5, "mean_period": 9, "waves": 3000, "cot_slope": 1.5}
XBLOC = {"formula": "xbloc", "significant_height": 5, "cot_slope": 1.5}
HUDSON = {"formula": "hudson", "significant_height": 3, "cot_slope": 2, "stability_coefficient": 4}
GALVESTON = [
    {
        "name": name,
        "significant_height": height,
        "height_2_percent": high,
        "spectral_period": period,
        "duration_hours": 12,
    }
    for name, height, high, period in [
        ("storm", 3.09, 4.51, 7.58),
        ("storm swell", 1.80, 2.54, 9.32),
        ("hurricane", 4.30, 6.26, 9.69),
        ("hurricane swell", 2.69, 3.88, 11.11),
    ]
]
JETTY = {"formula": "van_der_meer_shallow", "cot_slope": 2, "permeability": 0.4, "sea_states": GALVESTON}


@pytest.fixture(scope="module")
def armour(answer):
    return lambda body, **changes: answer("/breakwater/armour", **{**body, **changes})


@pytest.mark.parametrize(
    ("body", "changes", "similarity", "critical", "regime", "diameter"),
    [
        (DEEP, {}, 2.5249, 3.7681, "plunging", 1.1088),
        (DEEP, {"mean_period": 13}, 4.6892, 3.7681, "surging", 1.2411),
        (
            DEEP,
            {
                "significant_height": 5,
                "mean_period": 9,
                "waves": 5000,
                "cot_slope": 3,
                "permeability": 0.1,
                "damage": 6,
            },
            1.6764,
            2.5491,
            "plunging",
            1.6327,
        ),
        (
            DEEP,
            {"significant_height": 2, "mean_period": 14, "cot_slope": 4, "damage": 3},
            3.0924,
            2.5638,
            "plunging",
            0.7544,
        ),
        (DEEP, {"coefficients": None}, 2.5249, 3.8505, "plunging", 1.2499),
        (DEEP, {"waves": 7500}, 2.5249, 3.7681, "plunging", 1.2152),
        (SHALLOW, {}, 2.8857, 3.9452, "plunging", 1.1374),
        (SHALLOW, {"spectral_period": 14}, 5.0499, 3.9452, "surging", 1.2049),
        (SHALLOW, {"coefficients": "design"}, 2.8857, 4.2470, "plunging", 1.3178),
        (
            SHALLOW,
            {
                "significant_height": 4,
                "height_2_percent": 5,
                "spectral_period": 10,
                "waves": 2000,
                "cot_slope": 3,
                "permeability": 0.5,
                "damage": 6,
            },
            2.0825,
            3.0092,
            "plunging",
            0.9173,
        ),
    ],
)
def test_van_der_meer(armour, body, changes, similarity, critical, regime, diameter):
    result = armour({**body, "coefficients": "mean"}, **changes)
    found = (result["surf_similarity"], result["critical_surf_similarity"], result["nominal_diameter"])
    assert found == pytest.approx((similarity, critical, diameter), abs=1e-4)
    assert result["mass"] == pytest.approx(2650 * diameter**3, rel=1e-3)
    assert result["regime"] == regime
    assert "outside_validity" not in codes(result)


@pytest.mark.parametrize(("period", "diameter"), [(8, 1.1324), (14, 1.2421)])
def test_van_der_meer_2021(armour, period, diameter):
    result = armour(ROCK, formula="van_der_meer_2021", spectral_period=period)
    assert result["nominal_diameter"] == pytest.approx(diameter, abs=1e-4)
    assert codes(result) == {"no_safety_margin"}


def test_no_more_than_7500_waves_count(armour):
    result = armour(DEEP, waves=20000, coefficients="mean")
    assert (result["waves"], result["nominal_diameter"]) == pytest.approx((7500, 1.2152), abs=1e-4)
    assert codes(result) == {"waves_capped", "outside_validity"}


def test_the_damage_to_a_given_stone(armour):
    result = armour(DEEP, damage=None, mass=2650 * 1.2**3, coefficients="mean")
    assert result["damage"] == pytest.approx(1.3472, abs=1e-4)


@given(
    st.floats(0.5, 12),
    st.floats(3, 20),
    st.floats(1.1, 7),
    st.floats(0.1, 17),
    st.sampled_from([DEEP, CUBES]),
)
def test_size_and_damage_are_inverses(armour, height, period, cot_slope, damage, body):
    body = {**body, "significant_height": height, "mean_period": period, "cot_slope": cot_slope}
    mass = armour(body, damage=damage)["mass"]
    assert armour(body, damage=None, mass=mass)["damage"] == pytest.approx(damage)


@pytest.mark.parametrize(
    ("depth", "formula", "diameter"),
    [
        (10, "van_der_meer_deep", 1.2499),
        (7, "van_der_meer_shallow", 1.3178),
        (5, "van_der_meer_shallow", 1.3178),
    ],
)
def test_the_version_is_chosen_by_depth(armour, depth, formula, diameter):
    result = armour({**DEEP, **SHALLOW}, formula="van_der_meer", depth=depth)
    assert (result["formula"], result["nominal_diameter"]) == (formula, pytest.approx(diameter, abs=1e-4))


def test_between_deep_and_shallow_the_larger_stone_counts(armour):
    result = armour({**DEEP, **SHALLOW}, formula="van_der_meer", depth=7, height_2_percent=3.6)
    assert result["nominal_diameter"] == pytest.approx(1.2499, abs=1e-4)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"permeability": 0.7}, ["permeability is 0.7", "from 0.1 to 0.6"]),
        ({"depth": 6}, ["depth / significant_height is 2", "from 3 up"]),
        ({"damage": 10}, ["damage is 10", "up to 8"]),
    ],
)
def test_a_warning_names_the_variable_and_the_range(armour, changes, words):
    (warning,) = armour(DEEP, **changes)["warnings"]
    assert all(word in warning["message"] for word in words)


@pytest.mark.parametrize(
    ("density", "diameters"),
    [(1000, [1.2560, 0.8624, 1.7707, 1.3035]), (1025, [1.3072, 0.8976, 1.8429, 1.3566])],
)
def test_the_sea_states_of_galveston(answer, density, diameters):
    result = answer("/breakwater/governing-armour", **JETTY, damage=5, water_density=density)
    assert [sea["nominal_diameter"] for sea in result["sea_states"]] == pytest.approx(diameters, abs=1e-4)
    assert (result["governing"]["name"], result["governing"]["grading"]) == ("hurricane", None)
    assert result["sea_states"][1]["regime"] == "surging"
    messages = [warning["message"] for warning in result["warnings"]]
    for sea in GALVESTON:
        for variable in ("waves", "height_2_percent"):
            assert any(message.startswith(f"{sea['name']}: {variable}") for message in messages)
    assert "no_standard_grading" in codes(result)


def test_the_sea_state_that_does_most_damage_governs(answer):
    governing = answer("/breakwater/governing-armour", **JETTY, mass=2650 * 1.8429**3)["governing"]
    assert (governing["name"], governing["damage"]) == ("hurricane", pytest.approx(5, abs=1e-3))


@pytest.mark.parametrize(
    ("height", "ratio", "coefficient", "cot_slope", "mass", "diameter"),
    [(3, 1.27, 4, 2, 4597.7, 1.2016), (3, 1, 3.5, 2, 2565.2, 0.9892), (5, 1.27, 2, 3, 28381.0, 2.2042)],
)
def test_hudson(armour, height, ratio, coefficient, cot_slope, mass, diameter):
    result = armour(
        HUDSON,
        significant_height=height,
        height_ratio=ratio,
        stability_coefficient=coefficient,
        cot_slope=cot_slope,
    )
    assert (result["mass"], result["nominal_diameter"]) == pytest.approx((mass, diameter), rel=1e-4)


@pytest.mark.parametrize(
    ("changes", "cube", "tetrapod"),
    [
        ({"damage": 0.5}, 1.8485, 1.6167),
        ({"significant_height": 7, "mean_period": 11, "waves": 1000, "damage": 2}, 1.7763, 1.5055),
    ],
)
def test_cubes_and_tetrapods(armour, changes, cube, tetrapod):
    for formula, diameter in (("cubes", cube), ("tetrapods", tetrapod)):
        result = armour(CUBES, **changes, formula=formula)
        assert (result["nominal_diameter"], result["grading"]) == (pytest.approx(diameter, abs=1e-4), None)


def test_heavy_cubes_take_no_damage(armour):
    assert armour(CUBES, mass=1e5)["damage"] == 0


@pytest.mark.parametrize(
    ("unit", "masses"), [("accropode", [6214, 17051]), ("core_loc", [5825, 15985]), ("xbloc", [5847, 16045])]
)
def test_single_layer_units(armour, unit, masses):
    found = [armour(XBLOC, formula=unit, significant_height=height)["mass"] for height in (5, 7)]
    assert found == pytest.approx(masses, abs=1)


@pytest.mark.parametrize(
    ("unit", "position", "coefficient"),
    [
        ("accropode", {"section": "head"}, 11.5),
        ("accropode", {"breaking": True, "bed_slope": 0.01}, 12),
        ("accropode", {"breaking": True, "bed_slope": 0, "section": "head"}, 9.5),
        ("accropode", {"breaking": True, "bed_slope": 0.05}, 9.7),
        ("accropode_ii", {"breaking": True, "bed_slope": 0.1}, 9),
        ("core_loc", {"section": "head"}, 13),
        ("xbloc", {"stability_coefficient": 10}, 10),
    ],
)
def test_the_stability_coefficient_of_a_unit(armour, unit, position, coefficient):
    result = armour(XBLOC, formula=unit, **position)
    assert result["stability_number"] == pytest.approx((coefficient * 4 / 3) ** (1 / 3))


def test_a_flatter_slope_earns_a_single_layer_no_credit(armour):
    """The maker of Xbloc asks for 1.5 times the mass on a slope flatter than 1:2."""
    result = armour(XBLOC, cot_slope=3)
    assert result["mass"] == pytest.approx(1.5 * 5847, abs=1)
    assert codes(result) == {"outside_validity", "conditions_left_out"}


@pytest.mark.parametrize(
    ("mass", "name"),
    [(100, "300-1000 kg"), (541, "1-3 t"), (4200, "3-6 t"), (4500, "6-10 t"), (12000, "10-15 t")],
)
def test_the_grading_assures_the_mass(mass, name):
    assert grading_for(mass).name == name


@pytest.mark.parametrize(
    ("body", "pointer"),
    [
        ({**DEEP, "mass": 5000}, "/damage"),
        ({**DEEP, "damage": 0}, "/damage"),
        ({**DEEP, "duration_hours": 6}, "/waves"),
        ({**DEEP, "spectral_period": 8}, "/spectral_period"),
        ({**DEEP, "section": "head"}, "/section"),
        ({**DEEP, "formula": "van_der_meer"}, "/depth"),
        ({**SHALLOW, "height_2_percent": None}, "/height_2_percent"),
        ({**SHALLOW, "height_2_percent": 2}, "/height_2_percent"),
        ({**CUBES, "damage": 0.5, "permeability": 0.4}, "/permeability"),
        ({**CUBES, "damage": 0.5, "coefficients": "design"}, "/coefficients"),
        (HUDSON, "/height_ratio"),
        ({**HUDSON, "height_ratio": 1, "waves": 3000}, "/waves"),
        ({**XBLOC, "mass": 5000}, "/mass"),
        ({**XBLOC, "breaking": True}, "/bed_slope"),
    ],
)
def test_refusals(refusal, body, pointer):
    assert refusal("/breakwater/armour", **body)["errors"][0]["pointer"] == pointer
