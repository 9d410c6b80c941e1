"""Which rows of a tide gauge are used, and when so many are lost that the files must have been misread."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from waverisk.engine.arrays import Flags, Floats, Integers
from waverisk.engine.errors import Caution
from waverisk.engine.extremes.peaks import DAY, HOUR, YEAR, usual_step
from waverisk.records.formats.uploads import refusal
from waverisk.records.reader_interface import NO_TIME

MAX_GAUGE_YEARS = 250
FIRST_TIME, LAST_TIME = (1600 - 1970) * YEAR, (2500 - 1970) * YEAR
# The largest tidal range is 16 m, and the highest surge measured about 9 m.
MAX_DEPARTURE = 15.0
MOST_FAULTY = 0.1
ROUNDING = 0.051  # metres, by which overlapping files may differ
# What is wrong with the rows, the remedy, and its option.
_FAULTS = {
    "unreadable_time": ("a time that cannot be read", "Check level_time_columns.", "level_time_columns"),
    "wrong_cell_count": ("more cells than the header", "Give each row one cell for each column.", "files"),
    "unreadable_level": (
        "a water level that is no number",
        "Check level_column, put a minus sign before negative levels, and leave missing ones empty.",
        "level_column",
    ),
    "impossible_level": (
        f"a water level over {MAX_DEPARTURE:g} m from the median",
        "Check level_units, and leave missing levels empty.",
        "level_units",
    ),
}


@dataclass(frozen=True, kw_only=True)
class GaugeRows:
    times: Integers
    levels: Floats  # in metres; NaN where there is none
    unreadable: Flags  # the level is neither a number nor a word for a missing value
    overfull: Flags
    flagged: Flags
    place: Callable[[int], str]  # of a row, in words


def usable_rows(rows: GaugeRows) -> tuple[Integers, dict[str, int], list[Caution]]:
    """The rows to keep, in order of time, and the count of the others by reason."""
    times, levels, flagged = rows.times, rows.levels, rows.flagged
    present = (times != NO_TIME) & ~np.isnan(levels)
    if not (present & ~flagged).any():
        raise refusal(
            "No row has a time and a water level that its flags allow. Check level_column and "
            "level_time_columns.",
            "empty_record",
        )
    possible = np.abs(levels - np.median(levels[present & ~flagged])) <= MAX_DEPARTURE
    reasons = {
        "not_data": (times == NO_TIME) & np.isnan(levels),
        "unreadable_time": times == NO_TIME,
        "wrong_cell_count": rows.overfull,
        "unreadable_level": rows.unreadable & ~flagged,
        "missing_level": ~present,
        "quality_flag": flagged,
        "impossible_level": ~possible,
    }
    # A few lines of text are remarks, but many are a part of the file that was misread.
    _check_lost("unreadable_time", times == NO_TIME, rows.place)
    left, dropped, warnings = np.ones(times.size, bool), {}, []
    for reason, which in reasons.items():
        if (lost := left & which).any():
            dropped[reason] = int(lost.sum())
            warnings += _check_lost(reason, lost, rows.place)
        left &= ~which
    ordered = np.flatnonzero(left)
    ordered = ordered[np.lexsort((-levels[ordered], times[ordered]))]
    kept = ordered[np.r_[True, np.diff(times[ordered]) > 0]]  # of a repeated time, the highest level
    if repeated := ordered.size - kept.size:
        dropped["repeated_time"] = repeated
        warnings += _check_overlap(rows, ordered, kept)
    _check_span(int(times[kept[0]]), int(times[kept[-1]]))
    highest_flagged = levels.max(where=present & flagged & possible, initial=-np.inf)
    if highest_flagged > levels[kept].max():
        message = (
            f"A level of {highest_flagged:.2f} m was dropped by its quality flag, and is above the highest "
            "that was kept. A real surge can fail automatic tests. If it is real, set keep_flagged_levels."
        )
        warnings.append(Caution("flagged_level_dropped", message))
    return kept, dropped, warnings


def _check_lost(reason: str, lost: Flags, place: Callable[[int], str]) -> list[Caution]:
    """Faulty rows need not be a fair sample: they may be every low water, or the top of a surge."""
    if reason not in _FAULTS:
        return []
    fault, remedy, option = _FAULTS[reason]
    found = f"{lost.sum():,} of {lost.size:,} rows have {fault}, first on {place(int(np.argmax(lost)))}."
    if lost.mean() > MOST_FAULTY:
        raise refusal(f"{found} {remedy}", reason, option)
    return [Caution("gauge_rows_dropped", f"{found} They were dropped. {remedy}")]


def _check_overlap(rows: GaugeRows, ordered: Integers, kept: Integers) -> list[Caution]:
    """Two sources that disagree at the same times are not one record."""
    times, levels = rows.times[kept], rows.levels
    chosen = kept[np.searchsorted(times, rows.times[ordered])]
    differing = np.flatnonzero(levels[chosen] - levels[ordered] > ROUNDING)
    lasting = np.unique(chosen[differing]).size * usual_step(times)
    # A clock on summer time repeats an hour each year.
    if not differing.size or lasting <= HOUR * ((times[-1] - times[0]) // YEAR + 1):
        return []
    one, other = ordered[differing[0]], chosen[differing[0]]
    found = (
        f"{differing.size:,} rows repeat a time with another level, such as {levels[one]:.2f} m on "
        f"{rows.place(int(one))} and {levels[other]:.2f} m on {rows.place(int(other))}."
    )
    if lasting > 2 * DAY and differing.size > MOST_FAULTY * (ordered.size - kept.size):
        raise refusal(
            f"{found} Upload the files of one gauge, with one datum, unit and time zone. If the time of day "
            "is in a column of its own, set level_time_columns.",
            "several_series",
        )
    return [Caution("conflicting_values", f"{found} The higher was kept.")]


def _check_span(first: int, last: int) -> None:
    if not FIRST_TIME <= first <= last <= LAST_TIME:
        raise refusal("The times lie outside the years 1600 to 2500. Check them.", "unreadable_time")
    if last - first > MAX_GAUGE_YEARS * YEAR:
        raise refusal(f"The levels span more than the limit of {MAX_GAUGE_YEARS} years.", "record_too_large")
