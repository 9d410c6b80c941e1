"""Reading records: beside pandas, at ten times the size, and at and past the limits."""

import gzip
import io
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import psutil

from benchmarks.support import medians_in_turn, print_table
from tests.records.spoiled_waves import weather
from tests.support import SHARED
from waverisk.calculations.inputs.record_options import PeakOptions
from waverisk.calculations.records.peaks import find_peaks
from waverisk.engine.errors import InputError
from waverisk.records.formats.uploads import UploadedFile
from waverisk.records.limits import MAX_ROWS, MAX_UNPACKED_BYTES

BUOY_ROWS = 175_320
PLAIN = "time (YYYY-MM-DD-HH); significant wave height (m); period (s)\r\n", "{}-{}; {:.4f}; {:.4f}\r\n"
NDBC = (
    "#YY  MM DD hh mm WDIR WSPD GST  WVHT   DPD   APD MWD   PRES  ATMP  WTMP  DEWP  VIS  TIDE\n",
    "{0} {1} 120 {4:4.1f} 17.0 {2:5.2f} 11.11 {3:5.2f} {5:3.0f} 1013.2  12.1  14.0 999.0 99.0 99.00\n",
)


def synthetic(path, layout, rows, step, limit=np.inf):
    """`step` is a time difference, whose unit decides how much of the clock is written.

    The record is sound, unless its sensor has a `limit`.
    """
    header, row = layout
    score = weather(np.random.default_rng(0), rows, 24)
    heights = np.minimum(1.2 * np.exp(0.35 * score), limit)
    columns = heights, 5 * heights**0.4, 7 * heights**0.6, 200 + 25 * score
    spaced = str.maketrans("-:", "  ") if layout is NDBC else {}
    with path.open("w", newline="") as file:
        file.write(header)
        for steps in np.array_split(np.arange(rows), 1 + rows // 100_000):
            times = np.datetime_as_string(np.datetime64("1940-01-01") + step * steps).tolist()
            cells = zip(times, *(column[steps].tolist() for column in columns), strict=True)
            file.writelines(row.format(*t.translate(spaced).split("T"), *values) for t, *values in cells)
    return path


def peaks_of(*contents):
    return find_peaks([UploadedFile("record", content) for content in contents], PeakOptions(threshold=4))


def beside_pandas(name, contents):
    import pandas as pd

    def told_the_format():
        for content in contents:
            frame = pd.read_csv(io.BytesIO(content), sep=";", skipinitialspace=True)
            pd.to_datetime(frame.iloc[:, 0], format="%Y-%m-%d-%H")

    ours, theirs = medians_in_turn([lambda: peaks_of(*contents), told_the_format], 15)
    row = [name, f"{1000 * ours:.0f} ms", f"{1000 * theirs:.0f} ms", f"{theirs / ours:.2f}"]
    print_table(["Record", "Read, checked and its peaks taken", "pandas, read only", "Times as fast"], [row])


def highest_memory():
    if sys.platform == "linux":
        return 1024 * int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0])
    return psutil.Process().memory_info().rss


def measure(path):
    peaks_of(f"{PLAIN[0]}2000-01-01-00; 1; 5\n2000-01-01-01; 2; 5\n".encode())
    before, start = highest_memory(), time.perf_counter()
    try:
        outcome = f"{peaks_of(path).record.valid:,} values"
    except InputError as error:
        outcome = error.code
    return [outcome, f"{time.perf_counter() - start:.2f} s", f"{(highest_memory() - before) / 1e6:.0f} MB"]


def in_a_new_process(name, path):
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        return [name, f"{path.stat().st_size / 1e6:.1f} MB", *process.submit(measure, path).result()]


def main():
    hour, ten_minutes = np.timedelta64(1, "h"), np.timedelta64(10, "m")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "record"
        if buoy := sorted(SHARED.glob("data/records/buoy-44007-*.txt")):
            beside_pandas("Buoy 44007", [file.read_bytes() for file in buoy])
        else:
            beside_pandas(
                "Synthetic, like buoy 44007", [synthetic(path, PLAIN, BUOY_ROWS, hour).read_bytes()]
            )
        rows = [
            in_a_new_process(name, synthetic(path, *recipe))
            for name, *recipe in (
                ("The size of buoy 44007", PLAIN, BUOY_ROWS, hour),
                ("The same, with a saturated sensor to weigh", PLAIN, BUOY_ROWS, hour, 3),
                ("Ten times the size", PLAIN, 10 * BUOY_ROWS, hour),
                ("80 years of 10-minute NDBC rows", NDBC, 80 * 8766 * 6, ten_minutes),
                ("One row too many", PLAIN, MAX_ROWS + 1, hour),
            )
        ]
        path.write_bytes(gzip.compress(b"1.5\n" * 250_000) * (MAX_UNPACKED_BYTES // 100_000))
        rows.append(in_a_new_process("A gzip of ten times the unpacked limit", path))
    print_table(["Synthetic record", "Size", "Outcome", "Time", "Memory above idle"], rows)
