"""Array types, and the seeding rule that every simulation follows."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]
Numbers: TypeAlias = float | Floats

# glibc keeps freed memory up to twice the largest block it has seen freed. Without this one, a new process
# returns each batch's arrays to the system and faults them in again, which takes a quarter of its time.
np.empty(8 * 2**20, dtype=np.uint8)


def floats(values: object) -> Floats:
    return np.asarray(values, dtype=np.float64)


def random_stream(seed: int, *position: int) -> np.random.Generator:
    """The independent stream at a position, such as a chunk's index, under the user's seed."""
    return np.random.Generator(np.random.SFC64(np.random.SeedSequence(seed, spawn_key=position)))
