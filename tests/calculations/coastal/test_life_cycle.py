"""One armour layer through its life."""

import math

import numpy as np
import pytest

from tests import lives
from tests.support import codes

STORMS = [(3.5, 7.5, 3000), (4.2, 8.5, 2000), (3, 13, 4000), (4, 8, 3000)]


def test_squared_damage_adds_up_as_equivalent_waves_do(answer):
    rock = {"formula": "van_der_meer_deep", "cot_slope": 2, "permeability": 0.4, "coefficients": "mean"}
    each = [
        answer("/breakwater/armour", **rock, mass=2650 * 1.3**3, significant_height=h, mean_period=t, waves=n)
        for h, t, n in STORMS
    ]
    summed = np.sqrt(np.cumsum([storm["damage"] ** 2 for storm in each]))
    assert summed == pytest.approx([1.912, 4.642, 4.991, 6.217], abs=0.002)


def test_a_design_meets_its_target_in_a_plain_simulation(answer):
    design = answer("/breakwater/life-cycle", **lives.armour_site(probability=0.2))["design"]
    assert lives.plain_armour(design["mass"], summed=True)(20_000, 2) == pytest.approx(0.2, abs=0.012)
    assert lives.plain_armour(design["single_storm_mass"])(20_000, 3) == pytest.approx(0.2, abs=0.012)


def test_a_floor_leaves_mild_storms_out(answer):
    result = answer("/breakwater/life-cycle", **lives.armour_site(mass=7000, damage_floor=2))
    plain = lives.plain_armour(7000, summed=True, floor=2)(20_000, 4)
    assert result["accumulated"]["probability"] == pytest.approx(plain, rel=0.08)
    assert result["damage_floor"] == 2


def test_an_uncertain_climate_raises_a_small_risk(answer):
    peaks = 2.5 - 0.45 * np.log((np.arange(80) + 0.5) / 80)
    sample = {"kind": "peaks", "values": peaks.tolist(), "years": 10, "threshold": 2.5}
    site = lives.armour_site(mass=14000)
    true = answer("/breakwater/life-cycle", **site)
    load = {name: value for name, value in site["load"].items() if name != "fit"} | {"sample": sample}
    uncertain = answer("/breakwater/life-cycle", **site | {"load": load})
    assert (true["climate"], uncertain["climate"]) == ("taken_as_true", "averaged_model")
    assert "climate_taken_as_true" in codes(true) - codes(uncertain)
    assert uncertain["accumulated"]["lower"] > 2 * true["accumulated"]["upper"]


@pytest.mark.parametrize("route", ["/breakwater/reliability", "/breakwater/life-cycle"])
def test_a_million_tonnes_is_safe_and_says_how_safe(answer, route):
    result = answer(route, **lives.armour_site(mass=1e9))
    upper = (
        result["accumulated"]["upper"] if "accumulated" in result else result["check"]["lifetime"]["upper"]
    )
    assert upper < 1e-2
    assert math.isfinite(upper)
