"""Published records. The expected values come from a plain reading that is told each file's format."""

import itertools
from datetime import datetime, timedelta

import netCDF4
import numpy as np
import pytest

from tests.records.support import read, refused, warned


def ndbc(line, header):
    cells = dict(zip(header.lstrip("#").split(), line.split(), strict=False))
    year, *rest = map(int, line.split()[: 5 if "mm" in cells else 4])
    return datetime(year + 1900 * (year < 100), *rest), float(cells["WVHT"].replace("MM", "99"))


def hourly(column):
    return lambda line, _: (datetime(*map(int, line[:13].split("-"))), float(line.split(";")[column]))


def era5(line, header):
    cells = line.split(",")
    return datetime.fromisoformat(cells[0]), float(cells[header.split(",").index("swh")])


def mooloolaba(line, _):
    time, height = line.split(",")[:2]
    order = "%d/%m" if "/2019" in time else "%m/%d"
    return datetime.strptime(time, f"{order}/%Y %H:%M"), float(height)


def plain_reading(paths, parse):
    heights = {}
    for path in paths:
        lines = path.read_text().splitlines()
        header = next(line for line in lines if line.startswith("#YY") or not line.startswith("#"))
        for time, height in (parse(line, header) for line in lines if line[:1].isdigit()):
            if 0 <= height < 99:
                heights[time] = max(height, heights.get(time, 0))
    return sorted(heights.items())


@pytest.mark.parametrize(
    ("pattern", "parse", "threshold", "valid", "storms"),
    [
        ("ndbc/42040-*.txt", ndbc, 4, 160_702, 39),
        ("ndbc/46097-realtime.txt", ndbc, 2.5, 2164, 6),
        ("ndbc/46097-2019-08.txt", ndbc, 2.5, 744, 1),
        ("records/buoy-44007-*.txt", hourly(1), 4, 175_320, 112),
        ("records/coastdat-one-year.csv", hourly(2), 4, 8760, None),
        ("records/era5-vietnam-2000-2010.csv", era5, 4, 96_432, 34),
        ("records/mooloolaba-2017-2019.csv", mooloolaba, 2.5, 43_643, 23),
    ],
)
def test_records(shared, pattern, parse, threshold, valid, storms):
    paths = sorted((shared / "data").glob(pattern))
    rows, result = plain_reading(paths, parse), read(*paths, threshold=threshold)
    peaks, last = [], datetime.min
    for time, height in (row for row in rows if row[1] > threshold):
        if time - last > timedelta(hours=48):
            peaks.append((time, height))
        peaks[-1], last = max(peaks[-1], (time, height), key=lambda peak: peak[1]), time
    steps = [(later - earlier) / timedelta(days=1) for (earlier, _), (later, _) in itertools.pairwise(rows)]
    assert result.record.valid == len(rows) == valid
    assert result.record.mean == pytest.approx(np.mean([height for _, height in rows]))
    assert result.record.observed_years == pytest.approx(sum(step for step in steps if step <= 1) / 365.25)
    assert [(p.time, p.value) for p in result.peaks] == [(f"{t.isoformat()}Z", h) for t, h in peaks]
    assert storms in (None, len(peaks))


def test_the_sudden_maximum_of_buoy_44007_is_no_spike(shared):
    result = read(*(shared / "data/records").glob("buoy-44007-*.txt"), remove_spikes=True)
    assert (round(result.record.maximum, 1), "suspected_spike" in warned(result)) == (11.8, False)


@pytest.mark.parametrize(("name", "variable"), [("era5", "swh"), ("cmems", "VHM0")])
def test_grids(shared, name, variable):
    path = shared / f"data/records/{name}-dutch-coast.nc"
    record = read(path, latitude=54, longitude=4).record
    with netCDF4.Dataset(path) as dataset:
        north, east = (
            np.argmin(abs(dataset[axis][:] - at)) for axis, at in (("latitude", 54), ("longitude", 4))
        )
        heights = dataset[variable][:, north, east]
        start = netCDF4.num2date(dataset["time"][0], dataset["time"].units)
    assert (record.valid, record.start) == (heights.count(), f"{start.isoformat()}Z")
    assert (record.maximum, record.mean) == pytest.approx((heights.max(), heights.mean()))


@pytest.mark.parametrize(
    ("name", "options", "loading"),
    [
        ("port-pirie.txt", {}, {"usecols": 1}),
        ("fremantle.txt", {"column": "2"}, {"usecols": 1}),
        ("rain.txt", {"years": 48}, {}),
        ("north-sea-peaks.csv", {"years": 31}, {"skiprows": 1}),
        ("gulf-of-mexico-peaks.csv", {"years": 106}, {"skiprows": 1}),
    ],
)
def test_lists(shared, name, options, loading):
    path = shared / "data/samples" / name
    assert read(path, **options).sample.values == np.loadtxt(path, **loading).tolist()


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("scatter/north-atlantic-hs-tz.csv", "scatter diagram"),
        ("scatter/range-labels-hs-tp.csv", "scatter diagram"),
        ("samples/fremantle.txt", "Set column"),
        ("samples/north-sea-peaks.csv", "set years"),
    ],
)
def test_refusals(shared, name, cause):
    assert cause in str(refused(shared / "data" / name))
