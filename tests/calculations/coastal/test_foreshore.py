import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support import codes

DEPTHS = (15, 10, 7, 5, 3)
# Offshore Hm0, Tp, angle, depth and the slope's run, then Hm0 at DEPTHS by SWAN 41.45 and by this balance.
PLANE_SLOPES = [
    ((4, 10, 0, 20, 100), (4.028, 4.077, 3.538, 2.730, 1.762), (4.027, 4.104, 3.578, 2.740, 1.753)),
    ((4, 10, 30, 20, 100), (3.968, 3.960, 3.467, 2.693, 1.747), (3.968, 3.986, 3.509, 2.704, 1.738)),
    ((2, 12, 0, 20, 50), (2.046, 2.144, 2.264, 2.365, 2.012), (2.054, 2.169, 2.301, 2.408, 2.033)),
    ((6, 9, 0, 30, 30), (5.868, 5.338, 4.324, 3.392, 2.289), (5.778, 5.365, 4.354, 3.385, 2.256)),
    ((8, 12, 0, 30, 4000), (5.043, 3.396, 2.371, 1.669, 0.937), (5.083, 3.414, 2.381, 1.675, 0.939)),
]


def plane(height, period, angle, start, run, depths=DEPTHS):
    profile = [{"distance": (start - depth) * run, "depth": depth} for depth in (start, *depths)]
    return {"significant_height": height, "peak_period": period, "angle": angle, "profile": profile}


def profile(*points):
    return [{"distance": distance, "depth": depth} for distance, depth in points]


def at_depths(result):
    heights = {station["depth"]: station["significant_height"] for station in result["profile"]}
    return [heights[depth] for depth in DEPTHS]


@pytest.mark.parametrize(("sea", "swan", "balance"), PLANE_SLOPES)
def test_the_energy_balance_follows_swan(answer, sea, swan, balance):
    result = answer("/waves/foreshore", **plane(*sea))
    assert at_depths(result) == pytest.approx(swan, rel=0.02)
    assert at_depths(result) == pytest.approx(balance, rel=0.002)
    assert ("outside_validity" in codes(result)) == (sea[-1] == 4000)


@pytest.mark.parametrize(
    ("sea", "expected"),
    [
        ((4, 10, 0, 20, 100), (4.066, 4.066, 3.419, 2.646, 1.730)),
        ((2, 12, 0, 20, 50), (2.069, 2.202, 2.335, 2.284, 1.715)),
    ],
)
def test_battjes_and_stives_calibration(answer, sea, expected):
    result = answer("/waves/foreshore", **plane(*sea), method="battjes_stive")
    assert at_depths(result) == pytest.approx(expected, rel=0.002)


def test_small_waves_without_friction_only_shoal_and_refract(answer):
    toe = answer("/waves/foreshore", **plane(0.1, 11, 40, 1000, 50, [10]), bed_friction=0)["toe"]
    # At 10 s: L = 156.131 m in deep water; L = 92.374 m and cg = 8.0699 m/s at 10 m.
    angle = math.asin(math.sin(math.radians(40)) * 92.374 / 156.131)
    expected = 0.1 * math.sqrt(7.80655 / 8.0699 * math.cos(math.radians(40)) / math.cos(angle))
    assert toe["significant_height"] == pytest.approx(expected, rel=1e-4)
    assert toe["angle"] == pytest.approx(math.degrees(angle), rel=1e-4)


def test_goda_from_deep_water(answer):
    toe = answer("/waves/foreshore", **plane(6, 10, 0, 500, 100, [7]), method="goda")["toe"]
    assert (toe["significant_height"], toe["maximum_height"]) == pytest.approx((4.3875, 5.8225), abs=1e-4)


def test_the_water_level_adds_to_every_depth(answer):
    lower = {**plane(4, 10, 0, 20, 100, [7]), "profile": profile((0, 18), (1300, 5))}
    toe = answer("/waves/foreshore", **lower, water_level=2)["toe"]
    assert toe["significant_height"] == pytest.approx(3.578, rel=0.002)
    assert (toe["depth"], toe["bed_slope"]) == pytest.approx((7, 0.01))


def test_waves_broken_on_a_bar_do_not_grow_back(answer):
    barred = {**plane(4, 10, 0, 20, 100), "profile": profile((0, 20), (1700, 3), (2400, 10), (2700, 7))}
    assert answer("/waves/foreshore", **barred)["toe"]["significant_height"] < 1.762


@settings(max_examples=15)
@given(
    st.floats(0.01, 30),
    st.floats(2, 25),
    st.lists(st.floats(0.05, 50), min_size=2, max_size=6),
    st.floats(1, 1e5),
)
def test_no_profile_holds_waves_above_the_breaking_limit(answer, height, period, depths, step):
    points = profile(*((step * index, depth) for index, depth in enumerate(depths)))
    result = answer("/waves/foreshore", significant_height=height, peak_period=period, profile=points)
    for station in result["profile"][1:]:
        assert 0 <= station["significant_height"] <= 0.73 * math.sqrt(2) * station["depth"] * (1 + 1e-6)


@pytest.mark.parametrize(
    ("change", "pointer"),
    [
        ({"profile": profile((100, 20), (0, 7))}, "/profile"),
        ({"profile": profile((0, 3), (1000, 100)), "angle": 60}, "/profile"),
        ({"water_level": -3}, "/water_level"),
        ({"method": "goda", "bed_friction": 0.067}, "/bed_friction"),
        ({"method": "battjes_stive", "breaker_index": 0.8}, "/breaker_index"),
    ],
)
def test_refusals(refusal, change, pointer):
    problem = refusal("/waves/foreshore", **{**plane(4, 10, 0, 20, 100), **change})
    assert problem["errors"][0]["pointer"] == pointer


@pytest.mark.parametrize(
    ("height", "depth", "run", "expected"),
    [
        (3, 7, 100, (2.2779, 2.856, 3.8387)),
        (4, 8, 50, (3.0950, 3.728, 5.1624)),
        (2, 4, 250, (1.5475, 1.4928, 2.4747)),
        (3, 12, 100, (2.1694, 4.896, 4.1957)),
    ],
)
def test_battjes_and_groenendijk(answer, height, depth, run, expected):
    result = answer("/waves/shallow-heights", significant_height=height, depth=depth, bed_slope=1 / run)
    found = (result["rms_height"], result["transition_height"], result["height_2_percent"])
    assert found == pytest.approx(expected, abs=1e-4)
    assert not result["warnings"]
