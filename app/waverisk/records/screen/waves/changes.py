"""A change of unit, gain or convention part of the way through a wave record.

Daily means, less their yearly cycle, are searched for the stretch that differs most from the rest.
"""

from collections.abc import Iterator

import numpy as np

from waverisk.engine.arrays import Flags, Floats, Integers, floats
from waverisk.engine.extremes.peaks import DAY, YEAR
from waverisk.records.reader_interface import Singles
from waverisk.records.screen.patterns import Stretch, most_different_stretch, rows_of, runs
from waverisk.records.screen.waves.companions import name_of
from waverisk.records.screen.waves.sea import Fault, Screened, Sea

# Weather lasts for days, so real records reach 9 standard errors of independent daily means. The second
# score counts in the errors of means over spells of up to 60 days.
DAILY_SCORE, LASTING_SCORE, LONGEST_SPELL = 9.0, 5.5, 60
# What the climate itself can do over years: the logarithm of a ratio, or a part of a unit vector.
CLIMATE_SHIFT, CLIMATE_DRIFT = 0.1, 0.15
DRIFT_SCORE, LEAST_SPREAD = 3.5, 0.1
# A season can differ by anything, so a record that does not repeat it must also show a leap.
FEWEST_DAYS_WITH_SEASONS, LEAP = 600, np.log(2.2)
SHORTEST_DAYS, MARGIN_DAYS, MOST_STRETCHES, HARMONICS = 10, 2, 12, 3
# In degrees. The weather turns the waves for weeks, so a stretch of n days must add 4,000°/n.
LEAST_ROTATION, ROTATION_DAYS = 20.0, 4000
# With more than this share of the record in the stretch, the rest may be the part that is wrong.
LARGE_SHARE = 0.15
FACTORS = {
    "height": {1 / 0.3048: "feet and metres", 10: "decimetres and metres", 100: "centimetres and metres"},
    "period": {1.33: "peak and zero-crossing periods"},
    "wind_speed": {1.944: "knots and m/s", 3.6: "km/h and m/s"},
}


class _Days:
    """The days that have a value, with the terms of a yearly cycle."""

    def __init__(self, sea: Sea, times: Integers, usable: Flags) -> None:
        self.first = sea.day_starts[usable]
        self.after = np.r_[sea.day_starts[1:], times.size][usable]
        self.dates = times[self.first]
        self.seasonal = self.first.size >= FEWEST_DAYS_WITH_SEASONS
        phases = (2 * np.pi / YEAR * (self.dates - self.dates[0])).astype(np.float32)
        angles = np.arange(1, 1 + HARMONICS * self.seasonal, dtype=np.float32)[:, None] * phases
        self.terms = np.vstack([np.ones_like(phases), np.cos(angles), np.sin(angles)])

    def expected(self, values: Floats, fitted: Flags) -> Floats:
        """By least squares on the `fitted` days."""
        terms, own = self.terms, self.terms if fitted.all() else self.terms * fitted
        # The ridge steadies the cycle in a season that was not observed.
        ridge = np.diag(np.r_[1e-9, np.ones(len(terms) - 1)])
        weights = np.linalg.solve(own @ terms.T + ridge, own @ values.astype(terms.dtype))
        return floats(weights.astype(terms.dtype) @ terms)

    def stretches(self, values: Floats) -> Iterator[tuple[Flags, Floats]]:
        """Each stretch that weather does not explain, with what the other days lead one to expect."""
        sound = np.ones(values.size, bool)
        for _ in range(MOST_STRETCHES):
            days = np.flatnonzero(sound)
            residuals = (values - self.expected(values, sound))[days]
            if (found := most_different_stretch(residuals, SHORTEST_DAYS, 1 - LARGE_SHARE / 2)) is None:
                return
            within = np.zeros(days.size, bool)
            within[found.start : found.end] = True
            within ^= 2 * within.sum() > days.size  # the smaller part is the one in doubt
            if not _is_beyond_weather(found, residuals[within], residuals[~within]):
                return
            inside = np.zeros(values.size, bool)
            inside[days[within]] = True
            sound &= ~inside
            yield inside, self.expected(values, sound)

    def rows(self, inside: Flags) -> Integers:
        """With a margin, since the means do not tell the very day of a change."""
        wider = np.convolve(inside, np.ones(2 * MARGIN_DAYS + 1), "same") > 0
        return rows_of(self.first[wider], self.after[wider])

    def span(self, inside: Flags) -> str:
        starts, ends = runs(inside)
        dates = self.dates[np.array([starts, ends - 1]).T[:2]].astype("datetime64[s]").astype("datetime64[D]")
        return " and ".join(f"from {first} to {last}" for first, last in dates)


def _is_beyond_weather(found: Stretch, own: Floats, rest: Floats) -> bool:
    """The other days show how much the weather varies, from day to day and over weeks."""
    spread = max(DAILY_SCORE * max(rest.std(), LEAST_SPREAD), LASTING_SCORE * _lasting_spread(rest, own.size))
    limit = np.hypot(spread * abs(found.shift) / (found.score or 1), CLIMATE_SHIFT)
    # One storm can raise the mean of a stretch, but not its median.
    return bool(abs(found.shift) > limit and abs(np.median(own) - np.median(rest)) > abs(found.shift) / 2)


def _lasting_spread(residuals: Floats, days: int) -> float:
    """The deviation of independent days whose means over a spell would vary as much as these do."""
    block, sums = max(min(days, LONGEST_SPELL, residuals.size // 10), 1), np.cumsum(residuals)
    return float((sums[block:] - sums[:-block]).std() / block**0.5)


def _daily_means(sea: Sea, values: Floats | Singles) -> Floats:
    """NaN on a day without values."""
    starts = sea.day_starts
    totals, counts = np.add.reduceat(values, starts), np.diff(starts, append=values.size)
    if np.isnan(totals).any():
        known = ~np.isnan(values)
        totals = np.add.reduceat(np.where(known, values, 0), starts)
        counts = np.add.reduceat(known, starts, dtype=np.int32)
    return floats(np.where(counts > 0, totals, np.nan) / np.maximum(counts, 1))


def check_scale(sea: Sea, times: Integers, quantity: Screened, values: Floats | Singles) -> None:
    if (doubted := sea.doubted(quantity) | sea.doubted("height")).any():
        values = np.where(doubted, np.nan, values)
    means = _daily_means(sea, values)
    usable = means > 0.02
    if usable.sum() < 4 * SHORTEST_DAYS:
        return
    days, logs = _Days(sea, times, usable), np.log(means[usable])
    found = []
    for inside, expected in days.stretches(logs):
        rows, shift = days.rows(inside), float((logs - expected)[inside].mean())
        if days.seasonal or (abs(shift) > LEAP and _leaps(times, values, rows)):
            found.append((inside, float(np.exp(shift))))
    if not found:
        if quantity == "height" and days.seasonal:
            _check_drift(sea, days, logs)
        return
    inside, factor = found[0]
    like = next(
        (k for size, k in FACTORS[quantity].items() if abs(abs(np.log(factor)) / np.log(size) - 1) < 0.15), ""
    )
    cause = (
        f"The {name_of(quantity)}s {days.span(inside)} are about {factor:.2g} times those of the rest of the "
        f"record{f', like the difference between {like}' * bool(like)}."
    )
    cause += f" Other stretches that differ too: {len(found) - 1}." * (len(found) > 1)
    remedy = "The unit, the sensor or the source may have changed. Bring the parts to one scale."
    every = days.rows(np.any([inside for inside, _ in found], axis=0))
    # The change explains the spikes that lie within it.
    sea.faults[:] = [
        f
        for f in sea.faults
        if not (f.is_removable and f.quantity == quantity and np.isin(f.rows, every).all())
    ]
    least = abs(np.log(factor)) - CLIMATE_SHIFT if every.size > LARGE_SHARE * times.size else 0.0
    sea.faults.append(Fault("scale_changes", quantity, every, cause, remedy, "kept", least))


def _check_drift(sea: Sea, days: _Days, logs: Floats) -> None:
    """A least-squares line through the daily means, less their yearly cycle."""
    shares = (days.dates - days.dates.mean()) / np.ptp(days.dates)
    residuals = logs - days.expected(logs, np.ones(logs.size, bool))
    drift = float(shares @ residuals / (shares @ shares))
    error = _lasting_spread(residuals - drift * shares, LONGEST_SPELL) / np.sqrt(shares @ shares)
    if abs(drift) > np.hypot(DRIFT_SCORE * error, CLIMATE_DRIFT):
        cause = (
            f"The heights {'rise' if drift > 0 else 'fall'} by about {abs(np.expm1(drift)):.0%} from the "
            "start of the record to its end, so the answer holds for neither."
        )
        remedy = (
            "Check whether the sensor or the model drifts. If the climate changes, fit a trend with /v1/fits."
        )
        sea.faults.append(
            Fault("scale_changes", "height", days.first[:0], cause, remedy, "kept", abs(drift) / 2)
        )


def _leaps(times: Integers, values: Floats | Singles, rows: Integers) -> bool:
    """Whether the values leap from one row to the next, near an end of the stretch."""
    near = np.abs(times[:, None] - times[rows[[0, -1]]]).min(axis=1) <= 3 * MARGIN_DAYS * DAY
    logs = np.log(np.where(near & (values > 0.02), values, np.nan))
    return bool((np.abs(np.diff(logs)) > LEAP).any())


def check_direction_convention(sea: Sea, times: Integers, directions: Singles) -> None:
    """A stretch whose directions are turned, as from "coming from" to "going to"."""
    angles = np.radians(directions)
    north, east = (_daily_means(sea, part(angles)) for part in (np.cos, np.sin))
    usable = ~np.isnan(north)
    if usable.sum() < FEWEST_DAYS_WITH_SEASONS:
        return
    days, north, east = _Days(sea, times, usable), north[usable], east[usable]
    found = []
    for part in (north, east):
        for inside, _ in days.stretches(part):
            usual = days.expected(north, ~inside) + 1j * days.expected(east, ~inside)
            rotation = np.angle(((north + 1j * east) * usual.conj())[inside].sum(), deg=True)
            if abs(rotation) > LEAST_ROTATION + ROTATION_DAYS / inside.sum():
                found.append((inside, float(rotation)))
    if not found:
        return
    inside, rotation = max(found, key=lambda each: each[0].sum())
    cause = (
        f"The directions {days.span(inside)} are turned by about {abs(round(rotation, -1)):.0f}° from "
        "those of the same seasons in the rest of the record."
    )
    remedy = "Give all of them clockwise from north, as where the waves come from."
    every = days.rows(np.any([inside for inside, _ in found], axis=0))
    least = abs(rotation) / 180 if every.size > LARGE_SHARE * times.size else 0.0
    sea.faults.append(Fault("directions_turn", "direction", every, cause, remedy, "kept", least))
