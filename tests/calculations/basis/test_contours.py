from itertools import pairwise

import numpy as np
import pytest
from matplotlib.path import Path
from scipy import stats

from tests.contour_skill import measure_skill
from tests.support import codes

NORMALS = {name: {"distribution": "normal", "mean": 10, "std": 2} for name in "ab"}


@pytest.fixture(scope="module")
def result(upload, example_rows):
    return upload("/contours", example_rows, return_periods_years=[50, 1])


def test_the_default_contour_passes_every_criterion_of_skill(shared):
    skill = measure_skill(shared)
    assert skill.passes, skill


def test_the_top_is_the_return_level_with_its_period(result):
    assert [contour["return_period_years"] for contour in result["contours"]] == [1, 50]
    for contour in result["contours"]:
        level, top = contour["return_level"], contour["design_sea_states"][0]
        assert max(point["significant_height"] for point in contour["points"]) == pytest.approx(
            level["value"]
        )
        assert (top["significant_height"], top["period"]) == (level["value"], level["period"]["value"])
        assert level["lower"] < level["value"] < level["upper"]


def test_design_sea_states_lie_on_the_contour(result):
    contour = result["contours"][1]
    curve = np.array([(point["significant_height"], point["period"]) for point in contour["points"]])
    dense = np.linspace(curve, np.roll(curve, 1, axis=0), 50).reshape(-1, 2)
    for state in contour["design_sea_states"]:
        assert np.hypot(*(dense - (state["significant_height"], state["period"])).T).min() < 0.01


def test_the_reliability_routes_accept_the_model(result, answer):
    height = result["contours"][1]["model_return_level"]
    form = answer("/reliability/form", model={**result["model"], "limit_state": f"{height} - Hs"})
    assert form["beta"] == pytest.approx(stats.norm.isf(1 / (2922 * 50)), abs=1e-3)


def test_the_returned_model_draws_the_same_contour_as_the_record(upload, example_rows, answer):
    fitted = upload("/contours", example_rows, return_periods_years=50, method="isorm")
    given = answer(
        "/contours/model",
        variables=fitted["model"]["variables"],
        return_period_years=50,
        state_hours=fitted["state_hours"],
        method="isorm",
    )
    expected = [(point["significant_height"], point["period"]) for point in fitted["contours"][0]["points"]]
    assert np.array([(point["Hs"], point["Tz"]) for point in given["points"]]) == pytest.approx(
        np.array(expected)
    )


def test_a_model_contour_that_misses_the_hurricanes_is_critical(client, shared):
    with (shared / "data/records/benchmark-C-fitted.txt.gz").open("rb") as file:
        form = {"method": "iform", "return_periods_years": 100}
        found = client.post("/v1/contours", files={"files": file}, data=form).json()
    assert {"contour_too_low", "calm_seas_left_out"} <= codes(found)


def test_wind_takes_the_place_of_the_period(client, shared):
    with (shared / "data/records/coastdat-one-year.csv").open("rb") as file:
        form = {"variable": "wind_speed", "return_periods_years": 1}
        found = client.post("/v1/contours", files={"files": file}, data=form).json()
    largest = max(point["wind_speed"] for point in found["contours"][0]["points"])
    assert largest == pytest.approx(max(point["wind_speed"] for point in found["observations"]), rel=0.1)
    assert found["model"]["variables"]["U"]["distribution"] == "weibull"


def test_a_record_without_the_second_variable_is_refused_with_its_remedy(upload, example_rows):
    assert "period_column" in upload("/contours", [row[:2] for row in example_rows], 422)["detail"]
    assert "wind_column" in upload("/contours", example_rows, 422, variable="wind_speed")["detail"]
    assert "all the seasons" in upload("/contours", example_rows[:1000], 422)["detail"]


def test_periods_for_part_of_the_record_are_flagged(upload, example_rows):
    rows = example_rows[:15_000] + [[time, hs, "", way] for time, hs, _, way in example_rows[15_000:]]
    found = upload("/contours", rows)
    assert "contour_from_part_of_record" in codes(found)
    assert found["observed_years"] == pytest.approx(15_000 / 2922, rel=0.01)


def test_a_correlation_tilts_the_contour_of_a_model(answer):
    found = answer(
        "/contours/model",
        variables={**NORMALS, "unused": {"distribution": "constant", "value": 1}},
        correlations=[{"between": ["a", "b"], "value": 0.6}],
        return_period_years=1,
        state_hours=8.766,
        method="direct_sampling",
    )
    reach = 2 * stats.norm.isf(1e-3)
    assert found["maxima"]["b"] == pytest.approx({"a": 10 + 0.6 * reach, "b": 10 + reach}, rel=2e-3)


@pytest.mark.parametrize(
    ("change", "pointer"),
    [
        ({"variables": {**NORMALS, "c": NORMALS["a"]}}, "/variables"),
        (
            {"variables": {**NORMALS, "b": {"distribution": "normal", "std": 1, "given": {"mean": "c"}}}},
            "/var",
        ),
        ({"return_period_years": 0.01, "state_hours": 24}, "/state_hours"),
    ],
)
def test_a_model_without_a_contour_is_refused(refusal, change, pointer):
    body = {"variables": NORMALS, "return_period_years": 1, "state_hours": 3} | change
    assert refusal("/contours/model", **body)["errors"][0]["pointer"].removeprefix("#").startswith(pointer)


def test_a_model_that_misses_the_hurricanes_warns_though_no_contour_uses_it(client, shared):
    with (shared / "data/records/benchmark-C-fitted.txt.gz").open("rb") as file:
        found = client.post("/v1/contours", files={"files": file}).json()
    assert "conditional_model_too_low" in codes(found)
    curves = [
        np.array([(p["significant_height"], p["period"]) for p in c["points"]]) for c in found["contours"]
    ]
    for inner, outer in pairwise(curves):
        assert Path(outer).contains_points(0.9999 * inner + 0.0001 * inner.mean(axis=0)).all()


def test_each_tangent_of_direct_sampling_leaves_out_its_probability_on_a_bent_model(answer):
    bent = {"distribution": "normal", "std": 0.3, "given": {"mean": "(a - 10)**2 / 4"}}
    found = answer(
        "/contours/model",
        variables={"b": bent, "a": NORMALS["a"]},
        return_period_years=1,
        state_hours=87.66,
        method="direct_sampling",
    )
    u, v = np.random.default_rng(0).standard_normal((2, 500_000))
    sample, curve = np.c_[10 + 2 * u, u**2 + 0.3 * v], np.array([(p["a"], p["b"]) for p in found["points"]])
    shares = [
        np.mean(sample @ normal > (curve @ normal).max())
        for normal in [(1, 0), (1, 1), (0, 1), (-1, 2), (0, -1)]
    ]
    assert shares == pytest.approx([0.01] * 5, rel=0.05)
