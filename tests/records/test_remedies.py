"""A refusal lists the columns that it saw, and the option that it names settles the matter."""

import json

import pytest

from tests.records.producer_layouts import ISO
from tests.records.support import HEIGHTS, ROWS, TIME, read, refused, table, zipped

pytestmark = pytest.mark.usefixtures("in_process")

LONG = "time,parameter,value", f"{ISO},AAA,{{h}}\n{ISO},BBB,{{p}}"
REMEDIES = {
    "no height": (table("time,a,b", ISO + ",{p},{h}"), "a, b", {"column": "b"}),
    "no header": (table("", ISO + ",{p},{h}"), "column 2", {"column": "3"}),
    "two heights": (table("time,Hs north,Hs south", ISO + ",{p},{h}"), "Hs north", {"column": "Hs south"}),
    "swell alone": (table("time,Hs swell,Tp", ISO + ",{h},{p}"), "Hs swell, Tp", {"column": "Hs swell"}),
    "an unknown language": (table("time,ύψος,περίοδος", ISO + ",{h},{p}"), "ύψος", {"column": "ύψος"}),
    "an unknown quantity": (table(*LONG), "AAA, BBB", {"column": "AAA"}),
    "in an archive": (
        zipped({"a.csv": table("time,a,b", ISO + ",{p},{h}"), "b.txt": "Hi"}),
        "a, b",
        {"column": "b"},
    ),
    "centimetres": (table(row=ISO + ",{cm}"), "time, hs", {"units": "cm"}),
    "two units": (table("time,Hs (m or cm)"), "time, Hs", {"units": "m"}),
    "a time of its own": (
        table("time,when,hs", "x,{t:%Y%m%d%H},{h}"),
        "time, when",
        {"time_columns": "when"},
    ),
    "no time": (table("time,hs", "x,{h}"), "time, hs", {"time_columns": "none", "years": 1}),
    "a list": (table("hs,tp", "{h},{p}"), "hs, tp", {"years": 1}),
    "the order of dates": (
        table(row="{t:%m/%d/%Y %H:%M},{h}", rows=ROWS[176:250]),
        "time, hs",
        {"date_order": "month_first"},
    ),
    "stations": (table("site,time,hs", f"A,{ISO},{{h}}\nB,{ISO},{{p}}"), "'A', 'B'", {"station": "A"}),
    "all flagged": (table("time,VHM0,VHM0_QC", ISO + ",{h},4"), "VHM0_QC", {"good_flags": "4"}),
    "JSON": (
        json.dumps([{"time": str(r.time), "a": 1, "b": r.height} for r in ROWS]),
        "a, b",
        {"column": "b"},
    ),
    "JSON with several series": (
        json.dumps(
            {
                "one": [{"time": str(r.time), "a": 1} for r in ROWS],
                "two": [{"time": str(r.time), "b": r.height} for r in ROWS],
            }
        ),
        "time, b",
        {"column": "b"},
    ),
}


@pytest.mark.parametrize("name", REMEDIES)
def test_following_the_remedy(name):
    content, seen, options = REMEDIES[name]
    error, option = refused(content), next(iter(options))
    assert (error.pointer, option in str(error), seen in str(error)) == (f"/{option}", True, True)
    assert read(content, **options).record.maximum == (3.75 if name == "the order of dates" else 6.5)


def test_following_the_remedy_in_netcdf(netcdf):
    path = netcdf(time=TIME, a=(("time",), HEIGHTS + 1, "f8", {}), b=(("time",), HEIGHTS, "f8", {}))
    assert "time, a, b" in str(refused(path))
    assert read(path, column="b").record.maximum == 6.5
