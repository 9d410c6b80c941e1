import numpy as np
import pytest

from tests.records.support import HEIGHTS, TIME, table
from waverisk.records.formats.uploads import UploadedFile
from waverisk.records.reader_interface import Choices
from waverisk.records.reading import read_rows

ISO = "{t:%Y-%m-%d %H:%M}"


def rows_of(content, **choices):
    content = content.encode() if isinstance(content, str) else content
    return read_rows([UploadedFile("file", content)], Choices(**choices)).tables[0]


@pytest.mark.parametrize(
    ("header", "row", "choices"),
    [
        ("time,Hs,Hmax", ",{h},{h}", {}),
        ("time,Hs (m),Maximum wave height (cm)", ",{h},{cm}", {}),
        ("time,Hs (cm),H_max", ",{cm},{cm}", {}),
        ("time,VHM0,VZMX", ",{ft},{ft}", {"units": "ft"}),
        ("time,Hs (m),Hmax (m)", ",{cm},{cm}", {"units": "cm"}),
        ("time,Hs,THmax,Hs max,Hmax swell,Hauteur max", ",{h},9,9,9,{h}", {}),
    ],
)
def test_the_highest_wave_is_read_in_metres(header, row, choices):
    rows = rows_of(table(header, ISO + row), **choices)
    assert rows.others["maximum_height"] == pytest.approx(HEIGHTS, rel=1e-6)


@pytest.mark.parametrize("code", ["99.99", "-9999", "0", "", "9.99", "327.67"])
def test_a_missing_highest_wave_is_nan(code):
    assert np.isnan(rows_of(table("time,Hs,Hmax", ISO + ",{h}," + code)).others["maximum_height"]).all()


def test_the_highest_wave_of_a_long_table_and_of_netcdf(netcdf, in_process):
    long = rows_of(table("time,parameter,value,unit", f"{ISO},Hm0,{{h}},m\n{ISO},Hmax,{{cm}},cm"))
    assert long.others["maximum_height"][::2] == pytest.approx(HEIGHTS, rel=1e-6)
    path = netcdf(
        time=TIME,
        swh=(("time",), HEIGHTS, "f4", {"units": "m"}),
        hmax=(("time",), 180 * HEIGHTS, "f4", {"units": "cm"}),
    )
    assert rows_of(path.read_bytes()).others["maximum_height"] == pytest.approx(1.8 * HEIGHTS, rel=1e-6)
