"""From dates as written to times: the order of day and month, and the century, come from the whole file."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from waverisk.engine.arrays import Flags, Integers
from waverisk.engine.errors import Caution
from waverisk.engine.extremes.peaks import DAY, month_starts
from waverisk.records.formats.uploads import refusal
from waverisk.records.reader_interface import NO_TIME, DateOrder
from waverisk.records.time.stamps import NO_CLOCK, NO_DATE, Form, Stamps, date_parts

MAX_ORDER_CHANGES = 200
EARLIEST_SHORT_YEAR = 40
TYPO_SHARE = 0.01


@dataclass(frozen=True)
class Times:
    seconds: Integers
    order: str | None
    warnings: list[Caution]


def midnights(year: Integers, month: Integers, day: Integers) -> Integers:
    """Seconds since 1970, or `NO_TIME` for a date that does not exist."""
    months = (year - 1970) * 12 + month - 1
    times = month_starts(months) + (day - 1) * DAY
    return np.where(
        (month >= 1) & (month <= 12) & (day >= 1) & (times < month_starts(months + 1)), times, NO_TIME
    )


def resolve(
    stamps: Stamps, lines: NDArray[np.int32], order: DateOrder | None, usual: DateOrder | None = None
) -> Times:
    """`order` is the user's. `usual` is the producer's, which decides only where the dates do not."""
    # Successive rows share a date, so each run of them is worked out once.
    starts = np.flatnonzero(np.r_[True, stamps.dates[1:] != stamps.dates[:-1]])
    codes = stamps.dates[starts]
    written = codes != NO_DATE
    days = np.full(codes.size, NO_TIME)
    days[written], found, warnings = _days(codes[written], lines[starts][written], order, usual)
    seconds = np.repeat(days, np.diff(starts, append=stamps.dates.size))
    unreadable = (seconds == NO_TIME) | (stamps.clocks == NO_CLOCK)
    seconds += stamps.clocks
    seconds[unreadable] = NO_TIME
    return Times(seconds, found, warnings)


def _days(
    codes: Integers, lines: NDArray[np.int32], order: DateOrder | None, usual: DateOrder | None
) -> tuple[Integers, str | None, list[Caution]]:
    form, year, first, second = date_parts(codes)
    open_order = form >= Form.YEAR_LAST
    if not open_order.any():
        return _read_as(codes, "month_first"), None, []
    _refuse_half_converted(_read_as(codes, "month_first"), open_order, np.maximum(first, second) > 12, codes)
    if order:
        return _read_as(codes, order), order, []
    orders: list[DateOrder] = ["day_first", "month_first"]
    if (form[open_order] == Form.ALL_SHORT).all():
        orders.append("year_first")
    readings = {name: _read_as(codes, name) for name in orders}
    failures = {name: int((days == NO_TIME).sum()) for name, days in readings.items()}
    fewest = min(failures.values())
    by_day, by_month = readings["day_first"], readings["month_first"]
    if ((by_day == NO_TIME) & (by_month == NO_TIME)).sum() < fewest:
        if (mixed := _follow_changes(by_day, by_month)) is not None:
            days, change = mixed
            message = (
                f"The order of day and month changes near line {lines[change]}. "
                "Each stretch was read in the order that keeps time running on."
            )
            return days, "mixed", [Caution("date_order_changes", message)]
        if fewest > TYPO_SHARE * codes.size:
            raise refusal(
                f"The date on line {lines[np.argmax((by_month == NO_TIME) & (by_day != NO_TIME))]} is "
                "day-first and the one on line "
                f"{lines[np.argmax((by_day == NO_TIME) & (by_month != NO_TIME))]} is month-first, and time "
                "does not run on from row to row. Write all dates as YYYY-MM-DD.",
                "mixed_date_order",
            )
    fitting = [name for name in orders if failures[name] == fewest]
    if "year_first" in fitting and len(fitting) > 1:
        # Days taken for years make time leap to and fro.
        travel = {name: _travel(readings[name]) for name in fitting}
        others = min(travel[name] for name in fitting[:-1])
        if 3 * others < travel["year_first"]:
            fitting.pop()
        elif 3 * travel["year_first"] < others:
            fitting = ["year_first"]
    if usual in fitting:
        fitting = [usual]
    if any((readings[name] != readings[fitting[0]]).any() for name in fitting[1:]):
        at = np.argmax(readings[fitting[0]] != readings[fitting[-1]])
        raise refusal(
            f"The dates are ambiguous: {first[at]:02}/{second[at]:02}/{year[at]:02} on line {lines[at]} and "
            f"all the others can be read in more than one order. Set date_order to {' or '.join(fitting)}.",
            "ambiguous_dates",
            "date_order",
        )
    return readings[fitting[0]], fitting[0], []


def _read_as(codes: Integers, order: DateOrder) -> Integers:
    form, year, month, day = date_parts(codes)
    if order == "day_first":
        swap = form >= Form.YEAR_LAST
        month, day = np.where(swap, day, month), np.where(swap, month, day)
    elif order == "year_first":
        turn = form == Form.ALL_SHORT
        year, month, day = np.where(turn, month, year), np.where(turn, day, month), np.where(turn, year, day)
        month[form == Form.YEAR_LAST] = 0
    short = (form == Form.SHORT_YEAR) | (form == Form.ALL_SHORT)
    # Model years that run on past 99 lack no century.
    if short.any() and not ((year >= 100) & (year < 200)).any():
        year[short] = _with_century(year[short])
    return midnights(year, month, day)


def _with_century(years: Integers) -> Integers:
    """The record starts after the longest run of years that it lacks, between 1940 and 2039."""
    present = np.unique(years)
    start = present[np.argmax(np.diff(present, prepend=present[-1] - 100))]
    wraps = start > present[0]
    century = 1900 if wraps or start >= EARLIEST_SHORT_YEAR else 2000
    return np.where(years < start, years + 100, years) + century


def _travel(days: Integers) -> int:
    return int(np.abs(np.diff(days[days != NO_TIME])).sum())


def _runs_on(days: Integers) -> bool:
    steps = np.diff(days[days != NO_TIME])
    return bool((steps >= 0).all() or (steps <= 0).all())


def _follow_changes(by_day: Integers, by_month: Integers) -> tuple[Integers, int] | None:
    """Dates whose order changes between stretches, and the first change; None if time then jumps about."""
    telling = np.flatnonzero((by_day == NO_TIME) != (by_month == NO_TIME))
    is_by_day = by_month[telling] == NO_TIME
    changes = np.flatnonzero(is_by_day[1:] != is_by_day[:-1])
    if not 0 < changes.size <= MAX_ORDER_CHANGES:
        return None
    days = (by_day if is_by_day[0] else by_month).copy()
    places = []
    for change, until in zip(changes, [*telling[changes[1:] + 1], days.size], strict=True):
        old, new = (by_day, by_month) if is_by_day[change] else (by_month, by_day)
        between = np.arange(telling[change], telling[change + 1] + 1)
        between = between[(old[between] != NO_TIME) | (new[between] != NO_TIME)]
        before, after = old[between[:-1]], new[between[1:]]
        travel = np.abs(after - before)
        travel[1:] += np.cumsum(np.abs(np.diff(before)))
        travel[:-1] += np.cumsum(np.abs(np.diff(after))[::-1])[::-1]
        places.append(int(between[1 + np.argmin(travel)]))
        days[places[-1] : until] = new[places[-1] : until]
    return (days, places[0]) if _runs_on(days) else None


def _refuse_half_converted(by_month: Integers, as_text: Flags, past_twelve: Flags, codes: Integers) -> None:
    """A spreadsheet in the other locale swaps day and month in 05/03, and leaves 25/03 as text."""
    if as_text.all() or (as_text != past_twelve).any():
        return
    if not (_runs_on(by_month) and (by_month != NO_TIME).all()) and not _runs_on(
        _read_as(codes, "day_first")
    ):
        raise refusal(
            "Dates up to the 12th are real dates and later ones are text, and time jumps between them: a "
            "spreadsheet has swapped day and month. Upload the file from before it was opened there.",
            "mixed_date_order",
        )
