"""NDBC's layouts, archives, workbooks and JSON."""

import bz2
import gzip
import io
import json
import tarfile

import openpyxl
import pytest

from tests.records.support import ROWS, assert_same_record, dropped, refused, table, zipped

NAMES = "WD   WSPD GST  WVHT  DPD   APD  MWD  BAR    ATMP  WTMP  DEWP  VIS"
MODERN = (
    "#YY  MM DD hh mm WDIR WSPD GST  WVHT   DPD   APD MWD   PRES  ATMP  WTMP  DEWP  VIS {}TIDE\n"
    "#yr  mo dy hr mn degT m/s  m/s     m   sec   sec degT   hPa  degC  degC  degC  nmi {}  ft"
)
CELLS = " 120 14.2 17.0 {h:5.2f} 11.11 {p:5.2f} {d:3} 1013.2  12.1  14.0 999.0 99.0"
NDBC = {
    "to 1998": table(f"YY MM DD hh {NAMES}", "{t:%y %m %d %H}" + CELLS),
    "1999": table(f"YYYY MM DD hh {NAMES}", "{t:%Y %m %d %H}" + CELLS),
    "2000, with a tide from midway": table(
        f"YYYY MM DD hh {NAMES} TIDE", "{t:%Y %m %d %H}" + CELLS, ROWS[:200]
    )
    + table("", "{t:%Y %m %d %H}" + CELLS + " 99.00", ROWS[200:]),
    "2005": table(f"YYYY MM DD hh mm {NAMES} TIDE", "{t:%Y %m %d %H %M}" + CELLS + " 99.00"),
    "from 2007": table(MODERN.format("", ""), "{t:%Y %m %d %H %M}" + CELLS + " 99.00"),
    "realtime": table(MODERN.format("PTDY ", "hPa "), "{t:%Y %m %d %H %M}" + CELLS + " MM MM", ROWS[::-1]),
    "realtime wave summary": table(
        "#YY  MM DD hh mm WVHT  SwH  SwP  WWH  WWP SwD WWD  STEEPNESS  APD MWD\n"
        "#yr  mo dy hr mn    m    m  sec    m  sec  -  degT     -      sec degT",
        "{t:%Y %m %d %H %M} {h} 0.9 12.1 0.4 4.0 WNW N AVERAGE {p} {d}",
    ),
}
HALVES = table(rows=ROWS[:200]).encode(), table(rows=ROWS[150:]).encode()
TIMES, HEIGHTS = [row.time.isoformat() for row in ROWS], [row.height for row in ROWS]
PAIRS = [list(pair) for pair in zip(TIMES, HEIGHTS, strict=True)]
CELL_ROWS = [("Time", "Hs (m)"), *((row.time, row.height) for row in ROWS)]


@pytest.mark.parametrize("layout", NDBC)
def test_ndbc_layouts(layout):
    peak = assert_same_record(NDBC[layout]).peaks[0]
    assert (peak.period, peak.direction) == (7.5, 99)


def test_all_ndbc_layouts_at_once():
    assert dropped(assert_same_record(*NDBC.values()))["repeated_time"][0] == 6 * len(ROWS)


def tarred(members):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w:gz") as bundle:
        for name, content in members.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(content)
            bundle.addfile(entry, io.BytesIO(content))
    return buffer.getvalue()


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress])
def test_compressed_files(compress):
    assert_same_record(*map(compress, HALVES))


@pytest.mark.parametrize("pack", [zipped, tarred])
def test_archives_with_their_usual_litter(pack):
    litter = {"__MACOSX/._a.csv": b"\0\5", "data/.DS_Store": b"\0\1", "README.txt": b"Two files."}
    result = assert_same_record(
        pack({"data/a.csv": HALVES[0], "b.csv.gz": gzip.compress(HALVES[1]), **litter})
    )
    assert [t.name for t in result.record.tables] == ["file1/data/a.csv", "file1/b.csv.gz"]


@pytest.mark.parametrize("content", [gzip.compress(HALVES[0]), zipped({"a": HALVES[0]})], ids=["gzip", "zip"])
def test_a_truncated_archive(content):
    assert refused(content[:-40]).code == "damaged_file"


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def test_a_workbook_with_date_cells_a_title_and_other_sheets():
    rows = [(), (None, "Harbour study"), *((None, *row) for row in CELL_ROWS), (None, ROWS[0].time, "#N/A")]
    result = assert_same_record(workbook(Notes=[("Depth", 20)], Waves=rows))
    assert (result.record.tables[0].name, dropped(result)) == ("file1/Waves", {"missing_height": (1, [324])})


def test_a_workbook_with_cells_for_date_and_time_and_numbers_as_text():
    rows = [(row.time.date(), row.time.time(), str(row.height).replace(".", ",")) for row in ROWS]
    assert_same_record(workbook(Waves=[("Date", "Time", "Hs"), *rows]))


def test_several_sheets_with_waves_need_the_option():
    book = workbook(Old=CELL_ROWS[:100], New=CELL_ROWS[:1] + CELL_ROWS[100:])
    assert refused(book).pointer == "/sheet"
    assert_same_record(book, sheet="*")


def test_a_small_workbook_that_claims_a_billion_cells_costs_one_refusal():
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1000000"] = 1
    book.save(buffer := io.BytesIO())
    assert refused(buffer.getvalue()).code == "record_too_large"


def test_the_shapes_of_json():
    documents = [
        {"time": TIMES, "hs": HEIGHTS},
        [{"time": time, "hs": height} for time, height in PAIRS],
        {"columns": ["time", "hs"], "data": PAIRS},
        PAIRS,
        dict(PAIRS),
        {"hs": dict(PAIRS)},
        {"time": dict(enumerate(TIMES)), "hs": dict(enumerate(HEIGHTS))},
        {"times": TIMES, "values": [round(100 * height) for height in HEIGHTS], "units": "cm"},
        {"hourly_units": {"wave_height": "m"}, "hourly": {"time": TIMES, "wave_height": HEIGHTS}},
    ]
    lines = "\n".join(json.dumps({"time": time, "hs": height}) for time, height in PAIRS)
    result = assert_same_record(*map(json.dumps, documents), lines, json.dumps(documents[0]).encode("utf-16"))
    assert dropped(result).keys() == {"repeated_time"}
    assert [t.rows for t in result.record.tables] == [len(ROWS)] * (len(documents) + 2)


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (json.dumps(PAIRS)[:-30], "damaged_file"),
        (json.dumps({"time": TIMES, "hs": HEIGHTS[1:]}), "wrong_cell_count"),
        ('{"error": "no such station"}', "unknown_format"),
    ],
    ids=["truncated", "uneven", "no series"],
)
def test_bad_json(text, code):
    assert refused(text).code == code
