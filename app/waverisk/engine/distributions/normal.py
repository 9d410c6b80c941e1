"""Normal, and the fast normal numbers that all samplers use."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from waverisk.engine.arrays import Floats, Numbers, floats
from waverisk.engine.distributions.base import Distribution

LATTICE = 2**23  # midpoints of this many cells are exact in single precision
TAIL_CELLS = 2**11


def standard_normals(rng: np.random.Generator, size: int | tuple[int, ...]) -> Floats:
    """Box and Muller's pairs in single precision, which numpy vectorises: faster than its own ziggurat.

    Half the squared radius is exponential. The outermost cells draw it afresh in double precision,
    as it has no memory, so the tails have no end and no steps.
    """
    count = size if isinstance(size, int) else math.prod(size)
    pairs = (count + 1) // 2
    cells = rng.bit_generator.random_raw(pairs).view(np.uint32)
    cells >>= 9
    uniform = cells.view(np.int32).astype(np.float32)
    uniform += 0.5
    radius, angle = uniform[:pairs], uniform[pairs:]
    tail = (radius < TAIL_CELLS).nonzero()[0]
    radius *= 1 / LATTICE
    np.log(radius, out=radius)
    radius[tail] = math.log(TAIL_CELLS / LATTICE) - rng.standard_exponential(len(tail))
    radius *= -2
    np.sqrt(radius, out=radius)
    angle *= 2 * math.pi / LATTICE
    normals = cells.view(np.float32).reshape(2, pairs)
    np.cos(angle, out=normals[0])
    np.sin(angle, out=normals[1])
    normals *= radius
    return normals.reshape(-1)[:count].astype(np.float64).reshape(size)


class ScoreDistribution(Distribution):
    """A family whose closed form is its normal score. It overrides `to_normal` and `from_normal`."""

    def log_cdf(self, x: Numbers) -> Floats:
        return special.log_ndtr(self.to_normal(x))

    def log_sf(self, x: Numbers) -> Floats:
        return special.log_ndtr(-self.to_normal(x))

    def from_log_cdf(self, log_probability: Numbers) -> Floats:
        return self.from_normal(special.ndtri_exp(log_probability))

    def from_log_sf(self, log_probability: Numbers) -> Floats:
        return self.from_normal(-special.ndtri_exp(log_probability))

    def draw(self, rng: np.random.Generator, size: int | tuple[int, ...]) -> Floats:
        return self.from_normal(standard_normals(rng, size))


@dataclass(frozen=True)
class Normal(ScoreDistribution):
    mean: Numbers
    std: Numbers

    def to_normal(self, x: Numbers) -> Floats:
        return (floats(x) - self.mean) / self.std

    def from_normal(self, u: Numbers) -> Floats:
        return self.mean + self.std * floats(u)

    def log_pdf(self, x: Numbers) -> Floats:
        return floats(-0.5 * self.to_normal(x) ** 2 - np.log(np.sqrt(2 * np.pi) * self.std))
