"""Array types, and the seeding rule that every simulation follows."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]
Numbers: TypeAlias = float | Floats

LONG_ARRAY = 2048  # from here on the arithmetic costs more than the calls

# glibc keeps freed memory up to twice the largest block it has seen freed. Without this one, a new process
# returns each batch's arrays to the system and faults them in again, which takes a quarter of its time.
np.empty(8 * 2**20, dtype=np.uint8)


def floats(values: object) -> Floats:
    return np.asarray(values, dtype=np.float64)


def finite(value: float) -> float | None:
    """None in place of NaN and the infinities, which no result may hold."""
    return float(value) if np.isfinite(value) else None


def power(base: Numbers, exponent: Numbers) -> Any:
    """numpy's power to within rounding, by quicker ways. Its own is slowest on negative bases."""
    if isinstance(exponent, float):
        if exponent in (2, 3, 4):
            square = np.square(base)
            return square if exponent == 2 else square * (base if exponent == 3 else square)
        if exponent in range(5, 13) and np.size(base) >= LONG_ARRAY:
            square = np.square(power(base, exponent // 2))
            return square * base if exponent % 2 else square
        if exponent in (0.5, 0.25):
            return np.sqrt(base if exponent == 0.5 else np.sqrt(base))
        if exponent % 1 > 0 and np.size(base) >= LONG_ARRAY:
            with np.errstate(divide="ignore"):
                return np.exp2(exponent * np.log2(base))
    return np.power(base, exponent)


def random_stream(seed: int, *position: int) -> np.random.Generator:
    """The independent stream at a position, such as a chunk's index, under the user's seed."""
    return np.random.Generator(np.random.SFC64(np.random.SeedSequence(seed, spawn_key=position)))


def running_median(values: Floats, size: int) -> Floats:
    """Over an odd number of values, mirrored at the ends. SciPy 1.15's filter fails on short arrays."""
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(values, size // 2, "reflect"), size)
    return floats(np.median(windows, axis=1))
