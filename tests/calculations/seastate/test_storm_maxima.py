import numpy as np
import pytest
from scipy import signal

from tests.support import codes

HOURS = 3 * np.arange(6 * 2922)
NOISE = signal.lfilter([np.sqrt(1 - 0.9**2)], [1, -0.9], np.random.default_rng(3).standard_normal(HOURS.size))
HEIGHTS = np.round(np.exp(0.5 + 0.45 * NOISE), 2)
TZ = np.sqrt(2 * np.pi * HEIGHTS / (9.81 * 0.055))


def table(rows=slice(None), **periods):
    times = (np.datetime64("2000-01-01T00:00") + HOURS.astype("timedelta64[h]")).astype(str)
    columns = [times, HEIGHTS.astype(str), *(np.round(p, 3).astype(str) for p in periods.values())]
    lines = map(",".join, zip(*(column[rows] for column in columns), strict=True))
    return "\n".join([",".join(["time", "Hs", *periods]), *lines]).encode()


@pytest.fixture(scope="module")
def upload(client):
    def post(*contents, status=200, **form):
        files = [("files", (f"{index}.txt", content)) for index, content in enumerate(contents)]
        form = {"depth": 60, "return_periods_years": [1, 50], **form}
        response = client.post("/v1/sea-state/storm-maxima", files=files, data=form)
        assert response.status_code == status, response.text
        return response.json()

    return post


@pytest.fixture(scope="module")
def plain(upload):
    return upload(table(Tz=TZ), threshold=4)


def values(result):
    return [level["value"] for level in result["wave_heights"] + result["crests"]]


def test_the_levels_lie_in_their_intervals_and_above_three_hours_of_the_same_sea(answer, plain):
    for sea, wave, crest in zip(
        plain["significant_heights"], plain["wave_heights"], plain["crests"], strict=True
    ):
        state = {"significant_height": sea["value"], "duration_hours": 3}
        state["zero_crossing_period"] = np.sqrt(2 * np.pi * sea["value"] / (9.81 * 0.055))
        customary = answer("/sea-state/maximum", **state, distribution="forristall")["most_probable"]
        assert 1 < wave["value"] / customary < 1.15
        assert 1 < crest["value"] / answer("/sea-state/crest", **state, depth=60)["most_probable"] < 1.15
        assert wave["lower"] < wave["value"] < wave["upper"]
    assert [level["observed"] is None for level in plain["crests"]] == [False, True]
    assert plain["highest_storms"][0]["significant_height"] == HEIGHTS.max()


@pytest.mark.parametrize(
    ("periods", "options", "notes"),
    [
        ({"Tp": TZ / 0.78}, {}, {"period_converted"}),
        ({"Tp": TZ / 0.71}, {"zero_crossing_ratio": 0.71}, set()),
        ({}, {"steepness": 0.055}, set()),
        ({"Tz": np.where(HOURS % 2, TZ, 99.0)}, {}, {"periods_filled"}),
    ],
)
def test_other_sources_of_the_period_give_the_same_levels(upload, plain, periods, options, notes):
    result = upload(table(**periods), threshold=4, **options)
    assert values(result) == pytest.approx(values(plain), rel=1e-3)
    assert codes(result) - codes(plain) == notes


def test_the_records_own_mean_period_is_used(upload, plain):
    own, given = (
        upload(table(Tz=TZ, Tm01=1.2 * TZ), threshold=4),
        upload(table(Tz=TZ), threshold=4, mean_period_ratio=1.2),
    )
    assert values(own) == pytest.approx(values(given), rel=1e-4)
    assert values(own) != pytest.approx(values(plain), rel=1e-3)


def test_a_high_threshold_loses_no_lesser_storms(upload, plain):
    result = upload(table(Tz=TZ), threshold=6.5)
    assert result["wave_heights"][0]["observed"] == pytest.approx(plain["wave_heights"][0]["observed"])


def test_a_depth_that_cannot_hold_the_sea_is_critical(upload):
    worst = upload(table(Tz=TZ), threshold=4, depth=6)["warnings"][0]
    assert (worst["code"], worst["severity"]) == ("beyond_breaking", "critical")


def test_records_that_cannot_give_waves_are_refused_with_a_remedy(upload):
    assert "steepness" in upload(table(), threshold=4, status=422)["detail"]
    assert "too short for their heights" in upload(table(Tz=TZ / 3), threshold=4, status=422)["detail"]
    assert "longer record" in upload(table(slice(200), Tz=TZ), status=422)["detail"]
    peaks = "\n".join(["Hs", *map(str, HEIGHTS[:50])]).encode()
    assert "whole series" in upload(peaks, years=10, status=422)["detail"]
    assert (
        "Leave it out" in upload(table(Tz=TZ), steepness=0.05, zero_crossing_ratio=0.8, status=422)["detail"]
    )


def test_buoy_44007_agrees_with_a_sum_over_its_storms(upload, shared):
    files = sorted((shared / "data/records").glob("buoy-44007-*"))
    result = upload(
        *(path.read_bytes() for path in files), depth=50, return_periods_years=[1, 5], threshold=4
    )
    summed = [10.501, 13.341, 6.372, 8.173]  # with every value lasting one hour, and no hole bridged
    assert [level["observed"] for level in result["wave_heights"] + result["crests"]] == pytest.approx(
        summed, rel=0.015
    )
    assert values(result) == pytest.approx(summed, rel=0.05)


@pytest.mark.system
def test_a_hurricane_site_gets_a_wave_in_step_with_its_significant_height(upload, shared):
    files = sorted((shared / "data/ndbc").glob("42040-*"))
    result = upload(*(path.read_bytes() for path in files), depth=183, return_periods_years=[100])
    assert 1.6 < result["wave_heights"][0]["value"] / result["significant_heights"][0]["value"] < 1.95
