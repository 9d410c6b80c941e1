"""Spikes and flat lines. They are reported, and removed only on request: a sudden high wave can be real."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from waverisk.engine.arrays import Floats, Integers
from waverisk.engine.errors import Caution
from waverisk.engine.extremes.peaks import HOUR
from waverisk.records.formats.uploads import refusal
from waverisk.records.quality.coverage import iso
from waverisk.records.reader_interface import Choices, Fate

SPIKE_RATIO = 2.0
SPIKE_RISE = 1.5
SPIKE_REACH = 6 * HOUR
FLAT_DURATION = 24 * HOUR
FLAT_VALUES = 8
MAX_LISTED = 50


@dataclass(frozen=True)
class SuspectValue:
    kind: Literal["spike", "flat_line"]
    """A single value far above its neighbours, or one height for a day or more."""
    time: str
    """Of the spike, or of the start of the flat line."""
    value: float
    """The height, in metres."""
    rows: int
    """The number of rows that have it."""
    removed: bool
    """Whether they were dropped, by `remove_spikes` or `remove_flat_lines`."""


@dataclass(frozen=True)
class Suspects:
    listed: list[SuspectValue]
    """The worst of each kind."""
    to_remove: dict[Fate, Integers]
    warnings: list[Caution]


def find_suspects(times: Integers, heights: Floats, choices: Choices) -> Suspects:
    spikes = _spikes(times, heights)
    starts, sizes = _flat_lines(times, heights)
    suspects, warnings = [], []
    if spikes.size:
        worst = spikes[np.argsort(-heights[spikes], kind="stable")[:MAX_LISTED]]
        suspects += [
            SuspectValue("spike", iso(times[at]), float(heights[at]), 1, choices.remove_spikes)
            for at in worst
        ]
        message = (
            f"Single values that stand over twice as high as their neighbours: {spikes.size:,}, the highest "
            f"{suspects[0].value:g} m at {suspects[0].time}. "
        )
        action = (
            "They were removed." if choices.remove_spikes else "They were kept; remove_spikes drops them."
        )
        warnings.append(Caution("suspected_spike", message + action))
    if starts.size:
        flat = [
            SuspectValue(
                "flat_line",
                iso(times[starts[n]]),
                float(heights[starts[n]]),
                int(sizes[n]),
                choices.remove_flat_lines,
            )
            for n in np.argsort(-sizes, kind="stable")[:MAX_LISTED]
        ]
        suspects += flat
        message = (
            f"Stretches of a day or more in which the height does not change: {starts.size:,}, the longest "
            f"{flat[0].rows:,} values of {flat[0].value:g} m from {flat[0].time}. "
        )
        action = (
            "They were removed."
            if choices.remove_flat_lines
            else "They were kept; remove_flat_lines drops them."
        )
        warnings.append(Caution("flat_line", message + action))
    to_remove = {Fate.SPIKE: spikes} if choices.remove_spikes else {}
    if choices.remove_flat_lines:
        to_remove[Fate.FLAT_LINE] = np.arange(sizes.sum()) + np.repeat(
            starts - (np.cumsum(sizes) - sizes), sizes
        )
    if sum(rows.size for rows in to_remove.values()) >= times.size:
        raise refusal(
            "All the heights lie on flat lines, so none is left.", "empty_record", "remove_flat_lines"
        )
    return Suspects(suspects, to_remove, warnings)


def _spikes(times: Integers, heights: Floats) -> Integers:
    """Values far above both neighbours. Beside a gap, the one neighbour that is near decides."""
    change = np.diff(heights)
    at = np.union1d(np.flatnonzero(change > SPIKE_RISE) + 1, np.flatnonzero(change < -SPIKE_RISE))
    around = np.full(at.size, np.nan)
    for other in (np.maximum(at - 1, 0), np.minimum(at + 1, times.size - 1)):
        near = (other != at) & (np.abs(times[other] - times[at]) <= SPIKE_REACH)
        around = np.fmax(around, np.where(near, heights[other], np.nan))
    return np.compress(heights[at] > np.maximum(SPIKE_RATIO * around, around + SPIKE_RISE), at)


def _flat_lines(times: Integers, heights: Floats) -> tuple[Integers, Integers]:
    edges = np.flatnonzero(np.diff(heights[1:] == heights[:-1], prepend=False, append=False))
    first, last = edges[::2], edges[1::2]
    long = (last - first + 1 >= FLAT_VALUES) & (times[last] - times[first] >= FLAT_DURATION)
    return first[long], (last - first + 1)[long]
