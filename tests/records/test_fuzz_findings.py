"""What `fuzz.py` has found. A RuntimeWarning fails any test."""

import time
from contextlib import suppress

import numpy as np
import pytest

from tests.records.support import table as wave_table
from tests.tides import HOUR, START, stamps, tide_at
from waverisk.calculations.catalogue import CATALOGUE
from waverisk.engine.errors import InputError
from waverisk.records.formats.uploads import UploadedFile

WAVES, GAUGE, SCATTER = "/records/peaks", "/records/water-levels", "/sea-state/scatter/table"
TIMES = START + HOUR * np.arange(90)
RUN = 60_000  # just within the limit of a line
PATIENCE = 2  # seconds of processor time, for what takes a hundredth


def gauge_table(header, row="{t},{z:.3f}", times=TIMES):
    rows = (row.format(t=t, z=z) for t, z in zip(stamps(times), tide_at(times), strict=True))
    return "\n".join([header, *rows, ""])


def run(route, text, **options):
    entry = CATALOGUE[route]
    return entry.run(entry.request_type(**options), {"files": [UploadedFile("file", text.encode())]})


@pytest.mark.parametrize(
    ("route", "text"),
    [
        pytest.param(WAVES, wave_table("a" * RUN + ",time,hs", "3.3,{t},{h}"), id="letters in a name"),
        pytest.param(WAVES, wave_table("9" * RUN + "time,hs"), id="digits in a name"),
        pytest.param(GAUGE, gauge_table(f"time,water level ({'a' * RUN})"), id="letters in a unit"),
        pytest.param(
            WAVES, ("a " + "(" * 4000 + "\n") * 10 + wave_table("time hs", "{t} {h}"), id="brackets"
        ),
        pytest.param(
            SCATTER, f"{'a' * RUN}\nHs/Tz,5,7,9\n0.5,30,10,0\n1.5,5,40,8\n", id="letters in a caption"
        ),
    ],
)
def test_a_long_run_of_characters_is_read_or_refused_at_once(route, text):
    start = time.thread_time()
    with suppress(InputError):
        run(route, text)
    assert time.thread_time() - start < PATIENCE


@pytest.mark.parametrize("every", [4, 50])
def test_huge_numbers_do_not_overflow_in_the_search_for_the_level(every):
    lines = gauge_table("time,a,b", "{t},{z:.3f},{z:.3f}").splitlines()
    lines[1::every] = [f"{t},1e999,3.0" for t in stamps(TIMES)[::every]]
    with suppress(InputError):
        run(GAUGE, "\n".join(lines), level_units="m")


def test_a_gauge_that_never_moves_is_refused_before_its_prediction_is_compared():
    times = START + HOUR * np.arange(40 * 24)
    with pytest.raises(InputError, match="stuck"):
        run(GAUGE, gauge_table("time (UTC),water level (m),predicted (m)", "{t},0,{z:.3f}", times))


def test_a_vanishing_period_is_not_divided_by():
    lines = wave_table("time,Hs,Tz", "{t},{h},{p}").splitlines()
    lines[44] = lines[44].replace(",7.5", ",1e-320")
    assert run(WAVES, "\n".join(lines), threshold=3).record.maximum == 6.5
