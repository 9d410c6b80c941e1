"""The screen of a wave record: every check in its order, and an account of what each found."""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from waverisk.engine.arrays import Integers
from waverisk.engine.errors import Caution
from waverisk.records.quality.coverage import iso
from waverisk.records.reader_interface import Choices
from waverisk.records.screen.waves import agreement, ceilings, changes, companions, edits, heights
from waverisk.records.screen.waves.effects import warn_of
from waverisk.records.screen.waves.heights import SuspectValue
from waverisk.records.screen.waves.sea import Action, Fault, Screened, Sea

COMPANIONS: tuple[Screened, ...] = ("period", "direction", "wind_speed")


@dataclass(frozen=True)
class RecordFinding:
    """Values that the screen of a wave record found fault with."""

    code: str
    """That of the warning, which gives the cause."""
    quantity: Screened
    """The quantity that is in doubt."""
    action: Action
    """What was done. A dropped height takes its row along. Any other dropped value is interpolated in time if
    there are values close to it on both sides, and is otherwise left empty."""
    rows: int
    """The number of rows; 0 where the doubt is about a whole column."""
    start: str | None
    """The time of the first of them; null for a list."""
    end: str | None
    """The time of the last."""


@dataclass(frozen=True)
class Screening:
    findings: list[RecordFinding]
    suspects: list[SuspectValue]
    warnings: list[Caution]


def screen_waves(sea: Sea, choices: Choices, unused: Collection[Screened]) -> Screening:
    """Changes the columns of `sea` beside the heights. The caller drops the heights that its faults name.

    A fault in a quantity that is `unused` does not move the caller's answer, and is only noted.
    """
    suspects, times = list[SuspectValue](), sea.times
    if times is not None:
        suspects += heights.check_spikes(sea, times, remove=choices.remove_spikes)
        ceilings.check_ceiling(sea, times)
        suspects += heights.check_flat_lines(sea, times, remove=choices.remove_flat_lines)
        for check in (
            edits.check_straight_lines,
            edits.check_true_step,
            edits.check_copies,
            edits.check_dates,
        ):
            check(sea, times)
        changes.check_scale(sea, times, "height", sea.heights)
    if "maximum_height" in sea.others:
        agreement.check_highest_waves(sea, sea.others["maximum_height"])
    agreement.check_period_order(sea)
    for quantity in COMPANIONS:
        if quantity in sea:
            _check_companion(sea, quantity, named=bool(getattr(choices, companions.OPTIONS[quantity])))
    if choices.remove_doubtful:
        _remove_doubtful(sea)
        suspects = [replace(suspect, removed=True) for suspect in suspects]
    warnings = [
        Caution(fault.code, fault.cause, "note") if fault.quantity in unused else warn_of(sea, fault)
        for fault in sea.faults
    ]
    return Screening([describe(fault, times) for fault in sea.faults], suspects, warnings)


def _check_companion(sea: Sea, quantity: Screened, *, named: bool) -> None:
    """Each check sees the values as the ones before it left them."""
    times = sea.times
    if quantity == "direction":
        companions.check_direction_unit(sea, sea[quantity])
    if times is not None:
        companions.check_fillers(sea, times, quantity, sea[quantity], named=named)
    if quantity == "period":
        companions.check_missing_periods(sea, sea[quantity])
        agreement.check_steepness(sea, sea[quantity])
    if times is not None:
        if quantity == "wind_speed":
            companions.check_wind_unit(sea, times, sea[quantity])
        companions.check_jumps(sea, times, quantity, sea[quantity])
        if quantity == "direction":
            changes.check_direction_convention(sea, times, sea[quantity])
        else:
            ceilings.check_other_ceiling(sea, quantity, sea[quantity])
            changes.check_scale(sea, times, quantity, sea[quantity])


def _remove_doubtful(sea: Sea) -> None:
    for number, fault in enumerate(sea.faults):
        if fault.is_removable:
            if fault.quantity != "height":
                sea.put(fault.quantity, fault.rows, np.nan)
            sea.faults[number] = replace(fault, action="dropped", remedy="")


def describe(fault: Fault, times: Integers | None) -> RecordFinding:
    start = end = None
    if times is not None and fault.rows.size:
        start, end = iso(times[fault.rows.min()]), iso(times[fault.rows.max()])
    return RecordFinding(fault.code, fault.quantity, fault.action, fault.rows.size, start, end)
