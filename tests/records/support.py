"""A small record whose storms are known by construction, and ways to write and read it."""

import io
import zipfile
from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np
import pytest

from waverisk.calculations.inputs.record_options import PeakOptions
from waverisk.calculations.records.peaks import find_peaks
from waverisk.engine.errors import InputError
from waverisk.records.formats.uploads import UploadedFile

START = datetime(1999, 12, 10)
THRESHOLD = 3.0
STORMS = {
    datetime(1999, 12, 15, 0): 4.25,
    datetime(1999, 12, 26, 12): 6.5,
    datetime(2000, 1, 3, 21): 3.75,
    datetime(2000, 1, 14, 3): 5.02,
}


@dataclass(frozen=True)
class Row:
    time: datetime
    height: float
    period: float = 7.5
    direction: int = 99  # real, though a height of 99 is not


def _height(time, step):
    storms = [peak - 0.1 * abs(time - at) / timedelta(hours=1) for at, peak in STORMS.items()]
    return round(max(1 + 0.13 * (step % 5), *storms), 2)


ROWS = [Row(time := START + timedelta(hours=3 * step), _height(time, step)) for step in range(320)]
YEARS = 319 * 3 / 8766
HEIGHTS = np.array([row.height for row in ROWS])
HOURS = np.array([(row.time - datetime(1900, 1, 1)) / timedelta(hours=1) for row in ROWS])
TIME = (("time",), HOURS, "i4", {"units": "hours since 1900-01-01 00:00:00.0"})


def table(header="time,hs", row="{t:%Y-%m-%d %H:%M},{h}", rows=ROWS):
    """`row` is a format with the time t, the height h in metres, cm or ft, the period p and direction d."""
    lines = [
        row.format(
            t=r.time, h=r.height, cm=round(100 * r.height), ft=r.height / 0.3048, p=r.period, d=r.direction
        )
        for r in rows
    ]
    return "\n".join([header] * bool(header) + lines) + "\n"


def series(heights, start=START, hours=1):
    """A height of None leaves its row out."""
    times = (start + timedelta(hours=hours * step) for step in range(len(heights)))
    return table(rows=[Row(t, h) for t, h in zip(times, heights, strict=True) if h is not None])


def calm(count):
    return [1 + step % 3 / 10 for step in range(count)]


def with_line(text, number, line):
    """The line is put in so that it has this number, from 1."""
    lines = text.splitlines()
    return "\n".join([*lines[: number - 1], line, *lines[number - 1 :]]) + "\n"


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def read(*contents, **options):
    files = [
        UploadedFile(f"file{n}", content.encode() if isinstance(content, str) else content)
        for n, content in enumerate(contents, 1)
    ]
    return find_peaks(files, PeakOptions(**options))


def refused(*contents, **options):
    with pytest.raises(InputError) as caught:
        read(*contents, **options)
    return caught.value


def warned(result):
    """The warnings by code, without the one that any record shorter than a year gets."""
    return {w.code: w.message for w in result.warnings if w.code != "short_record"}


def dropped(result):
    return {rows.reason: (rows.count, [at.line for at in rows.first]) for rows in result.record.dropped}


def assert_same_record(*contents, within=0, warnings=(), **options):
    result = read(*contents, threshold=THRESHOLD, **options)
    record = result.record
    assert [peak.time for peak in result.peaks] == [f"{time.isoformat()}Z" for time in STORMS]
    assert result.sample.values == pytest.approx(list(STORMS.values()), abs=within, rel=0)
    assert (record.valid, record.observed_years) == (len(ROWS), pytest.approx(YEARS))
    assert record.mean == pytest.approx(sum(row.height for row in ROWS) / len(ROWS), abs=within + 1e-12)
    assert record.rows == record.valid + sum(rows.count for rows in record.dropped)
    assert set(warned(result)) == set(warnings)
    return result
