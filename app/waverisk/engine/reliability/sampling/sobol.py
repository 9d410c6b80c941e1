"""Scrambled Sobol points as standard normal numbers.

Each scramble is Matoušek's: a random lower-triangular matrix on the digits, then a random digital shift. So
every point is uniform, and scrambles are independent. Many small ones are made at once, which takes
scipy's generator ten times as long as their limit state.
"""

from functools import cache

import numpy as np
from scipy import special

from waverisk.engine.arrays import Floats, floats

MAX_DIMENSIONS = 32
MAX_DIGITS = 14
BITS = np.uint32(1) << np.arange(31, -1, -1, dtype=np.uint32)  # each digit of a 32-bit fraction
CELL_BITS = 14  # of the table of Φ⁻¹, which is interpolated to 1e-5
TAIL_CELLS = 64  # at each end, where Φ⁻¹ itself is used


def sobol_normals(rng: np.random.Generator, dimensions: int, points: int, scrambles: int) -> Floats:
    """An array of that shape. `points` is a power of 2, and any aligned run of them is evenly spread too."""
    digits = points.bit_length() - 1
    noise = rng.integers(2**32, size=(dimensions, MAX_DIGITS + 1, scrambles), dtype=np.uint32)
    columns = BITS[:MAX_DIGITS, None] | (noise[:, 1:] & (BITS[:MAX_DIGITS, None] - np.uint32(1)))
    directions = np.bitwise_xor.reduce(
        _direction_digits()[:dimensions, :digits, :, None] * columns[:, None], 2
    )
    cells = np.empty((dimensions, scrambles, points), dtype=np.uint32)
    cells[:, :, 0] = noise[:, 0]
    for digit in range(digits):
        done = 1 << digit
        np.bitwise_xor(cells[:, :, :done], directions[:, digit, :, None], out=cells[:, :, done : 2 * done])
    return _normal_scores(np.ascontiguousarray(cells.transpose(0, 2, 1)), rng)


def _normal_scores(cells: np.typing.NDArray[np.uint32], rng: np.random.Generator) -> Floats:
    starts, slopes = _table()
    coarse = (cells >> (32 - CELL_BITS)).astype(np.intp)
    scores = slopes.take(coarse, mode="clip")
    scores *= cells
    scores += starts.take(coarse, mode="clip")
    tails = np.flatnonzero(np.isnan(scores))
    outer = cells.reshape(-1)[tails]
    # Further random digits give the tails no end.
    shares = (np.minimum(outer, ~outer) + 1 - rng.random(len(tails))) / 2**32
    scores.reshape(-1)[tails] = np.where(outer >> 31, -1, 1) * special.ndtri(shares)
    return floats(scores)


@cache
def _table() -> tuple[Floats, Floats]:
    """For each coarse cell, the line from a 32-bit fraction to its score; NaN in the tails."""
    edges = np.arange(2**CELL_BITS + 1) / 2**CELL_BITS
    scores = special.ndtri(edges)
    scores[:TAIL_CELLS] = scores[-TAIL_CELLS:] = np.nan
    slopes = np.diff(scores) * 2**CELL_BITS
    return scores[:-1] + slopes * (0.5 / 2**32 - edges[:-1]), slopes / 2**32


@cache
def _direction_digits() -> np.typing.NDArray[np.uint32]:
    """The digits of Joe and Kuo's direction numbers, as scipy has them: by dimension, number and digit."""
    from scipy.stats import qmc  # slow to import, and seldom needed

    points = qmc.Sobol(MAX_DIMENSIONS + 1, scramble=False).random_base2(MAX_DIGITS)
    # In Gray-code order, point 2^(k+1) − 1 is direction number k. The index itself is the first dimension.
    numbers = (points[2 ** np.arange(1, MAX_DIGITS + 1) - 1, 1:].T * 2**32).astype(np.uint32)
    return ((numbers[:, :, None] & BITS[:MAX_DIGITS]) > 0).astype(np.uint32)
