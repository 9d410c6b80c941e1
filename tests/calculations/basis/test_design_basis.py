import json

import numpy as np
import pytest

from tests.contour_skill import monthly_exceedances
from tests.example_results import FORM, GAUGE, PERIODS
from tests.jobs.support import Api
from tests.support import codes
from waverisk.calculations.design_basis.index import read_basis
from waverisk.calculations.design_basis.result import BasisOptions
from waverisk.calculations.inputs.breakwater_site import EXAMPLE
from waverisk.calculations.inputs.breakwater_storms import BreakwaterStudyOptions, read_breakwater_study
from waverisk.records.formats.uploads import UploadedFile


def left_out(basis):
    return {each["part"]: each["reason"] for each in basis["left_out"]}


def values(levels):
    return [level["value"] for level in levels]


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"threshold": 4.5, "bias_cov": 0.05},
        {"ceiling": 11, "measurement_cov": 0.1},
        {"sample_kind": "annual_maxima"},
    ],
)
def test_the_heights_are_those_of_a_study(upload, example_rows, options):
    form = {"lifetime_years": 30, "probability": 0.1, **options}
    study, basis = (upload(route, example_rows, **form) for route in ("/studies", "/design-basis"))
    assert values(basis["design_heights"]) == pytest.approx([study["design"]["height"]["calibrated"]])
    for ours, theirs in zip(basis["return_levels"], study["return_levels"], strict=False):
        for name in ("return_period_years", "value", "lower", "upper"):
            assert ours[name] == pytest.approx(theirs[name])
        assert ours["period"] == pytest.approx(theirs["period"])


def test_the_contours_are_those_of_their_own_route(upload, example_rows, basis):
    alone = upload("/contours", example_rows, return_periods_years=PERIODS)
    assert basis["contours"] == {name: alone[name] for name in basis["contours"]}


def test_waves_and_crests_are_those_of_their_own_route(upload, example_rows, basis):
    alone = upload("/sea-state/storm-maxima", example_rows, return_periods_years=PERIODS, depth=60)
    assert basis["individual_waves"] == {name: alone[name] for name in basis["individual_waves"]}


def test_the_tables_count_what_a_plain_histogram_counts(basis, example_rows):
    heights, periods, directions = np.array([row[1:] for row in example_rows[1:]], float).T
    scatter, rose = basis["scatter"], basis["wave_rose"]
    edges = [
        np.r_[c, 2 * c[-1] - c[-2]] - (c[1] - c[0]) / 2 - 1e-6
        for c in (scatter["heights"], scatter["periods"])
    ]
    assert scatter["counts"] == np.histogram2d(heights, periods, edges)[0].tolist()
    by_sector = np.histogram((directions + 15) % 360, np.arange(0, 361, 30))[0]
    assert np.sum(rose["counts"], axis=0).tolist() == by_sector.tolist()
    assert [sector["share"] for sector in basis["sectors"]] == pytest.approx(by_sector / heights.size)
    months = np.array([int(row[0][5:7]) for row in example_rows[1:]])
    assert [month["maximum"] for month in basis["months"]] == [
        heights[months == m].max() for m in range(1, 13)
    ]


def test_the_parts_find_the_stormy_season_and_sector_and_stay_below_the_whole(basis):
    # The synthetic storms come in winter, from 285° ± 25°.
    for kind, stormy, calm in (("months", 0, 6), ("sectors", 10, 6)):
        levels = np.array([values(part["return_levels"]) for part in basis[kind]], float)
        assert np.nanmax(levels - values(basis["return_levels"])) <= 0
        assert levels[stormy, 1] > 1.3 * levels[calm, 1]


def test_the_next_routes_accept_what_a_basis_returns(basis, answer):
    design = answer("/design-height", sample=basis["sample"], lifetime_years=50, probabilities=[0.2])
    assert design["designs"][0]["height"]["calibrated"] == pytest.approx(basis["design_heights"][0]["value"])
    assert answer(
        "/sea-state/individual-waves", scatter=basis["scatter"], procedure="direct", return_periods_years=[1]
    )["kind"]
    for part in ("contours", "waves_with_water_level"):
        assert answer("/reliability/validate", model=basis[part]["model"])["kind"]


@pytest.mark.parametrize(
    "options", [{}, {"ceiling": 9, "return_periods_years": [10, 1000], "bias_cov": 0.15}]
)
def test_a_joint_curve_ends_at_the_return_level_of_each_variable(upload, example_rows, gauge, options):
    basis = upload("/design-basis", example_rows, levels=gauge, **GAUGE, **options)
    rows = (
        basis["return_levels"],
        basis["water_levels"]["still_water_levels"],
        basis["waves_with_water_level"]["curves"],
    )
    for height, level, curve in zip(*rows, strict=True):
        assert curve["points"][-1]["significant_height"] == pytest.approx(height["value"], rel=0.02)
        assert curve["points"][0]["water_level"] == pytest.approx(level["value"], abs=0.05)
    assert "short_overlap" in codes(basis)


def test_heights_alone_give_what_they_can_and_say_what_is_missing(upload, example_rows):
    basis = upload("/design-basis", [row[:2] for row in example_rows])
    reasons = left_out(basis)
    assert "period_column" in reasons["contours"]
    assert "direction_column" in reasons["sectors"]
    assert "steepness" in reasons["individual_waves"]
    assert "depth" in reasons["crests"]
    assert "level_files" in reasons["water_levels"]
    assert all(basis[part] is None for part in reasons if part in basis)
    assert len(basis["months"]) == 12
    assert "part_left_out" not in codes(basis)


def test_a_list_of_storms_gives_heights_only(upload):
    peaks = 4 + np.random.default_rng(0).exponential(1, 30)
    basis = upload("/design-basis", [["Hs"], *([f"{peak:.2f}"] for peak in peaks)], years=60)
    assert {"contours", "months", "scatter"} <= set(left_out(basis))
    assert [level["return_period_years"] for level in basis["return_levels"]] == [10, 50, 100]
    assert "return_period_left_out" in codes(basis)


@pytest.mark.parametrize(
    ("change", "form", "part", "remedy"),
    [
        (str, {}, "water_levels", "level_units"),
        (lambda text: "no levels here", GAUGE, "water_levels", ""),
        (lambda text: None, GAUGE, "water_levels", "level_files"),
        (lambda text: text.replace("\n199", "\n201"), GAUGE, "waves_with_water_level", "same years"),
    ],
)
def test_a_gauge_that_cannot_be_used_warns_and_fails_nothing_else(
    upload, example_rows, gauge, change, form, part, remedy
):
    basis = upload("/design-basis", example_rows[:9000], levels=change(gauge), **form)
    assert remedy in left_out(basis)[part]
    assert "part_left_out" in codes(basis)
    assert basis["contours"]


def test_an_unknown_datum_is_flagged(upload, example_rows, gauge):
    basis = upload("/design-basis", example_rows[:9000], levels=gauge, level_units="m")
    assert basis["water_levels"]["datum"] is None
    assert "datum_unknown" in codes(basis)


@pytest.mark.parametrize("zone", [None, 0])
def test_waves_of_unknown_zone_warn_when_they_meet_a_gauge(example_rows, gauge, zone):
    waves = [UploadedFile("waves", "\n".join(map(",".join, example_rows[:9000])).replace("Z,", ",").encode())]
    levels, options = [UploadedFile("levels", gauge.encode())], {**GAUGE, "utc_offset_hours": zone}
    site = {**EXAMPLE, "water_levels": None}
    for found in (
        read_basis(waves, BasisOptions(**options), levels),
        read_breakwater_study(waves, BreakwaterStudyOptions(site=site, **options), levels),
    ):
        assert any("zone of the waves" in caution.message for caution in found.warnings) == (zone is None)


def test_a_short_record_warns_of_its_sectors_and_months(upload, example_rows, basis):
    assert "few_years_for_parts" in codes(upload("/design-basis", example_rows[:9000]))
    assert "few_years_for_parts" not in codes(basis)


def test_a_job_gives_the_same_basis_and_keeps_no_series(client, example_rows, gauge, basis):
    record = "\n".join(map(",".join, example_rows))
    files = [("files", ("record.csv", record)), ("level_files", ("gauge.csv", gauge))]
    job = client.post("/v1/jobs/design-basis", files=files, data=FORM).headers["location"]
    assert Api(client).result(job) == basis
    assert len(json.dumps(client.get(f"{job}/record").json()["request"])) < len(record) / 2


@pytest.mark.system
def test_monthly_levels_are_exceeded_about_as_often_as_stated(shared):
    counted, expected = np.sum(monthly_exceedances(shared), axis=0)
    assert (np.abs(counted - expected) < 3 * np.sqrt(expected)).all()


def test_one_great_storm_in_a_calm_month_is_pointed_out(upload, example_rows):
    rows = [
        [t, "8.5", p, d] if t.startswith("1999-07-10T12") else [t, h, p, d] for t, h, p, d in example_rows
    ]
    found = upload("/design-basis", rows, return_periods_years=20)
    (message,) = (
        w["message"]
        for w in found["warnings"]
        if w["code"] == "part_level_exceeded" and "month" in w["message"]
    )
    assert "Jul (8.50 m" in message


def test_an_implausible_height_spoils_a_basis_only_if_it_was_asked_for(upload, example_rows):
    rows = [
        example_rows[0][:2],
        *([time, f"{2.3 * float(height):.2f}"] for time, height, *_ in example_rows[1:]),
    ]
    unasked, asked = upload("/design-basis", rows), upload("/design-basis", rows, probability=0.05)
    assert "implausible_height" in codes(asked) - codes(unasked)
    assert "design_height_left_out" in codes(unasked)


def test_a_ceiling_below_the_record_is_refused(upload, example_rows):
    assert upload("/design-basis", example_rows, 422, ceiling=5)["errors"][0]["pointer"] == "/ceiling"
