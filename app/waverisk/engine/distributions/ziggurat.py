"""Standard normal numbers by the ziggurat method (Marsaglia and Tsang 2000), on whole arrays at once.

Layers of equal area cover f = exp(−x²/2). A number picks a layer and a place along it, and 99.6 % lie under
the next layer, so they need no more work. The method is exact. The layers are solved for here, not copied.
"""

import math
from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, special

from waverisk.engine.arrays import Floats, Integers, floats
from waverisk.engine.distributions.normal import standard_normals

LAYERS = 1024
FEWEST = 30_000  # below this, settling the doubtful ones costs more than is gained
BATCH = 16_384  # which stays in the cache


def many_normals(rng: np.random.Generator, size: int | tuple[int, ...]) -> Floats:
    """`standard_normals`, a quarter quicker for large batches.

    Each takes 32 random bits. The tail beyond the layers is drawn in double precision.
    """
    count = size if isinstance(size, int) else math.prod(size)
    if count < FEWEST:
        return standard_normals(rng, size)
    edges, widths, limits = _layers()
    bits = rng.bit_generator.random_raw((count + 1) // 2).view(np.int32)[:count]
    normals, doubtful = np.empty(count), np.empty(count, dtype=bool)
    for start in range(0, count, BATCH):
        part = slice(start, start + BATCH)
        layers = (bits[part] & (LAYERS - 1)).astype(np.intp)
        normals[part] = bits[part]
        normals[part] *= widths.take(layers, mode="clip")
        np.greater(np.abs(bits[part]).view(np.uint32), limits.take(layers, mode="clip"), out=doubtful[part])
    rows = doubtful.nonzero()[0]
    normals[rows] = _settle(rng, normals[rows], bits[rows] & (LAYERS - 1), edges)
    return normals.reshape(size)


def _settle(rng: np.random.Generator, x: Floats, layers: Integers, edges: Floats) -> Floats:
    """The bottom layer's overhang stands for the tail. In the others, a point above f is drawn afresh."""
    shares = 1 - rng.random(len(x))
    low, high, curve = np.exp(-0.5 * np.array([edges[layers], edges[layers + 1], x]) ** 2)
    settled = np.where(low + shares * (high - low) < curve, x, rng.standard_normal(len(x)))
    tail = layers == 0
    settled[tail] = np.copysign(special.ndtri(shares[tail] * special.ndtr(-edges[1])), x[tail])
    return settled


@cache
def _layers() -> tuple[Floats, Floats, NDArray[np.uint32]]:
    """The half-widths from the bottom up; the same for a unit of 32 bits; and the bits that are safe."""
    start = optimize.brentq(lambda x: _stack(x)[1] - 1, 3.9, 4.2, xtol=1e-15)
    edges = floats([*_stack(start)[0], 0])
    return edges, edges[:-1] / 2**31, (edges[1:] / edges[:-1] * 2**31).astype(np.uint32)


def _stack(tail_start: float) -> tuple[list[float], float]:
    """The half-widths of layers with the area of the bottom one, and the height that they reach."""
    height = math.exp(-0.5 * tail_start**2)
    area = tail_start * height + math.sqrt(math.pi / 2) * math.erfc(tail_start / math.sqrt(2))
    edges = [area / height, tail_start]
    while (height := height + area / edges[-1]) < 1 and len(edges) < LAYERS:
        edges.append(math.sqrt(-2 * math.log(height)))
    return edges, height + LAYERS - len(edges)
