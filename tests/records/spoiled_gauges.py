"""Sound tide gauges drawn at random, and the faults of real ones, of random size and place.

A table maps column names to arrays: `time` in datetime64 minutes, `LEVEL`, and sometimes `PREDICTED`.
"""

import numpy as np
from scipy import signal

LEVEL, PREDICTED = "water level (m)", "predicted (m)"
MEAN_LEVEL = 3.0  # metres, at the end of every record
DAY, YEAR = 24, 8766  # hours
# Periods in hours, and amplitudes as shares of M2's and of K1's.
SEMIDIURNAL = {
    12.4206012: 1,
    12.0: 0.33,
    12.65834751: 0.19,
    11.96723606: 0.09,
    12.6260044: 0.04,
    6.2103006: 0.04,
}
DIURNAL = {23.93447213: 1, 25.81933871: 0.7, 24.06588766: 0.33, 26.86835: 0.13}
FOOT = 0.3048


def sound_gauge(rng, years=None, minutes=None):
    """4 to 10 years of a semidiurnal, mixed, diurnal or tiny tide, with storms that peak in January."""
    years, minutes = years or rng.uniform(4, 10), minutes or int(rng.choice([10, 15, 30, 60, 60, 60]))
    hours = np.arange(0, years * YEAR, minutes / 60)
    m2, k1 = [(1.5, 0.1), (0.6, 0.35), (0.06, 0.3), (0.06, 0.03)][rng.choice(4, p=[0.5, 0.25, 0.15, 0.1])]
    tide, size = (
        MEAN_LEVEL + rng.uniform(0, 0.12) * np.cos(2 * np.pi * hours / YEAR + rng.uniform(0, 7)),
        rng.uniform(0.5, 1.6),
    )
    for main, shares in ((m2, SEMIDIURNAL), (k1, DIURNAL)):
        for period, share in shares.items():
            tide += size * main * share * np.cos(2 * np.pi * hours / period + rng.uniform(0, 7))

    def weather(lasting):
        whole = np.arange(int(hours[-1]) + 2)
        kernel = np.hanning(lasting)
        values = signal.fftconvolve(rng.standard_normal(whole.size + lasting - 1), kernel, "valid")
        return np.interp(hours, whole, values / np.linalg.norm(kernel))

    skew, season = rng.uniform(0.1, 0.4), 1 + rng.uniform(0.2, 0.7) * np.cos(2 * np.pi * hours / YEAR)
    surge = rng.uniform(0.06, 0.18) * season * np.expm1(skew * weather(int(rng.integers(30, 90)))) / skew
    slow = rng.uniform(0.01, 0.04) * weather(YEAR) + rng.uniform(-0.003, 0.008) * (hours - hours[-1]) / YEAR
    levels = tide + surge + slow + rng.normal(0, rng.uniform(0.002, 0.015), hours.size)
    start = np.datetime64(f"{rng.integers(1980, 2012)}-01-01T00:00")
    table = {"time": start + np.rint(60 * hours).astype("m8[m]"), LEVEL: levels.round(rng.choice([2, 3]))}
    if rng.random() < 0.3:
        table[PREDICTED] = tide.round(3)
    for _ in range(rng.poisson(2 * years)):
        table = _keep(table, ~_stretch(table, rng, 2, 15 * DAY))
    return table


def high_and_low_waters(table):
    """The turning points of a gauge whose tide is well above its noise."""
    levels, apart = table[LEVEL], int(np.timedelta64(7, "h") / np.median(np.diff(table["time"])))
    rows = np.r_[signal.find_peaks(levels, distance=apart)[0], signal.find_peaks(-levels, distance=apart)[0]]
    return _keep(table, np.sort(rows))


def as_csv(table):
    cells = [
        np.char.add(c.astype(str), "Z") if name == "time" else c.round(4).astype(str)
        for name, c in table.items()
    ]
    return "\n".join(map(",".join, [table, *zip(*cells, strict=True)])).encode()


def _hours(table):
    return (table["time"] - table["time"][0]) / np.timedelta64(1, "h")


def _between(rng, low, high):
    return np.exp(rng.uniform(np.log(low), np.log(high)))


def _signed(rng, low, high):
    return rng.choice([-1, 1]) * _between(rng, low, high)


def _stretch(table, rng, shortest, longest):
    """Rows that last for some hours, anywhere in the record."""
    hours = _hours(table)
    length = min(_between(rng, shortest, longest), 0.4 * hours[-1])
    start = rng.choice(hours[hours <= hours[-1] - length])
    return (hours >= start) & (hours < start + length)


def _part(table, rng):
    """From two weeks to a year, or everything from some time on."""
    if rng.random() < 0.5:
        return _stretch(table, rng, 14 * DAY, YEAR)
    return _hours(table) > rng.uniform(0.15, 0.95) * _hours(table)[-1]


def _keep(table, rows):
    return {name: column[rows] for name, column in table.items()}


def _put(table, rows, values, name=LEVEL):
    return table | {name: np.where(rows, values, table[name])}


def _code(table, rng):
    rows = _stretch(table, rng, 1, 120 * DAY)
    if rng.random() < 0.3:
        rows = rng.random(rows.size) < _between(rng, 1e-4, 0.05)
    return _put(table, rows, rng.choice([9.99, -9.99, 9.999, 99.9, 8.888, 0.0]))


def _spikes(table, rng):
    rows = np.isin(np.arange(table[LEVEL].size), rng.choice(table[LEVEL].size, rng.integers(1, 30)))
    return _put(table, rows, table[LEVEL] + _between(rng, 0.8, 6) * rng.uniform(0.5, 1, rows.size))


def _burst(table, rng):
    rows, size = _stretch(table, rng, 3, 5 * DAY), _between(rng, 0.7, 3)
    return _put(
        table, rows, table[LEVEL] + size * (rng.normal(0, 0.6, rows.size) if rng.random() < 0.5 else 1)
    )


def _stuck(table, rng):
    rows = _stretch(table, rng, DAY, 180 * DAY)
    value = rng.choice([table[LEVEL][rows][0], table[LEVEL].max() + rng.uniform(-0.3, 1), rng.uniform(-2, 2)])
    return _put(table, rows, value + rng.choice([0, 0, 0.001]) * rng.integers(-2, 3, rows.size))


def _clipped(table, rng, sign, fewest, most):
    limit = np.quantile(sign * table[LEVEL], 1 - _between(rng, fewest, most)).round(2)
    return _put(table, sign * table[LEVEL] > limit, sign * limit)


def _rescaled(table, rng, factor, about=0.0):
    return _put(table, _part(table, rng), about + factor * (table[LEVEL] - about))


def _drift(table, rng):
    share, start = _hours(table) / _hours(table)[-1], rng.choice([0, rng.uniform(0.2, 0.8)])
    return _put(table, share > start, table[LEVEL] + _signed(rng, 0.3, 1.2) * (share - start) / (1 - start))


def _clock(table, rng):
    shift = np.timedelta64(int(rng.choice([-1, 1]) * rng.integers(1, 13)), "h")
    return _put(table, _part(table, rng), table["time"] + shift, "time")


def _slipping_clock(table, rng):
    rows = _part(table, rng)
    late = _signed(rng, 1, 6) * np.cumsum(rows) / rows.sum() * rows
    return table | {LEVEL: np.interp(_hours(table) - late, _hours(table), table[LEVEL])}


def _winter(table, rng):
    month = table["time"].astype("M8[M]").astype(int) % 12
    return (month < rng.integers(2, 5)) | (month > rng.integers(8, 11))


def _few_winters(table, rng):
    week = (_hours(table) // (7 * DAY)).astype(int)
    return _keep(table, ~_winter(table, rng) | (rng.random(week[-1] + 1) < rng.uniform(0.1, 0.4))[week])


def _overlap(table, rng):
    again = _keep(table, _stretch(table, rng, 30 * DAY, 2 * YEAR))
    again[LEVEL] = again[LEVEL] + _signed(rng, 0.15, 1.5)
    return {name: np.r_[table[name], again[name]] for name in table}


def _tide_of(table):
    """The file's prediction, or else the least-squares tide."""
    if PREDICTED in table:
        return table[PREDICTED]
    angles = 2 * np.pi * np.outer(_hours(table), 1 / np.array([np.inf, *SEMIDIURNAL, *DIURNAL]))
    terms = np.hstack([np.cos(angles), np.sin(angles[:, 1:])])
    return terms @ np.linalg.solve(terms.T @ terms, terms.T @ table[LEVEL])


def _wrong_prediction(table, rng):
    tide, hours = _tide_of(table), _hours(table)
    late = np.interp(hours + rng.choice([-1, 1]) * rng.integers(1, 11), hours, tide)
    return table | {PREDICTED: late if rng.random() < 0.6 else tide / FOOT}


def _lost_tops(table, rng):
    """The highest levels or surges are left out, joined by a straight line, or cut off unsteadily."""
    levels, hours, kind = table[LEVEL], _hours(table), rng.integers(4)
    values = levels - _tide_of(table) if kind == 0 else levels
    limit = np.quantile(values, 1 - _between(rng, 5e-4, 5e-3))
    if kind < 2:
        return _keep(table, values < limit)
    if kind == 2:
        return _put(table, levels > limit, limit + rng.normal(0, rng.uniform(0.005, 0.02), levels.size))
    high = hours[levels > limit]
    kept = np.searchsorted(high, hours - 6) == np.searchsorted(high, hours + 6)
    return table | {LEVEL: np.interp(hours, hours[kept], levels[kept])}


def _between_gaps(table, rng):
    rows, hours = _stretch(table, rng, DAY, 10 * DAY), _hours(table)
    near = (hours > hours[rows][0] - DAY) & (hours < hours[rows][-1] + DAY)
    return _keep(_put(table, rows, table[LEVEL] + _between(rng, 0.7, 2.5)), rows | ~near)


_SCALE, _DATUM = {"scale_changes", "datum_shift"}, {"datum_shift", "level_drift"}
_SEASON = {"seasonal_gaps", "season_missing"}
# For each fault, what makes it, and the warnings that name its cause. Some are refused instead.
FAULTS = {
    "a missing-value code": (_code, {"missing_code_assumed", "gauge_rows_dropped", "gauge_stuck"}),
    "spikes": (_spikes, {"suspected_spike", "gauge_rows_dropped"}),
    "a burst": (_burst, {"suspected_spike", "gauge_rows_dropped", "datum_shift"}),
    "a stuck gauge": (_stuck, {"gauge_stuck", "missing_code_assumed"}),
    "a saturated gauge": (lambda t, rng: _clipped(t, rng, 1, 2e-4, 0.05), {"sensor_saturated"}),
    "a gauge that dries out": (lambda t, rng: _clipped(t, rng, -1, 0.01, 0.35), {"gauge_dries"}),
    "a change of datum": (lambda t, rng: _put(t, _part(t, rng), t[LEVEL] + _signed(rng, 0.15, 2)), _DATUM),
    "a change of unit": (
        lambda t, rng: _rescaled(t, rng, rng.choice([1 / FOOT, FOOT, 100, 0.01])),
        _SCALE | {"gauge_rows_dropped", "gauge_stuck"},
    ),
    "a change of gain": (
        lambda t, rng: _rescaled(t, rng, np.exp(_signed(rng, 0.1, 0.5)), MEAN_LEVEL),
        _SCALE,
    ),
    "a change of sign": (lambda t, rng: _rescaled(t, rng, -1, rng.choice([0, MEAN_LEVEL])), _SCALE),
    "a few days in feet": (
        lambda t, rng: _put(t, _stretch(t, rng, DAY, 5 * DAY), t[LEVEL] / FOOT),
        _SCALE | {"suspected_spike", "gauge_rows_dropped"},
    ),
    "another datum between two gaps": (_between_gaps, {"datum_shift", "suspected_spike"}),
    "storms without their tops": (_lost_tops, {"sensor_saturated", "gaps_filled"}),
    "winters filled with the prediction": (
        lambda t, rng: _put(t, _winter(t, rng), _tide_of(t)),
        {"gaps_filled"} | _SEASON,
    ),
    "a drifting sensor": (_drift, _DATUM),
    "a clock that changes zone": (_clock, {"clock_shift"}),
    "a clock that slips": (_slipping_clock, {"clock_shift"}),
    "no winters": (lambda t, rng: _keep(t, ~_winter(t, rng)), _SEASON),
    "gaps mostly in winter": (_few_winters, _SEASON),
    "a level every few hours": (
        lambda t, rng: _keep(t, _hours(t) % rng.choice([4, 6, 6, 12]) == 0),
        {"coarse_step"},
    ),
    "overlapping files that disagree": (_overlap, {"conflicting_values"}),
    "a prediction for the observation": (
        lambda t, _: {"time": t["time"], LEVEL: _tide_of(t)},
        {"levels_are_predicted"},
    ),
    "a prediction in another zone or unit": (_wrong_prediction, {"tide_does_not_match"}),
    "levels in the wrong unit": (
        lambda t, rng: {"time": t["time"], LEVEL: t[LEVEL] * rng.choice([0.001, 0.01, 100])},
        {"implausible_water_level", "gauge_rows_dropped"},
    ),
}
