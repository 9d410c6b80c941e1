from datetime import datetime, timedelta

import numpy as np
import pytest

from tests.support import codes

PLAIN = "Hs/Tz,5,7,9\n0.5,30,10,0\n1.5,5,40,8\n2.5,0,2,5\n"
DIAGRAM = {"heights": [0.5, 1.5, 2.5], "periods": [5, 7, 9], "counts": [[30, 10, 0], [5, 40, 8], [0, 2, 5]]}


@pytest.fixture
def upload(client):
    def post(route, *contents, status=200, **options):
        files = [("files", ("upload.csv", content)) for content in contents]
        response = client.post(f"/v1/sea-state/scatter/{route}", files=files, data=options)
        assert response.status_code == status, response.text
        return response.json()

    return post


def bins_and_counts(result):
    return {name: result["scatter"][name] for name in DIAGRAM}


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (PLAIN, {}),
        (PLAIN.encode("utf-16"), {}),
        ("Station 7, 1990, all year\n\n" + PLAIN + "Source: hindcast\n", {}),
        (PLAIN.replace(",", ";").replace(".", ","), {}),
        (PLAIN.replace("Hs/Tz", "").replace(",", " "), {"period_kind": "tz"}),
        (PLAIN.replace("Hs/Tz", "Tz/Hs"), {"rows": "heights"}),
        ("Tz/Hs,0.5,1.5,2.5\n5,30,5,0\n7,10,40,2\n9,0,8,5\n", {"rows": "periods"}),
        ("Hs\\Tz,4-6,6-8,8-10,Sum\n2-3,,2,5,7\n1-2,5,40,8,53\n0-1,30,10,-,40\nSum,35,52,13,100\n", {}),
        ("Hs/Tz,<6,6 to 8 s,>8\n<1,30,10,0\n1–2 m,5,40,8\n2–3 m,0,2,5\n", {}),
        ("Hs/Tz,<6,<8,<10\n<1,30%,10%,0%\n<2,5%,40%,8%\n<3,0%,2%,5%\n", {}),
        ('Hs/Tz,"(4, 6]","(6, 8]","(8, 10]"\n"[0,1)",30,10,0\n"[1,2)",5,40,8\n"[2,3)",0,2,5\n', {}),
        ("Hs/Tz,4,6,8\n0,30,10,0\n1,5,40,8\n2,0,2,5\n", {"labels": "lower_edges"}),
        ("Hs/Tz,6,8,10\n1,30,10,0\n2,5,40,8\n3,0,2,5\n", {"labels": "upper_edges"}),
        (",,Tz (s),,\n,,5,7,9\nHs (cm),50,30,10,0\n,150,5,40,8\n,250,0,2,5\n", {}),
    ],
)
def test_the_forms_of_one_table(upload, text, options):
    result = upload("table", text, **options)
    assert (bins_and_counts(result), result["warnings"]) == (DIAGRAM, [])


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (PLAIN.replace("2.5,", "2+,"), "open_ended_bin"),
        (PLAIN.replace("0.5,", "3,").replace("1.5,", "2,").replace("2.5,", "1,"), "labels_assumed"),
        ("Hs/Tz,5,7,Total\n0.5,60,39.9,99.9\n1.5,0,0,0.1\n", "rounded_away"),
        ("Hs/Tz,0.5,1.5\n5.5,30,5\n6.5,10,40\n", "implausible_steepness"),
    ],
)
def test_doubtful_tables_are_flagged(upload, text, code):
    assert codes(upload("table", text)) == {code}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (PLAIN.replace("5,40,8", "5,40"), "ragged"),
        (PLAIN.replace("5,40,8", "5,40,8,1"), "ragged"),
        (PLAIN.replace("40", "-40"), "negative"),
        (PLAIN.replace("40", "nan"), "not a count"),
        (PLAIN.replace("1.5", "01-Feb"), "'01-Feb'"),
        (PLAIN.replace("1.5", "0.5"), "twice"),
        (PLAIN.replace("0.5", "0"), "lower_edges"),
        (PLAIN.replace("2.5", "2500"), "Check their unit"),
        (PLAIN.replace("Hs/Tz", "Tz/Hs"), "Set rows"),
        (PLAIN.replace("Tz", "T"), "Set period_kind"),
        (PLAIN.replace("Tz", "Tp"), "zero_crossing_ratio"),
        (PLAIN.split("\n", 1)[1], "no corner"),
        (PLAIN + PLAIN, "labelled 'Hs/Tz'"),
        ("Hs/Tz,5,7\n", "empty"),
        ("just,some\nwords,here\n", "No scatter diagram"),
    ],
)
def test_bad_tables_are_refused_by_name(upload, text, words):
    assert words in upload("table", text, status=422)["detail"]


@pytest.mark.parametrize(
    ("cells", "counts", "warnings"),
    [
        ('"1,234",987', [1234, 987], {"thousands_assumed"}),
        ("1.234,0.987", [1.234, 0.987], set()),
        ('"1,234.5",1 987', [1234.5, 1987], set()),
    ],
)
def test_thousands_are_told_from_decimals(upload, cells, counts, warnings):
    result = upload("table", f"Hs/Tz,5,7\n0.5,{cells}\n")
    assert (result["scatter"]["counts"], codes(result)) == ([counts], warnings)


def test_an_option_cannot_turn_a_peak_period_into_tz(upload):
    assert (
        "calls its period tp"
        in upload("table", PLAIN.replace("Tz", "Tp"), period_kind="tz", status=422)["detail"]
    )


def test_the_north_atlantic_table(upload, answer, shared):
    scatter = upload("table", (shared / "data/scatter/north-atlantic-hs-tz.csv").read_bytes())["scatter"]
    result = answer(
        "/sea-state/individual-waves", scatter=scatter, procedure="direct", return_periods_years=[1, 25]
    )
    assert result["waves_per_year"] == pytest.approx(3685686.7)
    assert [level["value"] for level in result["return_levels"]] == pytest.approx([26.67578, 32.312184])
    assert not result["warnings"]


def record(rows, header="time,Hs,Tz"):
    """Rows of the hour, the height and the period. Heights waver, so that no sensor seems stuck."""
    start = datetime(2020, 1, 1)
    lines = [f"{start + timedelta(hours=hour)},{hs + hour % 7 / 100:.2f},{tz}" for hour, hs, tz in rows]
    return "\n".join([header, *lines])


def test_a_record_is_weighted_by_time_not_by_rows(upload):
    hourly = [(hour, 1.0, 5.2) for hour in range(300)]
    after_a_gap = [(hour, 2.0, 7.0) for hour in range(1000, 1300, 3)]
    result = upload("record", record(hourly + after_a_gap), height_step=1, period_step=1)
    counts = [[0, 0, 0], [300, 0, 0], [0, 0, 300]]
    assert bins_and_counts(result) == {
        "heights": [0.5, 1.5, 2.5],
        "periods": [5.5, 6.5, 7.5],
        "counts": counts,
    }
    assert result["scatter"]["years"] == pytest.approx(600 / 8766)


def test_heights_without_a_period_are_kept(upload):
    result = upload("record", record([(hour, 1.0, 5.2 if hour % 4 else "") for hour in range(100)]))
    assert (result["scatter"]["periods"], result["scatter"]["counts"][-1]) == ([5.25], [100])
    assert "periods_filled" in codes(result)


def test_a_record_of_peak_periods_needs_the_conversion(upload):
    text = record([(hour, 1.0, 10) for hour in range(100)], "time,Hs,Tp")
    assert upload("record", text, status=422)["type"].endswith("period_needs_conversion")
    assert upload("record", text, zero_crossing_ratio=0.78)["scatter"]["periods"] == [7.75]


def test_a_record_without_periods_is_refused(upload):
    text = record([(hour, 1.0, 10) for hour in range(100)], "time,Hs,wind speed")
    assert upload("record", text, status=422)["type"].endswith("no_period_column")


def test_binning_a_buoy_record_agrees_with_summing_over_its_hours(upload, answer, shared):
    paths = sorted((shared / "data/records").glob("buoy-44007-*.txt"))
    scatter = upload("record", *(path.read_bytes() for path in paths))["scatter"]
    result = answer(
        "/sea-state/individual-waves", scatter=scatter, procedure="direct", return_periods_years=[5]
    )
    hs, tz = np.vstack([np.loadtxt(path, delimiter=";", skiprows=1, usecols=(1, 2)) for path in paths]).T
    level, seconds = result["return_levels"][0]["value"], 365.25 * 86400
    rates = [seconds * np.mean(np.exp(-2 * (level * near / hs) ** 2) / tz) for near in (1.005, 0.995)]
    assert rates[0] < 1 / 5 < rates[1]
    assert result["waves_per_year"] == pytest.approx(seconds * np.mean(1 / tz), rel=0.002)
