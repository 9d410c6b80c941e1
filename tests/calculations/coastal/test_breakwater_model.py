import pytest

from tests.calculations.coastal.sites import CLIMATE, EXACT, FIT, GALVESTON, HUDSON, ROCK, STORM, constant
from tests.support import codes
from waverisk.calculations.inputs.reliability_model import ReliabilityModel, compile_model

ROUTE = "/breakwater/model"
CUBES = {"formula": "cubes", "cot_slope": 1.5, "damage": 0.5, "formula_cov": 0.1}
HURRICANE = GALVESTON["load"]


def at_means(model, name, **values):
    means = {n: v.get("value", v.get("mean")) for n, v in model["variables"].items()}
    return float(compile_model(ReliabilityModel(**model)).evaluate(means | values, name))


@pytest.mark.parametrize(
    ("structure", "height", "period", "mass"),
    [(ROCK, 3, 7, 2650 * 1.1088**3), (ROCK, 3, 13, 2650 * 1.2411**3), (CUBES, 5, 9, 2400 * 1.8485**3)],
)
def test_the_worked_sizes_lie_on_the_limit_state(answer, structure, height, period, mass):
    load = CLIMATE | STORM | {"steepness": constant(height / (1.56131 * period**2))}
    model = answer(ROUTE, structure=structure, load=load, mass=mass)["model"]
    assert at_means(model, None, storm_height=height) == pytest.approx(0, abs=3e-4)


def test_the_hurricane_load_is_the_breaker_index_times_the_ten_year_depth(answer):
    site = {"site_x": 0, "site_y": 2000, "fetch_depth": 7.3, "radius": 11340, "ambient_pressure": 102209}
    storm = {"wind_speed": constant(60), "max_wind_speed": 45.89, "tide": constant(0.85)}
    track = {"track_angle": constant(0), "track_offset": constant(0), "waves": constant(1000)}
    load = HURRICANE | site | storm | track | {"height_2_percent_ratio": 1.4}
    model = answer(ROUTE, structure=CUBES, load=load, mass=1e4)["model"]
    assert at_means(model, "load") == pytest.approx(0.55 * 8.6405 / 1.4, abs=2e-4)


@pytest.mark.parametrize(("mass", "probability"), [(12_500, 0.09687), (48_000, 0.006645)])
def test_edited_back_to_the_thesis_it_gives_the_recomputed_table_3_13(answer, mass, probability):
    model = answer(ROUTE, **GALVESTON, mass=mass)["model"]
    model["definitions"] |= {"counted_waves": "waves", "surging": "0"}
    model["variables"]["c_plunging"]["std"] = 0.84
    model["variables"]["mass_factor"]["std"] = 500 / mass
    result = answer("/reliability/monte-carlo", model=model, target_cov=0.01)
    assert result["probability"] == pytest.approx(probability, rel=0.04)


def test_the_model_holds_no_nulls_and_no_negative_steepness(answer):
    result = answer(ROUTE, **GALVESTON, mass=48_000)
    assert result["model"]["variables"]["steepness"] == HURRICANE["steepness"] | {"truncate": {"lower": 0}}
    assert any(
        "waves is" in each["message"] and "up to 3000" in each["message"] for each in result["warnings"]
    )


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"depth": 40}, set()),
        ({"depth": 10}, {"depth_limited", "outside_validity"}),
        ({"steepness": constant(0.08)}, {"outside_validity"}),
        ({"waves": {"distribution": "normal", "mean": 2000, "std": 1500}}, {"variable_truncated"}),
        ({"fit": FIT | {"parameters": {"location": 30, "scale": 1}}}, {"implausible_height"}),
    ],
)
def test_warnings(answer, change, expected):
    assert codes(answer(ROUTE, structure=ROCK, load=CLIMATE | STORM | change, mass=1e4)) == expected


@pytest.mark.parametrize(
    ("structure", "load", "pointer"),
    [
        (ROCK | {"formula": "van_der_meer"}, HURRICANE, "/structure/formula"),
        (ROCK | {"formula": "van_der_meer_2021"}, HURRICANE, "/structure/formula_cov"),
        ({"formula": "xbloc", "cot_slope": 1.5}, CLIMATE, "/structure/stability_coefficient"),
        (ROCK, HURRICANE, "/load/height_2_percent_ratio"),
        (ROCK, CLIMATE, "/load/steepness"),
        (HUDSON | EXACT, CLIMATE | STORM, "/load/steepness"),
        (ROCK, CLIMATE | STORM | {"steepness": constant(4)}, "/load/steepness"),
        (ROCK, CLIMATE | STORM | {"waves": {"distribution": "normal", "mean": 9, "std": 99}}, "/load/waves"),
        (ROCK, CLIMATE | STORM | {"data_cov": None}, "/load/data_cov"),
        (HUDSON, CLIMATE | {"fit": FIT | {"parameters": {"location": 300, "scale": 50}}}, "/load/fit"),
        (GALVESTON["structure"], HURRICANE | {"tide": constant(-90)}, "/load"),
    ],
)
def test_refusals(refusal, structure, load, pointer):
    assert refusal(ROUTE, structure=structure, load=load, mass=1e4)["errors"][0]["pointer"] == pointer
