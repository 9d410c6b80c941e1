"""Invented wave records, and the faults that spoil real ones, each at a random size and place."""

import numpy as np

HEIGHT, PERIOD, DIRECTION, WIND, HIGHEST = (
    "Hs (m)",
    "Tz (s)",
    "wave direction",
    "wind speed (m/s)",
    "Hmax (m)",
)


def weather(rng, size, steps):
    """Unit normal noise that changes over some steps."""
    kernel = np.exp(-(np.abs(np.arange(-4 * steps, 4 * steps + 1) / steps) ** 1.5))
    return np.convolve(rng.standard_normal(size), kernel / np.linalg.norm(kernel), "same")


def sound_waves(rng, years=None):
    """A buoy or a hindcast, with seasons, years that differ, gaps, and at some sites cyclones."""
    step, is_buoy = rng.choice([1, 3, 3]), rng.random() < 0.6
    hours = np.arange(0, round(8766 * (years or rng.uniform(6, 14))), step)
    size, day = hours.size, 24 // step
    winter = np.cos(2 * np.pi * (hours / 8766 - rng.random()))
    climate = np.interp(
        hours, np.arange(0, hours[-1] + 8766, 4383), rng.normal(0, 0.05, (hours[-1] + 13148) // 4383)
    )
    score = 0.9 * weather(rng, size, day) + 0.44 * weather(rng, size, 5 * day)
    spread = rng.uniform(0.3, 0.5)
    heights = rng.uniform(0.7, 1.8) * np.exp(rng.uniform(0.1, 0.35) * winter + climate + spread * score)
    heights = 14 * np.tanh(heights / 14)
    directions = (
        rng.uniform(0, 360) + rng.uniform(0, 50) * winter + rng.uniform(15, 40) * weather(rng, size, day)
    )
    for at in rng.integers(size, size=rng.poisson(rng.choice([0, 0.7]) * hours[-1] / 8766)):
        passing = (hours - hours[at]) / rng.uniform(7, 16)
        heights = np.hypot(heights, min(2 + rng.exponential(2), 12) * np.exp(-(np.abs(passing) ** 1.5)))
        directions += rng.normal(0, 80) * np.exp(-((passing / 2) ** 2)) * np.tanh(passing + 1)
    noise = 0.05 if is_buoy else 0.0
    steepness = (
        rng.uniform(0.045, 0.06)
        * np.tanh(heights / 2)
        * np.exp(0.5 * np.tanh(weather(rng, size, day) / 2) / (1 + heights / 3))
    )
    table = {
        "time": np.datetime64("2001-01-01T00:00") + hours.astype("timedelta64[h]"),
        HEIGHT: heights * np.exp(noise * rng.standard_normal(size)),
        PERIOD: np.sqrt(heights / 1.56 / steepness) * np.exp(noise / 2 * rng.standard_normal(size)),
        DIRECTION: (directions + 140 * noise * rng.standard_normal(size)).round(0 if is_buoy else 2) % 360,
        WIND: 6 * heights**0.6 * np.exp(0.15 * weather(rng, size, 2)),
    }
    if is_buoy:
        table[HIGHEST] = table[HEIGHT] * (1.45 + rng.gumbel(0.15, 0.1, size))
        table = keep(table, (weather(rng, size, 10 * day) < 1.7) & (rng.random(size) > 0.01))
    return table


def as_csv(table):
    cells = [
        np.char.add(c.astype(str), "Z") if n == "time" else c.round(2).astype(str) for n, c in table.items()
    ]
    return "\n".join(map(",".join, [table, *zip(*cells, strict=True)])).encode()


def keep(table, rows):
    return {name: column[rows] for name, column in table.items()}


def put(table, name, rows, values):
    return table | {name: np.where(rows, values, table[name])}


def stretch(table, rng, shortest, longest):
    """The rows of a number of days between two limits, at a random place or at an end of the record."""
    days = (table["time"] - table["time"][0]) / np.timedelta64(1, "D")
    length = min(np.exp(rng.uniform(np.log(shortest), np.log(longest))), 0.7 * days[-1])
    start = days[np.searchsorted(days, np.clip(rng.uniform(-0.1, 1.1), 0, 1) * (days[-1] - length))]
    return (days >= start) & (days <= start + length)


def top(table, rng):
    """The highest row, and sometimes the one or two after it."""
    after = np.arange(table[HEIGHT].size) - table[HEIGHT].argmax()
    return (after >= 0) & (after < rng.integers(1, 4))


def scaled(name, factors, shortest):
    def spoil(table, rng):
        return put(table, name, stretch(table, rng, shortest, 2500), rng.choice(factors) * table[name])

    return spoil


def ceiling(table, rng):
    return np.quantile(table[HEIGHT], 1 - 10 ** rng.uniform(-3.3, -2.3)).round(1)


def copied(table, rng):
    rows = np.arange(table[HEIGHT].size)
    source = rows % int(rows.size * rng.uniform(0.15, 0.85))
    return keep(table, source) | {"time": table["time"]}


def without_hmax(spoil):
    """A fault of the heights would show against the highest waves, which most records lack."""
    return lambda table, rng: {name: column for name, column in spoil(table, rng).items() if name != HIGHEST}


SCALE = {"scale_changes", "suspected_spike", "impossible_storms", "height_too_steep"}
BAD_PERIOD = {"impossible_period", "jump_dropped", "filler_dropped"}
# Each fault with the codes that name its cause.
_OF_HEIGHTS = {
    "A stretch in feet": (scaled(HEIGHT, [1 / 0.3048], 3), SCALE),
    "A stretch with another gain": (scaled(HEIGHT, [0.5, 0.7, 1.4, 1.7], 365), SCALE),
    "All heights in feet": (lambda t, rng: t | {HEIGHT: t[HEIGHT] / 0.3048}, {"impossible_storms"}),
    "A saturated sensor": (
        lambda t, rng: (
            t
            | {
                HEIGHT: np.minimum(
                    t[HEIGHT], ceiling(t, rng) + rng.choice([0, 0.04]) * rng.random(t[HEIGHT].size)
                )
            }
        ),
        {"sensor_saturated"},
    ),
    "Zeros above a limit": (
        lambda t, rng: put(t, HEIGHT, t[HEIGHT] > ceiling(t, rng), 0),
        {"dropout", "sensor_saturated"},
    ),
    "Copied years": (copied, {"duplicated_storms"}),
    "No values above a limit": (lambda t, rng: keep(t, t[HEIGHT] < ceiling(t, rng)), {"sensor_saturated"}),
    "A stuck sensor": (
        lambda t, rng: put(t, HEIGHT, stretch(t, rng, 3, 700), rng.choice([0, rng.choice(t[HEIGHT])])),
        {"flat_line", "missing_code_assumed"},
    ),
    "A code for some hours or days": (
        lambda t, rng: put(t, HEIGHT, stretch(t, rng, 0.2, 10), rng.choice([8.88, 9.9, 9.99, 20, 25.5])),
        {"missing_code_assumed", "suspected_spike", "flat_line"},
    ),
    "A spike": (
        lambda t, rng: put(
            t, HEIGHT, stretch(t, rng, 0.01, 0.3), t[HEIGHT] + t[HEIGHT].max() * rng.uniform(1, 1.5)
        ),
        {"suspected_spike", "height_too_steep"},
    ),
}
FAULTS = {name: (without_hmax(spoil), codes) for name, (spoil, codes) in _OF_HEIGHTS.items()} | {
    "Hs and Hmax swapped": (
        lambda t, rng: t | {HEIGHT: t[HEIGHT] * rng.uniform(1.5, 1.8, t[HEIGHT].size), HIGHEST: t[HEIGHT]},
        {"height_above_maximum"},
    ),
    "A wrong period at the highest sea": (
        lambda t, rng: put(t, PERIOD, top(t, rng), rng.choice([1, 2.5, 4, 25])),
        BAD_PERIOD,
    ),
    "A filler among the periods": (
        lambda t, rng: put(t, PERIOD, stretch(t, rng, 30, 2000), rng.choice([1, 5, 9.99, 25])),
        BAD_PERIOD,
    ),
    "A stretch of another kind of period": (scaled(PERIOD, [1.35], 365), {"scale_changes"}),
    "A direction of 0 at the highest sea": (
        lambda t, rng: put(t, DIRECTION, top(t, rng), 0),
        {"jump_dropped"},
    ),
    "A filler among the directions": (
        lambda t, rng: put(
            t, DIRECTION, stretch(t, rng, 200, 3000) & (rng.random(t[HEIGHT].size) < rng.choice([0.2, 1])), 0
        ),
        {"filler_dropped"},
    ),
    "Directions in radians": (
        lambda t, rng: put(
            t, DIRECTION, stretch(t, rng, 100, 2000) | (rng.random() < 0.5), np.radians(t[DIRECTION])
        ),
        {"directions_not_in_degrees"},
    ),
    "A stretch of directions of travel": (
        lambda t, rng: put(t, DIRECTION, stretch(t, rng, 100, 2500), (t[DIRECTION] + 180) % 360),
        {"directions_turn"},
    ),
    "A stretch of wind in knots": (scaled(WIND, [1.944], 100), {"scale_changes"}),
}
