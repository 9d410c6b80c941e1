"""Each producer's layout gives the same record, however the file was saved."""

import json
from pathlib import Path

import pytest

from tests.records.producer_layouts import ISO, LAYOUTS, PERIODS
from tests.records.support import ROWS, assert_same_record, read, refused, table, warned, zipped
from waverisk.calculations.inputs.record import read_record
from waverisk.calculations.inputs.record_options import RecordOptions
from waverisk.records.formats.uploads import UploadedFile
from waverisk.records.formats.workbooks_and_json import json_as_text
from waverisk.records.producers import PRODUCERS

CODE_PAGES = {
    "KMA": "cp949",
    "a Japanese table": "cp932",
    "a Chinese table": "gbk",
    "a Taiwanese table": "big5",
}


def record_of(content):
    return read_record([UploadedFile("record", content)], RecordOptions())


def saved(name):
    layout = LAYOUTS[name]
    yield layout.text().encode()
    yield layout.text("\t").replace("\n", "\r\n").encode("utf-16")
    yield layout.text(";").encode(CODE_PAGES.get(name, "cp1252"))


@pytest.mark.parametrize("name", LAYOUTS)
def test_every_quantity_comes_from_its_own_column(name):
    layout = LAYOUTS[name]
    for content in saved(name):
        record = record_of(content)
        series = record.series
        assert series.heights.tolist() == [row.height for row in ROWS]
        local = series.times + round(3600 * layout.utc_offset_hours)
        assert local.astype("datetime64[s]").tolist() == [row.time for row in ROWS]
        periods = {kind: float(values[5]) for kind, values in series.periods_by_kind.items()}
        assert periods == {kind: PERIODS[kind] for kind in layout.periods.split()}
        assert series.period == next(iter(layout.periods.split()), None)
        assert (None if series.directions is None else series.directions[5]) == layout.direction
        assert (None if series.wind_speeds is None else round(series.wind_speeds[5], 3)) == layout.wind
        assert [caution.code for caution in record.warnings] == ["short_record"]


def test_every_producer_has_a_layout_here_and_a_row_in_the_manual():
    recognised = {record_of(layout.text().encode()).summary.tables[0].producer for layout in LAYOUTS.values()}
    manual = (Path(__file__).parents[2] / "docs/records.md").read_text(encoding="utf-8")
    assert recognised - {None} == {producer.name for producer in PRODUCERS}
    assert [producer.name for producer in PRODUCERS if f"| {producer.name} |" not in manual] == []


def test_the_result_says_what_each_column_was_read_as():
    text = table(
        "time,Hs (cm),Hmax,Hs swell,fp (Hz),Wind speed (knots),hs_qc", ISO + ",{cm},999,1,0.125,18,1"
    )
    result = assert_same_record(text)
    assert [(c.number, c.used_as, c.unit) for c in result.record.tables[0].columns] == [
        (1, "time", None),
        (2, "significant_height", "cm"),
        (3, None, "cm"),
        (4, None, None),
        (5, "tp", "Hz"),
        (6, "wind_speed", "knots"),
        (7, "quality_flag", None),
    ]
    assert (result.record.period_kind, result.record.period_kinds) == ("tp", ["tp"])
    assert (result.peaks[0].period, result.peaks[0].wind_speed) == (8, 9.26)


@pytest.mark.parametrize(
    ("name", "unit"),
    [("SignificantWaveHeightCM", "cm"), ("HsFt", "ft"), ("WaveHeightInFeet", "ft"), ("Hm0cm", "cm")],
)
def test_a_unit_joined_to_the_name(name, unit):
    assert_same_record(table(f"time,{name}", f"{ISO},{{{unit}}}"), within=1e-9)


def test_the_total_sea_is_the_one_whose_energy_is_the_sum():
    lines = [f"{row.time},{0.6 * row.height:.2f},{row.height},{0.8 * row.height:.2f}" for row in ROWS]
    assert_same_record("\n".join(["time,Hs1 (Hs),Hs0 (Hs),Hs2 (Hs)", *lines, ""]))


def test_t_is_a_period_only_if_it_rises_with_the_height():
    def period(slope):
        lines = [f"{9 + slope * row.height:.2f},{row.height}" for row in ROWS[30:60]]
        return read("\n".join(["T,Hs", *lines, ""]), years=10).peaks[0].period

    assert (period(1), period(-1)) == (pytest.approx(9 + ROWS[30].height), None)


CDIP = """\
<pre>YEAR MO DY HR MN   Hs   Tp   Dp    Depth   Ta    Pres   Wspd Wdir Temp   Temp   Temp   Temp
      UTC           m   sec  deg     m     sec    mB     m/s  deg Air(C) Sfc(C) Mid(C) Bot(C)"""


@pytest.mark.parametrize("head", [CDIP, CDIP.removeprefix("<pre>")], ids=["web page", "text"])
@pytest.mark.parametrize("temperature", ["", "11.0"])
def test_fixed_width_text_with_blank_columns(head, temperature):
    text = table(head, "{t:%Y %m %d %H %M} {h:5.2f}  9.09 322           6.35" + f"{temperature:>31}".rstrip())
    text = text.replace("6.50  9.09 322", "6.50       322")
    result = assert_same_record(text)
    assert [(peak.period, peak.direction) for peak in result.peaks[:2]] == [(9.09, 322), (None, 322)]
    assert record_of(text.encode()).series.periods_by_kind["tm01"][5] == pytest.approx(6.35)


def test_a_long_table_whose_unit_changes_from_row_to_row():
    head, period = "time,parameter,value,unit", f"\n{ISO},Tp,{{p}},s"
    text = table(head, ISO + ",Hm0,{h},m" + period, ROWS[:99]) + table(
        "", ISO + ",Hm0,{cm},cm" + period, ROWS[99:]
    )
    assert assert_same_record(text, within=1e-9).peaks[-1].period == 7.5


def waves(**names):
    return [{names["time"]: f"{row.time.isoformat()}Z", names["height"]: row.height} for row in ROWS]


TIMES, HEIGHTS = [row.time.isoformat() for row in ROWS], [row.height for row in ROWS]
PAIRS = list(zip(TIMES, HEIGHTS, strict=True))
DOCUMENTS = {
    "Spotter": {
        "data": {
            "spotterId": "SPOT-1",
            "waves": waves(time="timestamp", height="significantWaveHeight"),
            "wind": waves(time="timestamp", height="speed"),
            "frequencyData": [{"timestamp": TIMES[0], "frequency": [0.1, 0.2], "varianceDensity": [1, 2]}],
        }
    },
    "ERDDAP": {
        "table": {
            "columnNames": ["time", "hs"],
            "columnTypes": ["String", "float"],
            "columnUnits": ["UTC", "cm"],
            "rows": [[time, round(100 * height)] for time, height in PAIRS],
        }
    },
    "Open-Meteo": {
        "latitude": 54,
        "hourly_units": {"wave_height": "m"},
        "hourly": {"time": TIMES, "wave_height": HEIGHTS},
    },
    "Candhis": {"success": True, "entete": ["Date", "H1/3 (m)"], "results": [[t, str(h)] for t, h in PAIRS]},
    "GeoJSON": {
        "features": [
            {"geometry": {"type": "Point", "coordinates": [7, 54]}, "properties": {"time": t, "hs": h}}
            for t, h in PAIRS
        ]
    },
    "named values": [
        {"time": t, "data": [{"name": "Hm0", "value": h, "unit": "m"}, {"name": "Tp", "value": 8}]}
        for t, h in PAIRS
    ],
    "xarray": {
        "coords": {"time": {"dims": ["time"], "data": TIMES}},
        "data_vars": {"hs": {"dims": ["time"], "attrs": {"units": "m"}, "data": HEIGHTS}},
    },
}


@pytest.mark.parametrize("name", DOCUMENTS)
def test_nested_json(name, tmp_path):
    (tmp_path / "upload").write_text(json.dumps(DOCUMENTS[name]))
    assert_same_record(json_as_text(tmp_path / "upload"))


def test_an_archive_that_also_holds_tides_and_terms():
    members = {
        "data/waves/2000.txt": LAYOUTS["Channel Coastal Observatory"].text("\t"),
        "data/tide/tides.txt": table("Date/Time (GMT)\tHeight (m)", ISO + "\t{p}"),
        "data/met/wind.txt": table("Date/Time (GMT)\tWind speed (m/s)\tGust (m/s)", ISO + "\t{p}\t{p}"),
        "conditions.txt": "Use of these data is subject to the licence of 2019.",
        "metadata/waves.xml": "<metadata/>",
    }
    skipped = warned(assert_same_record(zipped(members), warnings=["members_skipped"]))["members_skipped"]
    assert all(name in skipped for name in ("tides.txt", "wind.txt", "conditions.txt"))


def test_a_wave_record_in_an_archive_that_cannot_be_read_is_not_skipped():
    assert (
        refused(zipped({"1999.csv": table(), "2001.csv": table(row="soon,{h}")})).code == "unreadable_times"
    )
