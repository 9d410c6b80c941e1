import json
import re
import time

import numpy as np
import pytest

from tests.support import codes
from waverisk.calculations.studies import StudyOptions
from waverisk.cli import main
from waverisk.records import example

DESIGN = {"lifetime_years": 50, "probability": 0.2}


@pytest.fixture(scope="module")
def post(client):
    def upload(content=None, route="/v1/studies", **options):
        content = example.example_record() if content is None else content
        return client.post(route, files={"files": ("record.csv", content)}, data={**DESIGN, **options})

    return upload


def test_buoy_44007(client, shared):
    files = [("files", (p.name, p.read_bytes())) for p in sorted(shared.glob("data/records/buoy-44007-*"))]
    study = client.post("/v1/studies", files=files, data={**DESIGN, "threshold": 4}).json()
    assert (study["record"]["valid"], len(study["sample"]["values"])) == (175_320, 112)
    assert study["record"]["observed_years"] == pytest.approx(20.2232, abs=0.01)
    assert [study["fit"]["parameters"][p] for p in ("scale", "shape")] == pytest.approx(
        [1.26055, -0.03388], abs=1e-3
    )
    assert study["design"]["height"]["plug_in"] == pytest.approx(11.978, abs=0.02)


def test_a_study_is_its_sample_posted_to_design_height(post, answer):
    options = {
        "distribution": "weibull",
        "bias_cov": 0.05,
        "instrument": "buoy",
        "replicates": 500,
        "seed": 3,
    }
    study = post(threshold=4.5, **options).json()
    direct = answer(
        "/design-height", sample=study["sample"], lifetime_years=50, probabilities=[0.2], **options
    )
    # A study solves for its whole curve at once, which moves the last bit.
    assert study["design"].pop("height") == pytest.approx(direct["designs"][0].pop("height"), rel=1e-13)
    assert study["design"] | {"period": None} == direct["designs"][0]
    assert study["threshold_reason"] is None


def test_the_automatic_threshold_is_explained_and_finds_the_known_tail(post):
    study = post().json()
    assert study["threshold"] == study["threshold_scan"]["recommended"] == study["sample"]["threshold"]
    assert f"{study['threshold']:g}" in study["threshold_reason"]
    shape = next(
        row for row in study["threshold_scan"]["thresholds"] if row["threshold"] == study["threshold"]
    )["shape"]
    assert shape["lower"] < example.SHAPE < shape["upper"]


def test_annual_maxima_get_the_gev(post):
    study = post(sample_kind="annual_maxima", year_start_month=7, replicates=500).json()
    assert (study["fit"]["distribution"], study["threshold_scan"]) == ("gev", None)
    assert "years_left_out" in codes(study)


def test_a_short_list_of_storms_is_taken_whole(post):
    values = np.random.default_rng(1).gumbel(4.5, 1.7, 17).round(2)
    study = post(
        "\n".join(map(str, values)).encode(), years=20, distribution="gumbel", method="least_squares"
    ).json()
    assert (study["fit"]["size"], study["threshold"]) == (17, None)


def test_the_job_gives_the_direct_answer_and_a_report(post, client):
    job = post(route="/v1/jobs/studies", threshold=5).headers["location"]
    deadline = time.monotonic() + 120
    while not client.get(job).json()["finished"] and time.monotonic() < deadline:
        time.sleep(0.1)
    assert client.get(f"{job}/result").json() == post(threshold=5).json()
    assert "numpy" in client.get(f"{job}/report").text
    assert client.get(f"{job}/plots/qq").headers["content-type"] == "image/svg+xml"
    assert "Calibrated" in client.get(f"{job}/tables/answer").text


@pytest.mark.parametrize(
    ("content", "options", "pointer", "says"),
    [
        (b"", {}, "/files", "empty"),
        (bytes(range(256)) * 9, {}, "/files", "binary"),
        (example.example_record()[:3000], {}, "/files", "Too few storms"),
        (None, {"threshold": 7}, "/threshold", "Too few storms"),
        (None, {"threshold": 6, "lifetime_years": 1, "probability": 0.9}, "/probability", "any storm"),
        (None, {"probability": 20}, "/probability", "less than"),
        (None, {"shape_lower": 0.5, "shape_upper": 0}, "/shape_lower", "shape"),
    ],
    ids=["empty", "binary", "short", "high", "unattainable", "per cent", "bounds"],
)
def test_refusals_point_at_the_option(post, content, options, pointer, says):
    problem = post(content, **options).json()
    assert (problem["status"], problem["errors"][0]["pointer"]) == (422, pointer)
    assert says in problem["detail"]


def test_the_command_prints_what_the_route_answers(post, tmp_path, capsys):
    record, report = tmp_path / "record.csv", tmp_path / "report.html"
    record.write_bytes(example.example_record())
    command = ["study", str(record), "--lifetime", "50", "--probability", "0.2"]
    study = post().json()
    assert main([*command, "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == study
    assert main([*command, "--report", str(report)]) == 0
    height = study["design"]["height"]["calibrated"]
    assert f"{height:.2f} m" in capsys.readouterr().out
    assert f"{height:.1f} m" in report.read_text(encoding="utf-8")
    assert main([*command, "--report", str(record)]) == 2
    assert record.read_bytes() == example.example_record()


def test_a_default_study_is_its_sample_posted_without_a_distribution(post, answer):
    study = post(replicates=100).json()
    asked = {"probabilities": [0.2], "return_periods_years": [1, 10, 50, 100, 1000], "replicates": 100}
    direct = answer("/design-height", sample=study["sample"], lifetime_years=50, **asked)
    assert study["design"]["height"] == pytest.approx(direct["designs"][0]["height"], rel=1e-9)
    assert [level | {"period": None} for level in study["return_levels"]] == direct["return_levels"]
    assert len({member["threshold"] for member in study["members"]}) > 1
    periods = [level["period"]["value"] for level in study["return_levels"]]
    assert periods[3] < study["design"]["period"]["value"] < periods[4]


def turning_storms():
    """Thirty years of storms that peak from the east, and are nine tenths as high from the south after."""
    rng = np.random.default_rng(5)
    hours = np.datetime64("1990-01-01T00") + 12 * np.arange(21_900)
    heights, directions = rng.uniform(0.5, 1.5, len(hours)), np.full(len(hours), 90)
    at = np.arange(10, len(hours) - 10, 40)
    heights[at] = 2 + rng.exponential(0.9, len(at))
    heights[at + 1], directions[at + 1] = 0.9 * heights[at], 180
    rows = (f"{t}:00,{h:.2f},{d}" for t, h, d in zip(hours, heights, directions, strict=True))
    return "\n".join(["time,Hs,mean wave direction", *rows]).encode()


def test_a_storm_counts_in_every_sector_that_it_passes_through(post):
    study = post(turning_storms(), sectors="4", replicates=100).json()
    north, east, south, west = study["sectors"]["parts"]
    whole = study["design"]["height"]["calibrated"]
    assert study["sectors"]["together"] == pytest.approx(whole)
    assert east["height"] == pytest.approx(whole, rel=0.03)
    assert south["height"] == pytest.approx(0.9 * whole, rel=0.08)
    assert (north["storms"], north["largest"], west["name"]) == (0, None, "225° to 315°")
    assert max(north["height"], west["height"]) < whole / 2


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (["4"], ["months 12 to 2", "months 3 to 5", "months 6 to 8", "months 9 to 11"]),
        (["winter=11-2, 3-10"], ["winter", "months 3 to 10"]),
        (["11-2", '{"name": "rest", "first_month": 3, "last_month": 10}'], ["months 11 to 2", "rest"]),
        ([""], []),
    ],
)
def test_seasons_are_read_as_people_write_them(text, names):
    assert [part.name for part in StudyOptions(**DESIGN, seasons=text).parts()] == names


@pytest.mark.parametrize(
    ("options", "pointer"),
    [
        ({"sectors": "north"}, "/sectors"),
        ({"sectors": "0-400"}, "/sectors"),
        ({"sectors": "0-90,45-100"}, "/sectors/1"),
        ({"seasons": "5"}, "/seasons"),
        ({"seasons": "1.5-3"}, "/seasons"),
        ({"seasons": "12", "sectors": "12"}, "/seasons"),
        ({"seasons": "4", "sample_kind": "annual_maxima"}, "/seasons"),
    ],
)
def test_bad_sectors_and_seasons_are_refused(post, options, pointer):
    problem = post(**options).json()
    assert (problem["status"], problem["errors"][0]["pointer"]) == (422, pointer)


def test_under_a_critical_warning_the_height_is_not_recommended(tmp_path, capsys):
    record, report = tmp_path / "maxima.csv", tmp_path / "report.html"
    heights = [0.01, *np.random.default_rng(1).gumbel(7, 0.6, 29).round(2)]
    record.write_text("year,Hs\n" + "".join(f"{1990 + i},{h}\n" for i, h in enumerate(heights)))
    options = ["--lifetime", "50", "--probability", "0.2", "--replicates", "100", "--report", str(report)]
    assert main(["study", str(record), *options]) == 0
    printed, page = capsys.readouterr().out, report.read_text(encoding="utf-8")
    assert re.search(r"calibrated +[\d.]+ m +must not be used", printed)
    assert re.search(r'class="answer"[^>]*><strong>This result must not be used', page)
    assert "recommended" not in (printed + page).lower()
