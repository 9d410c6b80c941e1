"""A synthetic record to try the service on. It describes no real site."""

from functools import cache

import numpy as np

from waverisk.engine.arrays import Floats, random_stream

SEED = 7
STEP_HOURS = 3
START = np.datetime64("1994-01-01T00", "h")
DAYS = 10_957
GAPS = (("2001-06-10", "2001-08-25"), ("2013-10-20", "2013-12-05"))

STORMS_PER_YEAR = 12.0
# Storm peaks are generalized Pareto, with a light tail that ends at 14.1 m.
LOCATION, SCALE, SHAPE = 3.0, 1.33, -0.12

HEADER = """\
# Synthetic wave record made by waverisk. It describes no real site: do not design with it.
time,Hs (m),Tz (s),mean direction (deg)
"""


def _slow_noise(random: np.random.Generator, size: int, steps: int) -> Floats:
    """Unit normal noise that changes over some steps."""
    kernel = np.hanning(2 * steps + 1)
    return np.convolve(random.standard_normal(size), kernel / np.linalg.norm(kernel), mode="same")


@cache
def example_record() -> bytes:
    """Thirty years of 3-hourly height, period and direction as CSV, with stormy winters and two gaps."""
    random = random_stream(SEED)
    times = START + np.arange(0, 24 * DAYS, STEP_HOURS).astype("timedelta64[h]")
    years = np.arange(times.size) * STEP_HOURS / 8766
    winter = np.cos(2 * np.pi * (years - 0.04))
    calm = (1.05 + 0.3 * winter) * np.exp(0.38 * _slow_noise(random, times.size, 12))
    heights = 3.2 * np.tanh(calm / 3.2)
    directions = 255 + 45 * _slow_noise(random, times.size, 16)

    chance = STORMS_PER_YEAR * (1 + 0.85 * winter) * STEP_HOURS / 8766
    for at in np.flatnonzero(random.random(times.size) < chance).tolist():
        peak = LOCATION + SCALE * (random.random() ** -SHAPE - 1) / SHAPE
        near = np.arange(max(at - 24, 0), min(at + 32, times.size))
        hours = (near - at) * STEP_HOURS / random.uniform(0.7, 1.4)
        share = np.exp(-(np.abs(hours / np.where(hours < 0, 14, 22)) ** 1.5))
        heights[near] = np.maximum(heights[near], heights[near] + (peak - heights[near]) * share)
        directions[near] += (random.normal(285, 25) - directions[near]) * share

    heights *= 1 + 0.02 * random.standard_normal(times.size)
    periods = (2.6 + 2.45 * np.sqrt(heights)) * np.exp(0.09 * _slow_noise(random, times.size, 6))
    kept = np.ones(times.size, bool)
    for start, end in GAPS:
        kept &= (times < np.datetime64(start)) | (times >= np.datetime64(end))
    columns = (np.datetime_as_string(times, "m"), heights, periods, np.rint(directions) % 360)
    rows = zip(*(column[kept].tolist() for column in columns), strict=True)
    return (HEADER + "".join(f"{t}Z,{h:.2f},{p:.1f},{d:.0f}\n" for t, h, p, d in rows)).encode()
