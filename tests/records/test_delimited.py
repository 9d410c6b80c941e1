"""One record, saved as delimited text in many ways, gives the same peaks."""

import codecs

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.records.support import ROWS, assert_same_record, dropped, refused, table, with_line
from waverisk.records.text import decoding as text_module

ISO = "{t:%Y-%m-%d %H:%M}"
CLEAN = table()
WIDE = table("time,Tz,Hs,note", ISO + ",{p},{h},ok")
HEADER, BODY = CLEAN.split("\n", 1)

LAYOUTS = {
    "clean": CLEAN,
    "semicolons": CLEAN.replace(",", ";"),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", " | "),
    "spaces, one name for date and time": CLEAN.replace(",", " "),
    "spaces, a name each": table("date time hs", ISO + " {h}"),
    "aligned": table("Date and time       Wave height (m)    Period (s)", ISO + "    {h:8.2f}   {p:8.1f}"),
    "padded": CLEAN.replace(",", " ,  "),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "decimal commas, tabs": CLEAN.replace(",", "\t").replace(".", ","),
    "decimal commas, spaces": table("time hs tz", "{t:%Y-%m-%dT%H:%M} {h} {p}").replace(".", ","),
    "decimal commas, quoted": table(row=ISO + ',"{h}"').replace(".", ","),
    "all quoted": table('"time","hs"', f'"{ISO}","{{h}}"'),
    "exponents": table(row=ISO + ",{h:.4E}"),
    "all the digits of a float": table(row=ISO + ",{h:.17g}"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "CR CR LF": CLEAN.replace("\n", "\r\r\n"),
    "no last line end": CLEAN.rstrip(),
    "DOS end of file": CLEAN + "\x1a",
    "blank rows": CLEAN.replace("\n", "\n\n"),
    "rows of separators": "," + "\n" + CLEAN.replace("00:00,", "00:00, ") + ",\n,\n",
    "rows of spaces": with_line(CLEAN, 9, "   ") + " \t\n",
    "trailing separators": CLEAN.replace("\n", ",,\n"),
    "leading empty column": table(",time,hs", "," + ISO + ",{h}"),
    "row numbers": "".join(f"{n or ''},{line}\n" for n, line in enumerate(CLEAN.splitlines())),
    "upper case": CLEAN.upper(),
    "declared separator": "sep=;\n" + CLEAN.replace(",", ";"),
    "titles": "Harbour study, 2021\nStation,44007\nDepth,23.5\n\n" + CLEAN,
    "comments": f"# made 2021-03-04\n% by a script\n{HEADER}\n# checked\n"
    + with_line(BODY, 50, "# serviced"),
    "header in a comment": "# " + CLEAN,
    "units row": f"{HEADER}\nUTC,m\n{BODY}",
    "units row in brackets": f"{HEADER}\n[-],[m]\n{BODY}",
    "footer": CLEAN + "\nSource: harbour office\nMaximum,6.5\n",
    "repeated header": with_line(CLEAN, 100, HEADER),
    "no header": BODY,
    "separator in a note": WIDE.replace("ok", '"ok, really"'),
    "line end in a note": WIDE.replace("ok", '"two\nlines"', 3),
    "stray quote": WIDE.replace("ok", '5" rain', 2),
    "newest first": table(rows=ROWS[::-1]),
    "shuffled": table(rows=ROWS[::2] + ROWS[1::2]),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_layouts(name):
    assert_same_record(LAYOUTS[name])


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp1250", "cp850"],
)
def test_encodings(encoding):
    text = table("Büsum, Süd\nDatum;Signifikante Wellenhöhe (m);Richtung (°)", "{t:%d.%m.%Y %H:%M};{h};{d}")
    assert_same_record(text.replace("\n", "\r\n").encode(encoding))


def test_a_byte_order_mark_in_the_middle_of_joined_files():
    parts = table(rows=ROWS[:100]), table(rows=ROWS[100:])
    assert_same_record(b"".join(codecs.BOM_UTF8 + part.encode() for part in parts))


@given(
    separator=st.sampled_from([";", "\t", "; ", ","]),
    comma=st.booleans(),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    clock=st.sampled_from([ISO, "{t:%d/%m/%Y %H:%M}", "{t:%m/%d/%y %I:%M %p}", "{t:%Y%m%d%H}"]),
    title=st.sampled_from(["", "Buoy 7\n\n", "# Hs and Tz, 1999\n"]),
    order=st.permutations([("Time", None), ("Hs", "{h}"), ("Hmax", "{ft:.1f}"), ("Tz", "{p}")]),
    block=st.integers(4000, 9000),
)
def test_any_mix_of_habits_and_any_block_size(
    separator, comma, line_end, encoding, clock, title, order, block
):
    row = separator.join(cell or clock for _, cell in order)
    text = table(title + separator.join(name for name, _ in order), row)
    text = text.replace(".", ",") if comma and separator != "," else text
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(text_module, "BLOCK_BYTES", block)
        assert_same_record(text.replace("\n", line_end).encode(encoding))


def test_line_numbers_count_every_line_of_the_file():
    text = "Title\n\n" + WIDE.replace("ok", '"two\nlines"', 1)
    result = assert_same_record(with_line(text, 20, "1999-12-11 01:00,7.5,,ok"))
    assert dropped(result) == {"missing_height": (1, [20])}


def test_a_row_between_spaces_that_lacks_a_cell_is_not_read_from_the_next_column():
    text = table("time hs tz", "{t:%Y-%m-%dT%H:%M} {h} {p}")
    result = assert_same_record(with_line(text, 5, "1999-12-10T07:00  7.5"), warnings=["wrong_cell_count"])
    assert dropped(result) == {"wrong_cell_count": (1, [5])}


@pytest.mark.parametrize(
    ("content", "code", "words"),
    [
        (b"", "empty_record", "empty"),
        (b"\n \n", "empty_record", "empty"),
        ("time,hs\n", "empty_record", "no rows"),
        (bytes(range(256)) * 9, "unknown_format", "binary"),
        (b"%PDF-1.7 ...", "unknown_format", "PDF"),
        ("<html><body>Not found</body></html>", "unknown_format", "web page"),
        (CLEAN[:-9], "damaged_file", "truncated"),
        (CLEAN.replace(".", ","), "wrong_cell_count", "semicolons"),
        (CLEAN + table("time,tz,hs", ISO + ",{p},{h}"), "header_changes", "Line 322"),
        ("1," * 40_000, "unknown_format", "longer than"),
        (("1," * 1600 + "1\n") * 3, "record_too_large", "1500 columns"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 20 else "",
)
def test_refusals_name_the_file_and_the_cause(content, code, words):
    error = refused(content)
    assert (error.code, str(error)[:6]) == (code, "file1:")
    assert words in str(error)
