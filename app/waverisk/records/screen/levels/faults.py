"""A fault in the levels of a tide gauge, as each of its checks reports one."""

from dataclasses import dataclass

import numpy as np

from waverisk.engine.arrays import Flags, Floats, Integers
from waverisk.engine.errors import CAUTION_CHANGE, CRITICAL_CHANGE
from waverisk.engine.extremes.peaks import YEAR
from waverisk.records.screen.patterns import Stretch

# Of the record. Beyond this share, the part that differs may as well be the right one.
EITHER_PART = 0.05


@dataclass(frozen=True)
class Fault:
    code: str
    """Of its warning."""
    rows: Flags
    """The levels that it touches."""
    finding: str
    remedy: str
    dropped_as: str | None = None
    """The reason to count its rows under, if they cannot be true. Otherwise they are kept."""
    offset: float = 0.0
    """In metres, against the rest of the record."""
    gain: float = 1.0
    delay: float = 0.0
    """Of the tide, in seconds."""
    least: float = 0.0
    """The least relative change of the answer, where leaving its rows out would not show the harm."""


def harm_of_loss(storms: int, times: Integers) -> float:
    """For `Fault.least`. Without the top of a storm in every two years, a record lacks its whole tail."""
    return CRITICAL_CHANGE if storms >= np.ptp(times) / YEAR / 2 else CAUTION_CHANGE


def day_of(time: int | np.int64) -> str:
    return str(np.datetime64(int(time), "s").astype("datetime64[D]"))


def period_of(times: Integers) -> str:
    first, last = day_of(times[0]), day_of(times[-1])
    return f"on {first}" if first == last else f"from {first} to {last}"


def whole_stretch(values: Floats, stretch: Stretch) -> tuple[int, int]:
    """The start and end of the values around a stretch that are nearer to its level than to that of the rest.

    A fault may last for over half of a record, or right up to its end.
    """
    middle = values[stretch.start : stretch.end].mean() - stretch.shift / 2
    return best_stretch((values - middle) * stretch.shift, (stretch.start + stretch.end) // 2)


def best_stretch(gains: Floats, around: int) -> tuple[int, int]:
    """The start and end of the stretch with the largest sum that holds the index `around`."""
    sums = np.r_[0, np.cumsum(gains)]
    return int(sums[: around + 1].argmin()), around + 1 + int(sums[around + 1 :].argmax())


def marked(size: int, rows: Integers | slice) -> Flags:
    flags = np.zeros(size, bool)
    flags[rows] = True
    return flags
