"""The rows of all tables as one clean series, with an account of every row that is not in it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from waverisk.engine.arrays import Flags, Floats, Integers
from waverisk.engine.errors import Caution
from waverisk.engine.extremes.peaks import DAY, HOUR, YEAR, group_maxima, month_starts, months_of, storm_peaks
from waverisk.records.account import Account
from waverisk.records.files import refusal
from waverisk.records.limits import MAX_SPAN_YEARS
from waverisk.records.rows import NO_TIME, Choices, Fate, PeriodKind, Rows, Singles
from waverisk.records.suspects import SuspectValue, find_suspects
from waverisk.records.values import screen_heights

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


def clean(tables: list[Rows], choices: Choices) -> Cleaned:
    """Empties `tables` as it goes, to hold each column only once. Every list comes back as `peaks`."""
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
            rows.fates[
                (rows.times == NO_TIME) & ~np.isin(rows.fates, (Fate.NOT_DATA, Fate.WRONG_CELL_COUNT))
            ] = Fate.UNREADABLE_TIME
        screen_heights(rows, choices, is_list=is_list)
    account = Account(tables)
    warnings = account.check(tables)
    period_kind = _keep_one_kind_of_period(tables, warnings)
    columns = {name: _join(tables, name) for name in ("heights", "times", "periods", "directions")}
    tables.clear()

    source = np.flatnonzero(account.fates == Fate.USED).astype(np.int32)
    kept = _Kept(columns, source)
    suspects: list[SuspectValue] = []
    if timed:
        if not (kept.times[1:] > kept.times[:-1]).all():
            account.out_of_order = int((kept.times[1:] < kept.times[:-1]).sum())
            kept.take(np.argsort(kept.times, kind="stable"))
            warnings += _drop_repeats(kept, account, is_list=is_list, dated=dated)
        _refuse_long_span(kept, account)
    if not is_list:
        suspects, spikes, flat, cautions = find_suspects(kept.times, kept.heights, choices)
        warnings += cautions
        if choices.remove_spikes or choices.remove_flat_lines:
            removed = np.zeros(kept.source.size, bool)
            for which, fate, asked in (
                (spikes, Fate.SPIKE, choices.remove_spikes),
                (flat, Fate.FLAT_LINE, choices.remove_flat_lines),
            ):
                if asked:
                    account.fates[kept.source[which]] = fate
                    removed[which] = True
            if removed.all():
                raise refusal(
                    "All the heights lie on flat lines, so none is left.", "empty_record", "remove_flat_lines"
                )
            kept.take(~removed)
    periods, directions = (
        None if c is None or np.isnan(c).all() else c for c in (columns["periods"], columns["directions"])
    )
    series = Series(
        "peaks" if is_list else "series",
        kept.heights,
        columns["times"],
        periods,
        period_kind if periods is not None else None,
        directions,
        dated,
    )
    return Cleaned(series, account, suspects, warnings)


class _Kept:
    """The columns of the rows that are still in, and each one's place in the account."""

    def __init__(self, columns: dict[str, Any], source: NDArray[np.int32]) -> None:
        self.columns, self.source = columns, source
        if source.size < columns["heights"].size:
            self._take(source)

    @property
    def times(self) -> Integers:
        return np.asarray(self.columns["times"])

    @property
    def heights(self) -> Floats:
        return np.asarray(self.columns["heights"])

    def take(self, which: Integers | Flags) -> None:
        self.source = self.source[which]
        self._take(which)

    def _take(self, which: NDArray[Any]) -> None:
        for name in self.columns:
            if self.columns[name] is not None:
                self.columns[name] = self.columns[name][which]


def _join(tables: Sequence[Rows], name: str) -> NDArray[Any] | None:
    parts = [getattr(rows, name) for rows in tables]
    for rows in tables:
        setattr(rows, name, None)
    if len(parts) == 1 or all(part is None for part in parts):
        return parts[0]  # type: ignore[no-any-return]
    return np.concatenate(
        [
            np.full(rows.table.rows, np.nan, np.float32) if part is None else part
            for rows, part in zip(tables, parts, strict=True)
        ]
    )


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
    account.fates[kept.source[shared[extra]]] = Fate.REPEATED_TIME
    account.fates[kept.source[shared[conflict]]] = Fate.CONFLICTING_TIME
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
    keep = np.ones(first.size, bool)
    keep[shared[extra]] = False
    kept.take(keep)
    return warnings


def _refuse_long_span(kept: _Kept, account: Account) -> None:
    if kept.times[-1] - kept.times[0] > MAX_SPAN_YEARS * YEAR:
        raise refusal(
            f"The times span more than the limit of {MAX_SPAN_YEARS:,} years, from "
            f"{account.place(kept.source[0])} to {account.place(kept.source[-1])}. Check those dates.",
            "record_too_large",
        )
