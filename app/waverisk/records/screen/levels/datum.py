"""Changes of a gauge's datum, sudden or by drift, found from the levels less the tide, in metres.

The sea's own mean moves with the seasons, with El Niño and with a river's floods, but never in one step.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from waverisk.engine.arrays import Flags, Floats, Integers, floats
from waverisk.engine.errors import CAUTION_CHANGE
from waverisk.engine.extremes.peaks import DAY, HOUR, YEAR, usual_step
from waverisk.engine.water_levels.high_waters import LONGEST_STEP
from waverisk.records.screen.levels.faults import (
    Fault,
    best_stretch,
    day_of,
    marked,
    period_of,
    whole_stretch,
)
from waverisk.records.screen.patterns import most_different_stretch

MONTH = YEAR / 12
FEWEST_MONTHS = 6
SMALLEST_STEP, STEP_RATIO = 0.04, 7  # metres, and the ratio to the changes of the hours around it
MOST_JUMPS, MOST_STEPS = 1000, 40
SIGNIFICANT = 5  # standard errors
# Metres, for a shift that is abrupt and for one that is not. El Niño lifts some coasts by 0.3 m for a year.
SMALLEST_SHORT_SHIFT, SMALLEST_LONG_SHIFT = (0.25, 0.45), (0.1, 0.25)
LONG_MONTHS = 24
LARGEST_TREND = 0.02  # metres a year; few coasts sink or rise faster
LARGEST_SPREAD_RATIO = 2.2
# Beside a gap: the least height in metres, and its ratio to that of any other surge that lasts as long.
SMALLEST_BESIDE_GAP, BESIDE_GAP_RATIO, MOST_EDGES = 0.4, 1.3, 6
_ONE_DATUM = "Bring all levels to one datum, or upload only the right part."
_LEVELLING = "Check the gauge against its benchmarks, unless the land is known to move so."


@dataclass(frozen=True)
class _Term:
    size: float
    error: float
    """Its standard error, allowing for the likeness of successive months."""
    left: Floats
    """What the fit leaves of each month."""


class _Months:
    """Monthly means, and the terms that a sound gauge has: a level, the seasons and a trend."""

    def __init__(self, times: Integers) -> None:
        month = ((times - times[0]) / MONTH).astype(np.int64)
        self._starts = np.flatnonzero(np.diff(month, prepend=-1))
        self._counts = np.diff(self._starts, append=times.size)
        self._full = (
            np.add.reduceat(np.minimum(np.diff(times, append=times[-1]), DAY), self._starts) > MONTH / 3
        )
        self.starts, self.ends = self._starts[self._full], (self._starts + self._counts)[self._full]
        self.years = self.means((times - times[0]) / YEAR)
        turns = np.exp(2j * np.pi * np.outer(self.years, [1, 2][: self.years.size // 18]))
        self.seasons = np.column_stack([np.ones(self.years.size), turns.real, turns.imag])
        self.usual = np.column_stack([self.seasons, self.years]) if self.years.size >= 36 else self.seasons

    def means(self, values: Floats) -> Floats:
        return floats(np.add.reduceat(values, self._starts) / self._counts)[self._full]

    def term(self, values: Floats, shape: Floats | Flags, others: Floats | None = None) -> _Term:
        """The multiple of `shape` in a least-squares fit beside the usual terms, or beside `others`."""
        values, shape = (
            _without(self.usual if others is None else others, floats(y)) for y in (values, shape)
        )
        weight = float(shape @ shape) + 1e-9
        size = float(shape @ values) / weight
        left = values - size * shape
        alike = min(max(float(left[1:] @ left[:-1] / (left @ left + 1e-12)), 0.0), 0.9)
        variance = left @ left / max(left.size - self.usual.shape[1] - 1, 1) * (1 + alike) / (1 - alike)
        return _Term(size, float(np.sqrt(variance / weight)) + 1e-4, left)

    def stretch(self, values: Floats) -> tuple[int, int, _Term]:
        """The months that differ most. A lasting step passes for a trend, so they are sought both ways."""
        found = []
        for others in (self.seasons, self.usual):
            if each := most_different_stretch(left := _without(others, values), 2):
                for start, end in {(each.start, each.end), whole_stretch(left, each)}:
                    found.append((start, end, self.term(values, marked(values.size, slice(start, end)))))
        return min(found, key=lambda each: each[2].left.std())


def _without(terms: Floats, values: Floats) -> Floats:
    return floats(values - terms @ np.linalg.lstsq(terms, values)[0])


def datum_change(times: Integers, residuals: Floats) -> Fault | None:
    """The clearest step, shift or drift."""
    months = _Months(times)
    means = months.means(residuals)
    if fault := _step(times, residuals, months):
        return fault
    if means.size < FEWEST_MONTHS:
        return None
    found = [each for each in (_shift(times, residuals, months), _drift(times, means, months)) if each]
    return min(found, key=lambda each: each[0])[1] if found else None


def _shifted(times: Integers, start: int, end: int, size: float) -> Fault:
    rows = marked(times.size, slice(start, end))
    if rows.mean() > 0.5:
        rows, size = ~rows, -size
    where = period_of(times[rows])
    if rows[0] and rows[-1]:
        where = f"before {day_of(times[start])} and after {day_of(times[end - 1])}"
    finding = (
        f"The levels {where} lie {abs(size):.2f} m {'above' if size > 0 else 'below'} the rest of the "
        "record, and the change is sudden, so the datum or the unit has changed."
    )
    return Fault("datum_shift", rows, finding, _ONE_DATUM, offset=size)


def _step(times: Integers, residuals: Floats, months: _Months) -> Fault | None:
    """A jump from one level to the next, far beyond those around it, that the mean level then keeps."""
    step = usual_step(times)
    if step > 3 * HOUR:
        return None
    changes = np.where(np.diff(times) <= max(HOUR, 1.5 * step), np.diff(residuals), 0)
    usual = float(np.quantile(np.abs(changes[:: 1 + changes.size // 20_000]), 0.68))
    at = np.flatnonzero(np.abs(changes) > max(SMALLEST_STEP, STEP_RATIO * usual))
    at, reach = at[np.argsort(-np.abs(changes[at]))[:MOST_JUMPS]], max(8, round(8 * HOUR / max(step, 60)))
    around = np.abs(changes[np.clip(at[:, None] + np.r_[-reach:0, 1 : reach + 1], 0, changes.size - 1)])
    noise = np.maximum(0.7 * STEP_RATIO * np.sqrt((around**2).mean(axis=1)), 2.5 * around.max(axis=1))
    at = at[np.abs(changes[at]) > noise][:MOST_STEPS]
    means = months.means(residuals)
    scatter = float(_without(months.usual, means).std()) if means.size >= FEWEST_MONTHS else 0.0

    def mean(start: float, end: float) -> float:
        rows = residuals[slice(*np.searchsorted(times, [start, end]))]
        return float(rows.mean()) if rows.size else np.nan

    for n in at:
        size, time = float(changes[n]), times[n + 1]
        for other in np.sort(at[np.abs(changes[at] / size + 1) < 0.35]):
            first, last = sorted((n + 1, other + 1))
            start, end = times[first], times[last]
            window = min(max(end - start, DAY), YEAR)
            shift = mean(start, end) - (mean(start - window, start) + mean(end, end + window)) / 2
            # If they are the only such jumps, two that undo each other need little more proof.
            doubt = 2 * scatter / abs(size) if at.size == 2 and end - start < 6 * MONTH else 0
            if 0.6 - doubt < shift / changes[first - 1] < 1.6 + doubt:
                return _shifted(times, first, last, float(changes[first - 1]))
        for window in (YEAR, MONTH, 3 * DAY):
            shift = mean(time, time + window) - mean(time - window, time)
            known = min(window, time - times[0], times[-1] - time)
            error = max(scatter, 0.02) * (MONTH / max(known, DAY)) ** 0.3
            if 0.6 < shift / size < 1.6 and abs(shift) > (2 if window == YEAR else 4) * error:
                first, last = _extent(residuals, n + 1, size, window == YEAR)
                return _shifted(times, first, last, size if first > n else -size)
    return None


def _extent(residuals: Floats, at: int, size: float, lasting: bool) -> tuple[int, int]:
    """The rows that a step displaces: all after it, unless one side of it soon returns to the usual level."""
    before, after = np.median(residuals[:at]), np.median(residuals[at:])
    if lasting or (after - before) / size > 0.5:
        return at, residuals.size
    _, end = best_stretch((residuals[at:] - before) / size - 0.5, 0)
    _, back = best_stretch((after - residuals[:at][::-1]) / size - 0.5, 0)
    return (at, at + end) if end > back else (at - back, at)


def beside_gap(times: Integers, residuals: Floats) -> Iterator[Fault]:
    """Up to a month that touches a gap or an end, where no jump shows, and is far above any other surge."""
    steps = np.diff(times)
    if np.minimum(steps, LONGEST_STEP).sum() < 0.9 * YEAR:
        return
    surges = residuals - np.median(residuals[:: 1 + times.size // 20_000])
    bounds = np.r_[0, np.flatnonzero(steps > LONGEST_STEP) + 1, times.size]
    edges = np.r_[bounds[:-1], bounds[1:] - 1]
    edges = edges[surges[edges] > SMALLEST_BESIDE_GAP]
    for edge in edges[np.argsort(-surges[edges])[:MOST_EDGES]]:
        first, last = bounds[np.searchsorted(bounds, edge, side="right") + np.array([-1, 0])]
        start, end = first + np.array(best_stretch(surges[first:last] - surges[edge] / 2, edge - first))
        lasts, size = times[end - 1] - times[start], float(surges[start:end].mean())
        # In a stormy spell the sea falls back between the storms.
        if lasts > MONTH or np.quantile(surges[start:end], 0.1) < size / 2:
            continue
        sums = np.cumsum(surges[(times < times[start] - DAY) | (times > times[end - 1] + DAY)])
        rows = marked(times.size, slice(start, end))
        other = (sums[end - start :] - sums[: start - end]).max() / (end - start)
        # Among few stretches of that length, one stormy spell can stand out.
        if size < max(SMALLEST_BESIDE_GAP, other * (BESIDE_GAP_RATIO if rows.mean() < 0.005 else 2)):
            continue
        finding = (
            f"Beside a gap or an end of the record, the levels {period_of(times[rows])} lie {size:.2f} m "
            "above the tide, far more than in any other surge that lasts as long."
        )
        if (start, end) == (first, last) and lasts >= DAY:
            yield Fault(
                "datum_shift", rows, f"{finding} The datum may have changed.", _ONE_DATUM, offset=size
            )
        else:
            remedy = (
                "If the gauge ran away as it failed, delete them. If a storm broke it, the top is missing, "
                "and the extreme levels may be too low."
            )
            yield Fault("suspected_spike", rows, finding, remedy, least=CAUTION_CHANGE)
        return


def _shift(times: Integers, residuals: Floats, months: _Months) -> tuple[float, Fault] | None:
    """With its misfit, a stretch of months at another level, as where the datum changed in a gap."""
    means = months.means(residuals)
    start, end, term = months.stretch(means)
    lasting = end - start >= LONG_MONTHS or (
        means.size >= 36 and end - start >= 15 and (not start or end == means.size)
    )
    sudden_limit, slow_limit = SMALLEST_LONG_SHIFT if lasting else SMALLEST_SHORT_SHIFT
    # A river's floods are far above its usual months, but it has several.
    others = np.r_[term.left[: max(start - 1, 0)], term.left[end + 1 :], 0]
    if abs(term.size) < max(
        sudden_limit, SIGNIFICANT * term.error, (0 if lasting else 2.2) * np.abs(others).max()
    ):
        return None
    first, rise = _edge(times, residuals, term.size, months.starts[start]) if start else (0, np.inf)
    last, fall = times.size, np.inf
    if end < means.size:
        last, fall = _edge(times, residuals, -term.size, months.ends[end - 1])
    # A stormy month raises the mean, but by less than its levels swing.
    if end - start <= 3 and abs(term.size) < residuals[first:last].std():
        return None
    if min(rise, fall) > 0.7 and last - first > (months.ends[end - 1] - months.starts[start]) / 3:
        return float(term.left.std()), _shifted(times, first, last, term.size)
    if abs(term.size) < slow_limit or end - start < FEWEST_MONTHS:
        return None
    rows = marked(times.size, slice(months.starts[start], months.ends[end - 1]))
    finding = (
        f"The mean level drifts, and is {term.size:+.2f} m off that of the rest {period_of(times[rows])}."
    )
    return float(term.left.std()), Fault("level_drift", rows, finding, _LEVELLING, offset=term.size)


def _edge(times: Integers, residuals: Floats, size: float, near: int) -> tuple[int, float]:
    """The row within a month of `near` at which the mean steps most towards `size`, and by what share of it.

    A smaller step takes the mean of more days to stand out from the weather.
    """
    month, sums = round(MONTH / usual_step(times)), np.r_[0, np.cumsum(residuals / size)]
    reach = max(1, round(month * np.interp(abs(size), [0.25, 0.75], [0.7, 0.1])))
    rows = np.unique(np.clip(near + np.arange(-month, month), 1, times.size - 1))
    before, after = np.maximum(rows - reach, 0), np.minimum(rows + reach, times.size)
    rises = (sums[after] - sums[rows]) / (after - rows) - (sums[rows] - sums[before]) / (rows - before)
    return int(rows[rises.argmax()]), float(rises.max())


def _drift(times: Integers, means: Floats, months: _Months) -> tuple[float, Fault] | None:
    """With its misfit, a trend that no coast has: from some month on, up to it, or throughout."""
    years = months.years
    if years.size < 18:
        return None
    line = np.column_stack([months.seasons, years])
    bends = years[6 : -5 : 1 + years.size // 100]
    ramps = _without(line, np.maximum(years[:, None] - bends, 0))
    bend = bends[np.argmax((means @ ramps) ** 2 / (ramps**2).sum(axis=0))]
    term = months.term(means, np.maximum(years - bend, 0), line)
    early = months.term(means - term.size * np.maximum(years - bend, 0), years, months.seasons).size
    later = abs(early + term.size) > abs(early)
    rate, span = (early + term.size, years[-1] - bend) if later else (early, bend - years[0])
    rows = (times > times[0] + bend * YEAR) == later
    if abs(term.size) < SIGNIFICANT * term.error or not _too_fast(rate, term.error, span):
        term, rows = months.term(means, years, months.seasons), np.zeros(times.size, bool)
        rate, span = term.size, years[-1] - years[0]
        if abs(rate) < 4 * term.error or not _too_fast(rate, term.error, span):
            return None
    period = period_of(times[rows] if rows.any() else times)
    finding = (
        f"The mean level drifts by {1000 * rate:+.0f} mm a year "
        f"{period}, or {abs(rate) * span:.2f} m in all, which is "
        "more than the sea rises or falls."
    )
    return float(term.left.std()), Fault("level_drift", rows, finding, _LEVELLING, offset=rate * span)


def _too_fast(rate: float, error: float, years: float) -> bool:
    """The shorter the time, the more of a change El Niño can explain."""
    explained = float(np.interp(years, [1.5, 5], [0.4, 0.12]))
    return abs(rate) > LARGEST_TREND + error and abs(rate) * years > explained


def spread_change(times: Integers, levels: Floats) -> Fault | None:
    """A change of unit where too little tide shows it: months whose levels vary far more, or far less."""
    months = _Months(times)
    if months.years.size < 18:
        return None
    spreads = 0.5 * np.log(np.maximum(months.means(levels**2) - months.means(levels) ** 2, 1e-8))
    start, end, term = months.stretch(spreads)
    if end - start < 4 or abs(term.size) < max(np.log(LARGEST_SPREAD_RATIO), SIGNIFICANT * term.error):
        return None
    # The change lies somewhere in the month before or after.
    rows = marked(
        times.size, slice(months.starts[max(start - 1, 0)], months.ends[min(end, spreads.size - 1)])
    )
    finding = (
        f"The levels vary {np.exp(term.size):.2g} times as much {period_of(times[rows])} as in the rest of "
        "the record, so the unit or the gain of the gauge has changed."
    )
    return Fault(
        "scale_changes", rows, finding, "Bring all levels to one unit.", gain=float(np.exp(term.size))
    )
