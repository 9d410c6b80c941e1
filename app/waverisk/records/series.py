"""The rows of all tables as one clean series, with an account of every row that is not in it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from waverisk.engine.arrays import Floats, Integers
from waverisk.engine.errors import Caution
from waverisk.engine.extremes.peaks import DAY, HOUR, YEAR, group_maxima, month_starts, months_of, storm_peaks
from waverisk.records.formats.uploads import refusal
from waverisk.records.limits import MAX_SPAN_YEARS
from waverisk.records.quality.account import Account
from waverisk.records.quality.suspects import SuspectValue, find_suspects
from waverisk.records.quality.units_and_missing_codes import screen_heights
from waverisk.records.reader_interface import NO_TIME, Choices, Fate, PeriodKind, Rows, Singles

Form = Literal["series", "peaks", "annual_maxima"]

MAX_CONFLICT_SHARE = 0.1
MAX_LIST_ROWS = 100_000


@dataclass(frozen=True)
class Series:
    form: Form
    """`series` for values at regular times; otherwise a bare list."""
    heights: Floats
    times: Integers | None
    """Seconds since 1970, in rising order."""
    periods: Singles | None
    period_kind: PeriodKind | None
    directions: Singles | None
    dated: bool
    """Whether the times say more than the year."""

    def peak_indexes(self, threshold: float, separation_hours: float) -> Integers:
        if self.times is None or not self.dated:
            return np.flatnonzero(self.heights > threshold)
        return storm_peaks(self.times, self.heights, threshold, separation_hours * HOUR)


@dataclass(frozen=True)
class Cleaned:
    series: Series
    account: Account
    suspects: list[SuspectValue]
    warnings: list[Caution]


def clean(tables: Sequence[Rows], choices: Choices) -> Cleaned:
    """Takes the columns from `tables`, to hold each only once. Every list comes back as `peaks`."""
    timed = [rows for rows in tables if rows.times is not None]
    if timed and len(timed) < len(tables):
        bare = next(rows for rows in tables if rows.times is None)
        raise refusal(
            f"{timed[0].table.name} has times and {bare.table.name} has none, so they are not one record.",
            "several_series",
        )
    is_list, dated = _kind_of_times(tables)
    for rows in tables:
        if rows.times is not None:
            unread = np.flatnonzero(rows.times == NO_TIME)
            explained = np.isin(rows.fates[unread], (Fate.NOT_DATA, Fate.WRONG_CELL_COUNT))
            rows.fates[unread[~explained]] = Fate.UNREADABLE_TIME
        screen_heights(rows, choices, is_list=is_list)
    account = Account(tables)
    warnings = account.check(tables)
    period_kind = _keep_one_kind_of_period(tables, warnings)
    kept = _Kept(tables, account)
    suspects: list[SuspectValue] = []
    if timed:
        if not (kept.times[1:] > kept.times[:-1]).all():
            kept.sort()
            warnings += _drop_repeats(kept, account, is_list=is_list, dated=dated)
        _refuse_long_span(kept, account)
    if not is_list:
        found = find_suspects(kept.times, kept.heights, choices)
        suspects, warnings = found.listed, warnings + found.warnings
        kept.drop(found.to_remove)
    periods, directions = (None if np.isnan(c).all() else c for c in (kept.periods, kept.directions))
    series = Series(
        form="peaks" if is_list else "series",
        heights=kept.heights,
        times=kept.times if timed else None,
        periods=periods,
        period_kind=None if periods is None else period_kind,
        directions=directions,
        dated=dated,
    )
    return Cleaned(series, account, suspects, warnings)


class _Kept:
    """The columns of the rows that are still in. They are replaced one at a time, to save memory.

    A column that no table has is empty.
    """

    COLUMNS = ("heights", "times", "periods", "directions")
    heights: Floats
    times: Integers
    periods: Singles
    directions: Singles

    def __init__(self, tables: Sequence[Rows], account: Account) -> None:
        self._account = account
        self.source = np.arange(account.fates.size, dtype=np.int32)
        """Each row's place in the account."""
        for name in self.COLUMNS:
            setattr(self, name, _join(tables, name))
        if account.fates.any():
            self._take(account.fates == Fate.USED.value)

    def sort(self) -> None:
        self._account.out_of_order = int((self.times[1:] < self.times[:-1]).sum())
        if self._account.out_of_order:
            self._take(np.argsort(self.times, kind="stable").astype(np.int32))

    def drop(self, rows: Mapping[Fate, Integers]) -> None:
        for fate, which in rows.items():
            self._account.fates[self.source[which]] = fate
        if rows:
            self._take(self._account.fates[self.source] == Fate.USED.value)

    def _take(self, which: NDArray[Any]) -> None:
        for name in ("source", *self.COLUMNS):
            if getattr(self, name).size:
                setattr(self, name, getattr(self, name)[which])


def _join(tables: Sequence[Rows], name: str) -> NDArray[Any]:
    """One column of all the tables, which give theirs up."""
    if all(getattr(rows, name) is None for rows in tables):
        return np.empty(0)
    parts: list[NDArray[Any]] = []
    for rows in tables:
        part = getattr(rows, name)
        parts.append(np.full(rows.table.rows, np.nan, np.float32) if part is None else part)
        setattr(rows, name, None)
    return parts[0] if len(parts) == 1 else np.concatenate(parts)


def _kind_of_times(tables: Sequence[Rows]) -> tuple[bool, bool]:
    """Whether the rows are a list of events rather than a series, and whether they have dates."""
    parts = [rows.times for rows in tables if rows.times is not None]
    if not parts:
        return True, False
    if sum(part.size for part in parts) > MAX_LIST_ROWS:
        return False, True
    times = np.sort(np.concatenate(parts))
    times = times[times != NO_TIME]
    steps = np.diff(times)
    steps = steps[steps > 0]
    step = np.median(steps) if steps.size else np.inf
    if step <= 2 * DAY:
        return False, True
    if (
        times.size
        and (times == month_starts(months_of(times) // 12 * 12)).all()
        and (steps.size or len(tables[0].table.time_columns) == 1)
    ):
        return True, False
    regular = not steps.size or (step < 32 * DAY and np.mean(np.abs(steps / step - 1) < 0.11) > 0.7)
    return not regular, True


def _keep_one_kind_of_period(tables: Sequence[Rows], warnings: list[Caution]) -> PeriodKind | None:
    counts: dict[PeriodKind, int] = {}
    for rows in tables:
        if rows.periods is not None and (kind := rows.table.period_kind):
            counts[kind] = counts.get(kind, 0) + int(np.count_nonzero(rows.periods > 0))
    best = max(counts, key=counts.__getitem__, default=None)
    for rows in tables:
        if rows.table.period_kind != best:
            rows.periods = None
    if sum(map(bool, counts.values())) > 1:
        message = f"The files give different kinds of period. Only {best} was kept; period_column chooses."
        warnings.append(Caution("periods_differ", message))
    return best


def _drop_repeats(kept: _Kept, account: Account, *, is_list: bool, dated: bool) -> list[Caution]:
    """Keep the highest value of each time, so that the order of the files does not matter."""
    first = np.r_[True, kept.times[1:] != kept.times[:-1]]
    shared = np.flatnonzero(~(first & np.r_[first[1:], True]))
    if not shared.size:
        return []
    heights, starts = kept.heights[shared], np.flatnonzero(first[shared])
    best = group_maxima(heights, starts)
    highest = np.repeat(heights[best], np.diff(starts, append=shared.size))
    # Overlapping files often differ in their rounding.
    conflict = highest - heights > 0.051
    if is_list and (highest > heights).any() and (conflict.any() or not dated):
        return []  # several storms in one year or month
    extra = np.ones(shared.size, bool)
    extra[best] = False
    warnings = []
    if count := int(conflict.sum()):
        at = int(np.argmax(conflict))
        other = best[np.searchsorted(starts, at, side="right") - 1]
        example = (
            f"{count:,} rows repeat a time with another height, such as {heights[at]:g} m on "
            f"{account.place(kept.source[shared[at]])} and {heights[other]:g} m on "
            f"{account.place(kept.source[shared[other]])}."
        )
        if count > max(10, MAX_CONFLICT_SHARE * first.size):
            raise refusal(
                f"{example} Upload one station at a time. If the time of day is in a column of its own, "
                "set time_columns; a 12-hour clock needs AM and PM.",
                "several_series",
            )
        warnings.append(Caution("conflicting_values", f"{example} The higher was kept."))
    kept.drop({Fate.REPEATED_TIME: shared[extra], Fate.CONFLICTING_TIME: shared[conflict]})
    return warnings


def _refuse_long_span(kept: _Kept, account: Account) -> None:
    if kept.times[-1] - kept.times[0] > MAX_SPAN_YEARS * YEAR:
        raise refusal(
            f"The times span more than the limit of {MAX_SPAN_YEARS:,} years, from "
            f"{account.place(kept.source[0])} to {account.place(kept.source[-1])}. Check those dates.",
            "record_too_large",
        )
