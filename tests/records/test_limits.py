import gzip
import io
import signal
import sys
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.records.support import ROWS, read, refused, table, zipped
from tests.records.unruly_readers import die_of, hold, spin
from waverisk.engine.errors import InputError
from waverisk.records import limits
from waverisk.records.formats import isolated
from waverisk.records.formats import uploads as files
from waverisk.records.formats.isolated import Isolation

TEXT = table().encode()


def test_eighty_years_of_ten_minute_ndbc_rows_are_inside_the_limits():
    rows = 80 * 8766 * 6
    assert rows < limits.MAX_ROWS
    assert 90 * rows < min(limits.MAX_UPLOAD_BYTES, limits.MAX_UNPACKED_BYTES)


@pytest.mark.parametrize(
    ("limit", "value", "contents", "words"),
    [
        ("MAX_ROWS", 500, [TEXT, TEXT], "500 rows"),
        ("MAX_ROWS", 500, [TEXT + b"\n" * 1000], "1,000 lines"),
        ("MAX_UPLOAD_BYTES", 10_000, [TEXT, TEXT], "10,000 bytes"),
        ("MAX_FILES", 2, [zipped(dict.fromkeys("abc", TEXT))], "2 files"),
        ("MAX_READING_SECONDS", -1, [TEXT], "takes more"),
    ],
    ids=["rows", "lines", "bytes", "files", "time"],
)
def test_limits_count_over_all_files(monkeypatch, limit, value, contents, words):
    monkeypatch.setattr(files, limit, value)
    error = refused(*contents)
    assert (error.code, words in str(error)) == ("record_too_large", True)


def test_what_unpacks_past_the_limit_is_refused_without_being_held(monkeypatch):
    monkeypatch.setattr(files, "MAX_UNPACKED_BYTES", 40_000_000)
    packed = gzip.compress(b"1.5\n" * 250_000) * 5000
    tracemalloc.start()
    try:
        assert "unpacked bytes" in str(refused(packed))
        assert tracemalloc.get_traced_memory()[1] < 15_000_000
    finally:
        tracemalloc.stop()


def test_archives_nest_only_so_deep():
    assert "nested" in str(refused(gzip.compress(gzip.compress(zipped({"a": gzip.compress(TEXT)})))))


def test_a_span_of_too_many_years_names_its_ends():
    assert "line 322" in str(refused(TEXT + b"99999-01-01 00:00,1.0\n"))


SEEDS = [
    table(rows=ROWS[:30]),
    table("YY MM DD hh WVHT MWD", "{t:%y %m %d %H} {h} {d}", ROWS[:30]),
    table(
        'Title\n"Date";"Time";"Hs (cm)";Tz;hs_qc;station\n;;cm;s;;',
        "{t:%d.%m.%y;%I:%M %p};{cm};{p};1;A",
        ROWS[20:50],
    ),
    "year,hs\n1990,4.1\n1991,5.2\n1993,6.3\n",
    "4,1\n5,2\n6,3\n",
]
SCRAPS = st.sampled_from([*'\n\r\t ,;"#-.:/0e\0', "99999", "1e999", "nan", "é", "\ufeff", "٣", "²", "Hs", ""])


@settings(max_examples=300)
@given(st.sampled_from(SEEDS), st.lists(st.tuples(st.floats(0, 1), st.integers(0, 12), SCRAPS), max_size=5))
def test_a_mangled_file_is_refused_or_accounted_for(text, edits):
    for share, length, scrap in edits:
        at = int(share**3 * len(text))
        text = text[:at] + scrap + text[at + length :]
    try:
        result = read(text, years=10)
    except InputError as error:
        result = error
    if isinstance(result, InputError):
        assert result.pointer
    else:
        assert result.record.rows == result.record.valid + sum(rows.count for rows in result.record.dropped)
        assert type(result).model_validate_json(result.model_dump_json()) == result


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's limits")
@pytest.mark.parametrize(("name", "words"), [("SIGXCPU", "takes more"), ("SIGSEGV", "damaged")])
def test_a_reader_that_dies_costs_one_refusal(name, words):
    with Isolation() as isolation, pytest.raises(InputError, match=words):
        isolation.run(die_of, io.BytesIO(), getattr(signal, name))


def test_memory_is_limited_where_the_kernel_does_not_do_it(monkeypatch):
    monkeypatch.setattr(isolated, "KERNEL_LIMITS", False)
    monkeypatch.setattr(isolated, "MAX_READER_BYTES", 150_000_000)
    with Isolation() as isolation:
        assert isolation.run(hold, io.BytesIO(), 1000, 0.1) == 1000
        with pytest.raises(InputError, match="150 MB of memory"):
            isolation.run(hold, io.BytesIO(), 160_000_000, 30)


def test_time_is_limited_where_the_kernel_does_not_do_it(monkeypatch):
    monkeypatch.setattr(isolated, "KERNEL_LIMITS", False)
    monkeypatch.setattr(isolated, "MAX_READING_SECONDS", 0.3)
    with Isolation() as isolation, pytest.raises(InputError, match="takes more"):
        isolation.run(spin, io.BytesIO())


def test_a_long_table_has_a_limit_on_its_quantities():
    text = "time,parameter,value\n" + "".join(f"2000-01-01 00:00,p{n},1\n" for n in range(201))
    assert "200 quantities" in str(refused(text))


def test_endless_stations_and_flags_do_not_overflow():
    times = np.datetime64("2000-01-01T00:00") + np.arange(70_000)
    text = "time,hs,station,flag\n" + "".join(f"{t},1.{n % 7},s{n},f{n}\n" for n, t in enumerate(times))
    assert read(text).record.valid == 70_000


@pytest.mark.parametrize("depth", [20, 100_000])
def test_json_that_is_nested_too_deeply(in_process, depth):
    assert refused('{"a":' * depth + "[1, 2]" + "}" * depth).code in ("unknown_format", "damaged_file")
