import math

import pytest

from tests.support import codes

SITE = {"ambient_pressure": 101300, "fetch_depth": 7.3, "depth": 7, "tide": 0.85}
STORM = {
    **SITE,
    "wind_speed": 45.89,
    "central_pressure": 97000,
    "distance": 2000,
    "fetch": 3140,
    "radius": 11340,
}
TRACK = {"angle": math.degrees(-0.75), "offset": 5000, "site_x": 2264, "site_y": 1968}


def level(answer, **changes):
    return answer("/hurricane/water-level", **{**STORM, **changes})


def test_the_ten_year_hurricane(answer):
    result = level(answer)
    found = (result["pressure_setup"], result["wind_setup"], result["water_depth"], result["water_level"])
    assert found == pytest.approx((0.42113766, 0.36934641, 8.6404841, 1.6404841))
    assert (result["category"], result["warnings"]) == (2, [])


@pytest.mark.parametrize(("deficit", "setup"), [(4300, 0.4276), (13300, 1.3227)])
def test_the_pressure_setup_is_a_centimetre_per_hectopascal(answer, deficit, setup):
    result = level(answer, central_pressure=101300 - deficit, distance=0)
    assert result["pressure_setup"] == pytest.approx(setup, abs=5e-5)


@pytest.mark.parametrize(("pressure", "radius", "setup"), [(97000, 11340, 0.415), (88000, 20030, 1.297)])
def test_the_thesis_radius(answer, pressure, radius, setup):
    result = level(answer, central_pressure=pressure, radius="tsimopoulou", water_density=10200 / 9.81)
    assert result["radius"] == pytest.approx(radius, abs=5)
    assert result["pressure_setup"] == pytest.approx(setup, abs=5e-4)


@pytest.mark.parametrize(("deficit", "radius"), [(4300, 48700), (11300, 24500), (18300, 8000)])
def test_vickery_and_wadheras_radius(answer, deficit, radius):
    result = level(answer, central_pressure=101300 - deficit, radius="vickery_wadhera", latitude=-29.3)
    assert result["radius"] == pytest.approx(radius, abs=50)
    assert bool(result["warnings"]) == (radius == 8000)


def test_a_track_gives_distance_and_fetch_by_eqs_3_21_to_3_24(answer):
    result = answer("/hurricane/water-level", **SITE, wind_speed=58, radius="tsimopoulou", track=TRACK)
    distance = abs(2264 * math.tan(-0.75) - 1968 - 5000) / math.hypot(math.tan(-0.75), 1)
    assert (result["distance"], result["fetch"]) == pytest.approx((distance, (math.pi / 2 - 0.75) * distance))
    assert result["central_pressure"] == pytest.approx(108106.67 - 222.22 * 58)


def test_a_distant_storm_is_outside_the_range(answer):
    assert "distance / radius" in level(answer, distance=100_000)["warnings"][0]["message"]


@pytest.mark.parametrize(
    ("change", "pointer"),
    [
        ({"central_pressure": 970}, "/central_pressure"),
        ({"central_pressure": 102000}, "/central_pressure"),
        ({"radius": 11.34}, "/radius"),
        ({"radius": "vickery_wadhera"}, "/latitude"),
        ({"latitude": 29}, "/latitude"),
        ({"track": TRACK}, "/distance"),
        ({"fetch": None}, "/fetch"),
        ({"tide": -20}, "/tide"),
    ],
)
def test_refusals(refusal, change, pointer):
    assert refusal("/hurricane/water-level", **{**STORM, **change})["errors"][0]["pointer"] == pointer


@pytest.mark.parametrize(
    ("speed", "category"),
    [(30, 0), (33, 1), (42, 1), (43, 2), (49, 2), (50, 3), (58, 3), (59, 4), (69, 4), (70, 5)],
)
def test_table_2_1(answer, speed, category):
    assert answer("/hurricane/category", wind_speed=speed)["category"] == category


def test_the_wind_speed_from_the_pressure(answer):
    result = answer("/hurricane/category", central_pressure=108106.67 - 222.22 * 58)
    assert (result["wind_speed"], result["category"]) == (pytest.approx(58), 3)


def galveston_categories():
    # Where the line through Table 2.2's first two rows reaches each category's highest speed.
    return [
        {"category": category, "return_period_years": 10 ** (1 + (speed - 45.89) / (76.80 - 45.89))}
        for category, speed in enumerate((42, 49, 58, 69), start=1)
    ]


def test_table_2_2(answer):
    result = answer(
        "/hurricane/wind-speeds", categories=galveston_categories(), return_periods_years=[225, 1000, 10000]
    )
    levels = result["return_levels"]
    assert [entry["wind_speed"] for entry in levels] == pytest.approx([87.68, 107.70, 113], abs=0.015)
    assert [entry["capped"] for entry in levels] == [False, False, True]
    assert codes(result) == {"extrapolation", "implausible_wind_speed"}


def test_category_5_counts_only_by_its_lowest_speed(answer, refusal):
    body = {
        "categories": [
            {"category": 1, "return_period_years": 10},
            {"category": 5, "return_period_years": 1000},
        ],
        "return_periods_years": [100],
    }
    result = answer("/hurricane/wind-speeds", **body, category_speed="lowest")
    assert result["return_levels"][0]["wind_speed"] == pytest.approx((33 + 70) / 2)
    assert refusal("/hurricane/wind-speeds", **body)["errors"][0]["pointer"] == "/categories"
