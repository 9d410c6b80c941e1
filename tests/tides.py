"""Synthetic tide gauges, whose tide and surge are known."""

import numpy as np

HOUR, YEAR = 3600, 31_557_600
START = 1_104_537_600  # 2005-01-01
M2, S2, K1 = 12.4206012, 12.0, 23.9344697


def hourly(years, start=START):
    return start + HOUR * np.arange(round(years * YEAR / HOUR))


def tide_at(times, m2=1.5, s2=0.4, k1=0.0, mean=3.0):
    hours = times / HOUR
    return mean + sum(a * np.cos(2 * np.pi * hours / period) for a, period in ((m2, M2), (s2, S2), (k1, K1)))


def stamps(times):
    return np.char.replace(np.datetime_as_string(times.astype("M8[s]"), "m"), "T", " ")


def table(header, times, *columns):
    rows = zip(stamps(times), *(np.char.mod("%.3f", column) for column in columns), strict=True)
    return "\n".join([header, *map(",".join, rows)]) + "\n"
