"""From a record and a site to a section."""

import json
from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize

from tests.support import ROOT, codes
from waverisk.calculations.inputs.breakwater_site import EXAMPLE
from waverisk.cli import main
from waverisk.engine.breakwater.mound.deciding import Deciding
from waverisk.records.example import example_record

PARTS = ("armour", "toe", "rear_slope", "overtopping")
BUOYANT = 2650 / 1025 - 1
PLAIN = {name: value for name, value in EXAMPLE.items() if name != "costs"}


@pytest.fixture(scope="module")
def post(client):
    def upload(site, status=200, record=None, **form):
        files = {"files": ("record.csv", record or example_record())}
        response = client.post("/v1/breakwater/studies", files=files, data={"site": json.dumps(site), **form})
        assert response.status_code == status, response.text
        return response.json()

    return upload


def test_the_shipped_site_is_the_example():
    assert json.loads((ROOT / "examples/site.json").read_text(encoding="utf-8")) == EXAMPLE


def test_each_part_meets_its_target_and_all_share_their_storms(breakwater_study):
    risks = breakwater_study["risks"]
    each = [risks[part]["probability"] for part in PARTS]
    assert all(risks[part]["lower"] <= 0.2 for part in PARTS)
    assert max(each) <= risks["any"]["probability"] < 1 - np.prod(1 - np.array(each))
    assert breakwater_study["without_sea_level_rise"]["any"]["upper"] < risks["any"]["lower"]
    assert breakwater_study["cheapest"]["cost"]["total"] <= breakwater_study["cost"]["total"]


def test_the_deterministic_design_is_that_of_the_single_formula(answer, breakwater_study):
    storm, (design, *_) = breakwater_study["design_storm"], breakwater_study["designs"]
    alone = answer(
        "/breakwater/armour", **EXAMPLE["armour"], toe=storm["toe"], duration_hours=storm["duration_hours"]
    )
    assert (design["method"], design["mass"]) == ("deterministic", pytest.approx(alone["mass"]))


def test_the_layers_fill_the_mound(breakwater_study):
    section = breakwater_study["section"]
    height = section["crest_level"] - section["bed_level"]
    trapezium = height * (
        section["crest_width"] + height * (section["cot_slope"] + section["cot_rear_slope"]) / 2
    )
    layers = sum(section[name]["area"] for name in ("armour", "underlayer", "rear_slope", "core"))
    assert layers == pytest.approx(trapezium, rel=1e-3)


def toe_diameter(height, depth, thickness, damage=2):
    """Van der Meer, d'Angremond and Gerding (1995)."""
    return height / (BUOYANT * (2 + 6.2 * (1 - thickness / depth) ** 2.7) * damage**0.15)


def rear_damage(height, spectral_period, waves, freeboard, crest_width, diameter):
    """Van Gent and Pozueta (2004), for rock at 1:4 before the crest and 1:2 behind it."""
    similarity = spectral_period / (4 * np.sqrt(2 * np.pi * height / 9.81))
    relative = np.where(similarity < 5.1 / 2.9, 1.45 * similarity, 5.1 - 5.1**2 / (5.8 * similarity))
    head = np.maximum(0.55 * height * relative - freeboard, 0)
    velocity = 1.7 * np.sqrt(9.81 * head) / (1 + 0.1 * crest_width / height)
    drag = 0.008 * velocity * spectral_period / (np.sqrt(BUOYANT) * diameter)
    return np.sqrt(waves) * drag**6 * 2**-2.5 * (1 + 10 * np.exp(-freeboard / height))


def test_given_sizes_fail_as_in_a_plain_simulation(post):
    """Deep water, no tide and one steepness, so that every storm can be followed with the bare formulae."""
    rng, rate, years = np.random.default_rng(5), 8, 600
    peaks = 2.5 - 0.45 * np.log((rng.permutation(rate * years) + 0.5) / (rate * years))
    exact = dict.fromkeys(("permeability_cov", "cot_slope_cov", "armour_density_cov", "mass_cov"), 0)
    site = {
        "lifetime_years": 50,
        "probability": 0.2,
        "depth": 60,
        "water_levels": {"high": 0, "low": 0},
        "data_cov": 0,
        "steepness": 0.03,
        "storm_hours": 6,
        "armour": {"formula": "van_der_meer_deep", "cot_slope": 4, "permeability": 0.4, "damage": 8},
        "toe": {"mass": 500, "thickness": 9},
        "rear_slope": {"mass": 20},
        "overtopping": {"crest_level": 6.5, "crest_width": 8},
    }
    site["armour"] |= exact | {"mass": 5500}
    record = "Hs\n" + "\n".join(f"{peak:.3f}" for peak in peaks)
    risks = post(site, record=record, years=years, threshold=2.5)["risks"]

    lives = 8000
    height = 2.5 + rng.exponential(0.45, (lives, rate * 50))
    peak_period = np.sqrt(2 * np.pi * height / (9.81 * 0.03)) * rng.lognormal(0, 0.1, height.shape)
    period = peak_period / 1.2
    similarity = period / (4 * np.sqrt(2 * np.pi * height / 9.81))
    number = rng.normal(6.2, 0.4, (lives, 1)) * 0.4**0.18 / np.sqrt(similarity)
    waves = 6 * 3600 / period
    damage = np.sqrt(waves) * (height / (BUOYANT * (5500 / 2650) ** (1 / 3) * number)) ** 5
    a, b = rng.normal(0.09, 0.0135, (lives, 1)), rng.normal(1.5, 0.15, (lives, 1))
    discharge = np.sqrt(9.81 * height**3) * a * np.exp(-((b * 6.5 / (height * 0.4)) ** 1.3))
    toe_stone, rear_stone = (rng.normal(1, 0.1, (lives, 1)) * (m / 2650) ** (1 / 3) for m in (500, 20))
    behind = rear_damage(height, peak_period / 1.1, waves, 6.5, 8, rear_stone)
    failed = {
        "armour": (damage**2).sum(axis=1) > 64,
        "toe": (toe_diameter(height, 60, 9) > toe_stone).any(axis=1),
        "rear_slope": (behind**2).sum(axis=1) > 64,
        "overtopping": discharge.max(axis=1) > 0.01,
    }
    failed["any"] = np.any(list(failed.values()), axis=0)
    for part, fails in failed.items():
        assert 0.1 < fails.mean() < 0.9
        assert risks[part]["probability"] == pytest.approx(fails.mean(), abs=0.04)


def test_buoy_44007_against_the_single_formulae(client, answer, shared):
    """Each part, at the size that it needs, is near its limit in the storm that the study calls deciding."""
    site = {
        "lifetime_years": 50,
        "probability": 0.2,
        "profile": [{"distance": x, "depth": d} for x, d in ((0, 25), (1500, 10), (2200, 2.5))],
        "water_levels": {"high": 3.2, "low": 0, "surge_ratio": 0.08},
        "armour": {"formula": "van_der_meer", "cot_slope": 4, "permeability": 0.4, "damage": 17},
    }
    files = [("files", (p.name, p.read_bytes())) for p in sorted(shared.glob("data/records/buoy-44007-*"))]
    study = client.post("/v1/breakwater/studies", files=files, data={"site": json.dumps(site)}).json()
    storm, toe = study["design_storm"], study["design_storm"]["toe"]

    # Van der Meer's shallow-water formula for plunging waves, with its 5 % coefficient.
    similarity = toe["spectral_period"] / (4 * np.sqrt(2 * np.pi * toe["significant_height"] / 9.81))
    waves = min(3600 * storm["duration_hours"] / toe["mean_period"], 7500)
    number = 7.25 * 0.4**0.18 * (17 / np.sqrt(waves)) ** 0.2 / np.sqrt(similarity)
    diameter = toe["height_2_percent"] / (number * BUOYANT)
    assert study["designs"][0]["nominal_diameter"] == pytest.approx(diameter, rel=1e-3)

    # EurOtop's mean discharge in the design storm passes its limit at about the needed crest.
    def discharge(crest):
        ratio = (crest - storm["water_level"]) / (0.4 * toe["significant_height"])
        return np.sqrt(9.81 * toe["significant_height"] ** 3) * 0.09 * np.exp(-((1.5 * ratio) ** 1.3))

    crest = optimize.brentq(lambda level: discharge(level) - 0.01, 5, 20)
    assert crest < study["risks"]["overtopping"]["needed"]["value"] < crest + 1

    # The toe's deciding storm uses up the stone's strength, at the fractile of its scatter that β gives.
    section, risk = study["section"], study["risks"]["toe"]
    height, level = (risk["deciding_storm"][name] for name in ("significant_height", "water_level"))
    asked = toe_diameter(height, 2.5 + level, section["toe"]["thickness"])
    assert asked / section["toe"]["nominal_diameter"] == pytest.approx(1 - 0.1 * risk["beta"], abs=0.05)

    # In the lives in which the rear slope fails, the worst storm asks for a somewhat larger stone.
    worst = study["risks"]["rear_slope"]["deciding_storm"]
    period, freeboard = worst["peak_period"], section["crest_level"] - worst["water_level"]
    sea = worst["significant_height"], period / 1.1, 3600 * worst["duration_hours"] / (period / 1.2)
    stone = section["rear_slope"]["nominal_diameter"]
    assert 1 < (rear_damage(*sea, freeboard, section["crest_width"], stone) / 8) ** (1 / 6) < 1.25

    shoaled = answer(
        "/waves/foreshore",
        significant_height=storm["offshore_height"],
        peak_period=toe["peak_period"],
        water_level=storm["water_level"],
        profile=site["profile"],
    )
    assert toe["significant_height"] == pytest.approx(shoaled["toe"]["significant_height"], rel=0.01)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"water_levels": {"high": 1, "low": -5}}, "dry"),
        ({"profile": None, "depth": 40, "armour": {**EXAMPLE["armour"], "cot_slope": 1.5}}, "grading"),
        ({"water_levels": None}, "level_files"),
    ],
)
def test_a_site_that_cannot_work_is_refused_with_the_remedy(post, change, words):
    assert words in post(PLAIN | change, 422)["detail"]


def test_a_formula_beyond_its_range_is_named(breakwater_study):
    assert "outside_validity" in codes(breakwater_study)
    (left,) = breakwater_study["risks"]["overtopping"]["deciding_storm"]["ranges_left"]
    assert (left["variable"], left["value"]) == ("cot_slope", 3)


def test_a_deciding_storm_beyond_any_sea_is_flagged(breakwater_study):
    storm = Deciding(**breakwater_study["risks"]["toe"]["deciding_storm"])
    assert storm.height_cautions("toe") == []
    (caution,) = replace(storm, offshore_height=32).height_cautions("toe")
    assert "Toe: the storms that decide are about 32 m" in caution.message


def test_the_command_prints_the_section_and_writes_its_report(tmp_path, capsys):
    record, site, report = (tmp_path / name for name in ("record.csv", "site.json", "report.html"))
    record.write_bytes(example_record())
    site.write_text(json.dumps(PLAIN), encoding="utf-16")
    assert main(["breakwater", str(record), "--site", str(site), "--report", str(report)]) == 0
    assert "Any of them" in capsys.readouterr().out
    assert "Cross-section" in report.read_text(encoding="utf-8")
