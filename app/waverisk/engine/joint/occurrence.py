"""How often each kind of sea occurs in a record: the counts behind scatter diagrams and wave roses."""

import numpy as np

from waverisk.engine.arrays import Floats, Integers, floats

ROUND_WIDTHS = (0.05, 0.1, 0.2, 0.25, 0.5, 1.0, 2.0, 5.0, 10.0)


def class_edges(largest: float, most: int) -> Floats:
    """From 0 to beyond `largest`, in the narrowest round steps that give at most so many classes."""
    width = next((width for width in ROUND_WIDTHS if largest < most * width), largest / (most - 0.5))
    return floats(np.round(width * np.arange(int(largest / width + 1e-6) + 2), 6))


def class_of(values: Floats, edges: Floats) -> Integers:
    """Each class holds its lower edge, even in single precision, and the last is open above."""
    return np.minimum((values / edges[1] + 1e-6).astype(np.int64), edges.size - 2)


def cross_table(rows: Integers, columns: Integers, shape: tuple[int, int]) -> Integers:
    return np.bincount(rows * shape[1] + columns, minlength=shape[0] * shape[1]).reshape(shape)
