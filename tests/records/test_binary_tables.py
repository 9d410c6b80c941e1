"""Parquet and dfs0, and what holds for every binary format."""

import io
import re
import sys
import tomllib
from datetime import UTC, timedelta
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

from tests.records.binary_files import DATENUMS, PERIODS, TIMES, dfs0, each_format, mat, optional, parquet
from tests.records.support import HEIGHTS, assert_same_record, dropped, read, refused, table, zipped
from tests.support import ROOT
from waverisk.records.formats import fields
from waverisk.records.formats.uploads import UploadedFile
from waverisk.records.gauges.producers import GaugeChoices
from waverisk.records.gauges.reading import read_gauge

FORMATS = list(each_format(None))


@pytest.mark.parametrize("name", FORMATS)
def test_the_isolated_reader_reads_a_file_and_refuses_half_of_it(name, tmp_path):
    content = each_format(tmp_path)[name]()
    assert name.startswith(
        assert_same_record(zipped({"a.txt": content}), within=1e-5).record.tables[0].format
    )
    assert refused(content[: len(content) // 2 + 1]).code == "damaged_file"


@pytest.mark.parametrize("name", FORMATS)
def test_rows_are_counted(name, tmp_path, in_process, monkeypatch):
    content = each_format(tmp_path)[name]()
    monkeypatch.setattr(fields, "MAX_ROWS", 319)
    assert refused(content).code == "record_too_large"
    monkeypatch.setattr(fields, "MAX_ROWS", 320)
    monkeypatch.setattr("waverisk.records.formats.uploads.MAX_ROWS", 500)
    assert refused(content, content).code == "record_too_large"


@pytest.mark.parametrize(
    ("start", "module"),
    [(b"PAR1\x15\x04", "pyarrow"), (b"GRIB\0\0\0\2", "eccodes"), (b"DHI_DFS_", "mikecore.DfsFileFactory")],
)
def test_without_the_extra_the_refusal_names_one_that_installs_it(start, module, in_process, monkeypatch):
    monkeypatch.setitem(sys.modules, module, None)
    extra = re.search(r'pip install "\.\[(\w+)\]"', str(refused(start)))[1]
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert project["optional-dependencies"][extra][0].startswith(module.partition(".")[0])


@pytest.mark.parametrize("name", ["MATLAB", "Parquet", "MIKE dfs0"])
def test_a_gauge_beside_waves(name, tmp_path, in_process):
    levels = np.round(0.9 * np.cos(2 * np.pi * 3 * np.arange(320) / 12.42), 3)
    waves, tide = {"time": DATENUMS, "hs": HEIGHTS}, {"time": DATENUMS, "level": 100 * levels, "units": "cm"}
    items = [("A", "SignificantWaveHeight", "meter", HEIGHTS), ("B", "WaterLevel", "feet", levels / 0.3048)]
    content = {
        "MATLAB": lambda: mat({"waves": waves, "tide": tide}),
        "Parquet": lambda: parquet(
            {"time": TIMES, "hs": HEIGHTS, "level": levels}, {"level": {"units": "m"}}
        ),
        "MIKE dfs0": lambda: dfs0(tmp_path, items),
    }[name]()
    assert read_gauge([UploadedFile("site", content)], GaugeChoices()).levels == pytest.approx(
        levels, abs=1e-6
    )
    assert_same_record(content)


@pytest.mark.parametrize("title", ["GRIB extract", "PAR1", "MATLAB output"])
def test_text_may_start_with_the_name_of_a_format(title):
    assert_same_record(f"{title}\n{table()}")


@pytest.mark.usefixtures("in_process")
class TestParquet:
    @pytest.mark.parametrize("zone", [None, "UTC", "Australia/Sydney", "-03:30"])
    def test_times_of_any_zone_in_the_index_of_a_frame(self, zone):
        optional("pyarrow", "parquet")
        index = pd.DatetimeIndex(TIMES, tz=UTC).tz_convert(zone)
        buffer = io.BytesIO()
        pd.DataFrame({"Hs": HEIGHTS.astype(np.float32)}, index).to_parquet(buffer)
        assert_same_record(buffer.getvalue())

    def test_many_batches_and_every_type(self, monkeypatch):
        monkeypatch.setattr("waverisk.records.formats.parquet.BATCH_CELLS", 700)
        columns = {
            "time": TIMES,
            "station": optional("pyarrow", "parquet").array(["North\tbuoy"] * 320).dictionary_encode(),
            "waves": [{"hs": Decimal(f"{height:.2f}")} for height in HEIGHTS],
            "tp": [timedelta(seconds=7.5)] * 320,
            "spectrum": [[1.0, 2.0]] * 320,
            "raw": [b"\xff\0"] * 320,
            "checked": [True, None] * 160,
        }
        result = assert_same_record(parquet(columns, row_group_size=70))
        assert {peak.period for peak in result.peaks} == {7.5}

    def test_units_and_long_names_of_columns(self):
        metadata = {"a": {"units": "cm", "long_name": "Significant wave height"}}
        assert_same_record(parquet({"time": TIMES, "b": PERIODS, "a": 100 * HEIGHTS}, metadata), within=1e-9)

    @pytest.mark.parametrize("attrs", [{"units": {"hs": "ft"}}, {"hs": {"units": "ft"}}, {"units": "ft"}])
    def test_units_among_the_attributes_of_a_frame(self, attrs):
        optional("pyarrow", "parquet")
        frame, buffer = pd.DataFrame({"time": TIMES, "hs": HEIGHTS / 0.3048}), io.BytesIO()
        frame.attrs = attrs
        frame.to_parquet(buffer, index=True)
        assert_same_record(buffer.getvalue(), within=1e-9)

    def test_nulls_are_accounted_for(self):
        content = parquet({"time": [*TIMES[:-1], None], "hs": [None, *HEIGHTS[1:]]})
        assert {reason: count for reason, (count, _) in dropped(read(content)).items()} == {
            "missing_height": 1,
            "unreadable_time": 1,
        }


@pytest.mark.usefixtures("in_process")
class TestDfs0:
    @pytest.mark.parametrize("hours", [None, 3.0 * np.arange(320)])
    @pytest.mark.parametrize("offset", [0.0, 6.0])
    def test_types_units_and_time_axes(self, tmp_path, hours, offset):
        items = [
            ("Item 1", "SignificantWaveHeight", "feet", HEIGHTS / 0.3048),
            ("Item 2", "MeanWaveDirection", "radian", np.full(320, 1.25 * np.pi)),
            ("Item 3", "WindSpeed", "milePerHour", np.full(320, 20.0)),
        ]
        result = assert_same_record(dfs0(tmp_path, items, hours=hours, offset=offset), within=1e-5)
        assert [peak.direction for peak in result.peaks] == pytest.approx([225] * 4)
        assert [column.unit for column in result.record.tables[0].columns[1:]] == ["ft", "radians", "mph"]

    def test_the_delete_value_is_missing(self, tmp_path):
        content = dfs0(tmp_path, [("Hm0", "WaveHeight", "meter", np.r_[np.nan, HEIGHTS[1:]])])
        assert dropped(read(content)) == {"missing_height": (1, [2])}

    @pytest.mark.parametrize("choice", [{"column": "P2: Sign. Wave Height"}, {"station": "p2"}])
    def test_one_point_of_a_model_with_its_total_sea_and_its_own_period(self, tmp_path, choice):
        kinds = [
            ("Sign. Wave Height, S", "SignificantWaveHeight", "meter", HEIGHTS / 2),
            ("Peak Wave Period, W", "WavePeriod", "sec", PERIODS / 2),
            ("Sign. Wave Height", "SignificantWaveHeight", "meter", HEIGHTS),
            ("Peak Wave Period", "WavePeriod", "sec", PERIODS),
        ]
        items = [(f"P{n}: {name}", *eum, (3 - n) * values) for name, *eum, values in kinds for n in (1, 2)]
        content = dfs0(tmp_path, items)
        assert "P1: Sign. Wave Height; P2: Sign. Wave Height." in str(refused(content))
        assert {peak.period for peak in assert_same_record(content, **choice).peaks} == {7.5}

    def test_lines_and_relative_times_are_refused(self, tmp_path):
        item = ("Hm0", "WaveHeight", "meter")
        assert "one point" in str(refused(dfs0(tmp_path, [(*item, np.ones((9, 3)))])))
        assert refused(dfs0(tmp_path, [(*item, HEIGHTS)], calendar=False)).code == "unreadable_times"
