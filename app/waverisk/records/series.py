"""The rows of all tables as one clean series, with an account of every row that is not in it."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from waverisk.engine.arrays import Floats, Integers
from waverisk.engine.errors import Caution, graded
from waverisk.engine.extremes.peaks import DAY, HOUR, YEAR, group_maxima, month_starts, months_of, storm_peaks
from waverisk.records.formats.uploads import refusal
from waverisk.records.limits import MAX_SPAN_YEARS
from waverisk.records.quality.account import Account
from waverisk.records.quality.units_and_missing_codes import screen_heights
from waverisk.records.reader_interface import (
    NO_TIME,
    PERIOD_KINDS,
    Choices,
    Doubt,
    Fate,
    Period,
    PeriodKind,
    Quantity,
    Rows,
    Singles,
    first_period,
)
from waverisk.records.screen.waves.heights import find_codes, find_dropouts
from waverisk.records.screen.waves.screening import Screening, describe, screen_waves
from waverisk.records.screen.waves.sea import Screened, Sea
from waverisk.records.screen.waves.sources import ROUNDING, parts_of, refuse_disagreement

Form = Literal["series", "peaks", "annual_maxima"]

MAX_CONFLICT_SHARE = 0.1
MAX_LIST_ROWS = 100_000
# The reason that the account gives for the heights that the screen drops.
_FATES = {"suspected_spike": Fate.SPIKE, "flat_line": Fate.FLAT_LINE}


@dataclass(frozen=True)
class Series:
    form: Form
    """`series` for values at regular times; otherwise a bare list."""
    heights: Floats
    times: Integers | None
    """Seconds since 1970, in rising order."""
    periods_by_kind: dict[Period, Singles]
    """Each kind of period that the files offer, in seconds. Like the next two, NaN where a row has none."""
    directions: Singles | None
    """Degrees from north that the waves come from."""
    wind_speeds: Singles | None
    """In m/s, at the height at which the producer gives them."""
    period: Period | None
    """The kind of the record's own period: that of `period_column`, else Tz, else Tp, else a mean one."""
    dated: bool
    """Whether the times say more than the year."""

    @property
    def periods(self) -> Singles | None:
        return self.periods_by_kind[self.period] if self.period else None

    @property
    def period_kind(self) -> PeriodKind | None:
        """As `period`, with `tm` for every mean period but Tz."""
        return PERIOD_KINDS[self.period] if self.period else None

    def peak_indexes(self, threshold: float, separation_hours: float) -> Integers:
        if self.times is None or not self.dated:
            return np.flatnonzero(self.heights > threshold)
        return storm_peaks(self.times, self.heights, threshold, separation_hours * HOUR)


@dataclass(frozen=True)
class Cleaned:
    series: Series
    account: Account
    screening: Screening
    doubts: list[Doubt]
    warnings: list[Caution]


def clean(tables: Sequence[Rows], choices: Choices, unused: Collection[Screened] = ()) -> Cleaned:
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
    _share_rejections(tables)
    account = Account(tables)
    warnings = account.check(tables)
    period = _own_period(tables, warnings)
    kept = _Kept(tables, account)
    if timed:
        if not (kept.times[1:] > kept.times[:-1]).all():
            parts = parts_of(kept.times, account.table_of(kept.source))[kept.sort()]
            if not is_list:
                refuse_disagreement(kept.times, kept.heights, parts, lambda n: account.place(kept.source[n]))
            warnings += _drop_repeats(kept, account, is_list=is_list, dated=dated)
        _refuse_long_span(kept, account)
    screening = _screen(kept, period, choices, unused, is_list=is_list)
    others = {name: values for name, values in kept.others.items() if not np.isnan(values).all()}
    series = Series(
        form="peaks" if is_list else "series",
        heights=kept.heights,
        times=kept.times if timed else None,
        periods_by_kind={kind: others[kind] for kind in PERIOD_KINDS if kind in others},
        directions=others.get("direction"),
        wind_speeds=others.get("wind_speed"),
        period=period if period in others else first_period(others),
        dated=dated,
    )
    return Cleaned(series, account, screening, _doubts(tables, kept.source), warnings + screening.warnings)


def _screen(
    kept: "_Kept", period: Period | None, choices: Choices, unused: Collection[Screened], *, is_list: bool
) -> Screening:
    def sea() -> Sea:
        return Sea(None if is_list else kept.times, kept.heights, kept.others, period)

    screened, coded = sea(), Screening([], [], [])
    for find in () if is_list else (find_codes, find_dropouts):
        if fault := find(screened, kept.times):
            coded.findings.append(describe(fault, kept.times))
            coded.warnings.append(graded(fault.code, fault.cause, fault.least_change))
            kept.drop({Fate.MISSING_HEIGHT: fault.rows})
            screened = sea()
    found = screen_waves(screened, choices, unused)
    dropped = [fault for fault in screened.faults if fault.quantity == "height" and fault.action == "dropped"]
    fates = np.zeros(kept.heights.size, np.uint8)
    for fault in reversed(dropped):
        fates[fault.rows] = _FATES.get(fault.code, Fate.QUALITY_FLAG)
    if fates.all():
        option = "remove_doubtful" if choices.remove_doubtful else "remove_flat_lines"
        raise refusal(f"No height is left once {option} has dropped its rows.", "empty_record", option)
    kept.drop({Fate(fate): np.flatnonzero(fates == fate) for fate in np.unique(fates[fates > 0])})
    return Screening(coded.findings + found.findings, found.suspects, coded.warnings + found.warnings)


def _share_rejections(tables: Sequence[Rows]) -> None:
    """A value that one file's flags reject must not come back from an unchecked copy in another."""
    timed = [(rows, rows.times) for rows in tables if rows.times is not None]
    flagged = [
        (rows, times, rows.fates == Fate.QUALITY_FLAG) for rows, times in timed if rows.table.flag_column
    ]
    if len(timed) < 2 or not any(which.any() for _, _, which in flagged):
        return
    bad_times = np.concatenate([times[which] for _, times, which in flagged])
    order = np.argsort(bad_times)
    bad_times, bad = (
        bad_times[order],
        np.concatenate([rows.heights[which] for rows, _, which in flagged])[order],
    )
    for rows, times in timed:
        if not rows.table.flag_column:
            at = np.minimum(np.searchsorted(bad_times, times), bad_times.size - 1)
            rows.drop(
                (bad_times[at] == times) & (np.abs(bad[at] - rows.heights) <= ROUNDING), Fate.QUALITY_FLAG
            )


def _doubts(tables: Sequence[Rows], source: NDArray[np.int32]) -> list[Doubt]:
    """One of each code, for the rows of the series. `source` gives their places among all rows."""
    starts = np.cumsum([0, *(rows.table.rows for rows in tables)])
    found: dict[str, Doubt] = {}
    for rows, start in zip(tables, starts, strict=False):
        for doubt in rows.doubts:
            if doubt.code not in found:
                found[doubt.code] = replace(doubt, rows=np.zeros(starts[-1], bool))
            found[doubt.code].rows[start : start + doubt.rows.size] |= doubt.rows
    return [replace(doubt, rows=doubt.rows[source]) for doubt in found.values()]


class _Kept:
    """The columns of the rows that are still in. They are replaced one at a time, to save memory."""

    def __init__(self, tables: Sequence[Rows], account: Account) -> None:
        self._account = account
        self.source = np.arange(account.fates.size, dtype=np.int32)
        """Each row's place in the account."""
        self.heights: Floats = _join(tables, "heights")
        self.times: Integers = _join(tables, "times")
        """Empty for a list without times."""
        self.others: dict[Quantity, Singles] = {
            name: _joined([rows.others.pop(name, _unknown(rows)) for rows in tables])
            for name in dict.fromkeys([name for rows in tables for name in rows.others])
        }
        if account.fates.any():
            self._take(account.fates == Fate.USED.value)

    def sort(self) -> NDArray[np.int32] | slice:
        """Returns the order."""
        self._account.out_of_order = int((self.times[1:] < self.times[:-1]).sum())
        if not self._account.out_of_order:
            return slice(None)
        self._take(order := np.argsort(self.times, kind="stable").astype(np.int32))
        return order

    def drop(self, rows: Mapping[Fate, Integers]) -> None:
        for fate, which in rows.items():
            self._account.fates[self.source[which]] = fate
        if rows:
            self._take(self._account.fates[self.source] == Fate.USED.value)

    def _take(self, which: NDArray[Any]) -> None:
        self.source, self.heights = self.source[which], self.heights[which]
        if self.times.size:
            self.times = self.times[which]
        for name in self.others:
            self.others[name] = self.others[name][which]


def _join(tables: Sequence[Rows], name: str) -> NDArray[Any]:
    """One column of all the tables, which give theirs up."""
    parts = [part for rows in tables if (part := getattr(rows, name)) is not None]
    for rows in tables:
        setattr(rows, name, None)
    return _joined(parts) if parts else np.empty(0)


def _joined(parts: list[NDArray[Any]]) -> NDArray[Any]:
    return parts[0] if len(parts) == 1 else np.concatenate(parts)


def _unknown(rows: Rows) -> Singles:
    return np.broadcast_to(np.float32(np.nan), rows.table.rows)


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


def _own_period(tables: Sequence[Rows], warnings: list[Caution]) -> Period | None:
    """Of the tables' own kinds of period, the one that most rows have."""
    counts = {
        kind: [int(np.count_nonzero(rows.others[kind] > 0)) if kind in rows.others else 0 for rows in tables]
        for kind in dict.fromkeys(rows.period for rows in tables)
        if kind
    }
    best = max(counts, key=lambda kind: sum(counts[kind]), default=None)
    if best and any(any(row) and not own for own, *row in zip(counts[best], *counts.values(), strict=True)):
        message = (
            f"The files give different kinds of period. The peaks have {best} where their file gives it; "
            "period_column chooses another."
        )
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
    conflict = highest - heights > ROUNDING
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
