"""Random storm climates whose truth is known, of twelve kinds, and the score of a design height on them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

LIFETIME = 50
ASKED = np.array([0.2, 0.05])
RECORD_YEARS = (8, 12, 20, 20, 20, 30, 40, 60)
HIGHEST_REMOTE_SEA = 32  # metres, at 10,000 years: a climate that passes it is drawn again
GRID = np.linspace(0, 1, 1501) ** 2 * 120


def weibull(k, location, scale):
    return lambda h: np.exp(-((np.maximum(h - location, 0) / scale) ** k))


def pareto(shape, location, scale):
    return lambda h: np.maximum(1 + shape * np.maximum(h - location, 0) / scale, 1e-300) ** (-1 / shape)


def lognormal(sigma, median):
    return lambda h: special.ndtr(-np.log(np.maximum(h, 1e-9) / median) / sigma)


def gumbel(location, scale):
    return lambda h: -np.expm1(-np.exp((location - h) / scale))


def gamma(k, location, scale):
    return lambda h: special.gammaincc(k, np.maximum(h - location, 0) / scale)


@dataclass(frozen=True)
class Truth:
    """Populations as pairs of a yearly rate and a survival function. `cap` squeezes them under a limit."""

    populations: list
    years: float
    size: float = 1.0  # a factor on all heights
    cap: float | None = None

    def hazard(self, heights):
        heights = heights / self.size
        if self.cap:
            heights = self.cap * np.arctanh(np.minimum(heights / self.cap, 1 - 1e-15))
        return sum(rate * survival(heights) for rate, survival in self.populations)

    @cached_property
    def hazards(self):
        return self.hazard(GRID)

    def level(self, hazard):
        return np.interp(-np.log(hazard), -np.log(np.maximum(self.hazards, 1e-300)), GRID)

    def storms(self, rng):
        rate = self.hazards[0]
        return self.level(rate * rng.random(rng.poisson(rate * self.years))).round(2)

    def annual_maxima(self, rng):
        return self.level(rng.exponential(size=int(self.years))).round(2)

    def risk(self, heights):
        return -np.expm1(-LIFETIME * self.hazard(heights))

    @cached_property
    def heights(self):
        return self.level(-np.log1p(-ASKED) / LIFETIME)

    def loss(self, heights):
        """The expected quantile loss against the lifetime maximum. The last axis is that of `ASKED`."""
        risk = -np.expm1(-LIFETIME * self.hazards)
        excess = np.r_[np.cumsum(((risk[1:] + risk[:-1]) / 2 * np.diff(GRID))[::-1])[::-1], 0]
        return np.interp(heights, GRID, excess) + ASKED * (heights - excess[0])

    def score(self, heights):
        """Real risk over asked, height over true height, and loss over that of the true height."""
        return (
            self.risk(heights) / ASKED,
            heights / self.heights,
            self.loss(heights) / self.loss(self.heights),
        )


def _winter(u):
    return u(12, 30), weibull(u(1.1, 1.6), u(1.2, 2.5), u(0.7, 1.4))


def _cyclones(u, rate, scale):
    law = (
        weibull(u(1.1, 1.8), u(2, 3.5), scale) if u(0, 1) < 0.7 else lognormal(u(0.35, 0.5), 2 + 0.7 * scale)
    )
    return rate, law


# Each kind gives the populations and the options of a `Truth`, from a uniform generator u(low, high).
KINDS = {
    "Weibull, k 0.9 to 1.3": lambda u: ([(u(10, 35), weibull(u(0.9, 1.3), u(1, 3), u(0.6, 1.8)))], {}),
    "Weibull, k 1.3 to 2": lambda u: ([(u(10, 35), weibull(u(1.3, 2), u(1, 4), u(1.2, 3.5)))], {}),
    "Gamma, k 1 to 3": lambda u: ([(u(10, 35), gamma(max(u(0, 3), 1), u(1, 3), u(0.4, 1.1)))], {}),
    "Gumbel": lambda u: ([(u(10, 35), gumbel(u(2.5, 6), u(0.5, 1.2)))], {}),
    "Lognormal": lambda u: ([(u(15, 40), lognormal(u(0.22, 0.45), u(1.5, 4.5)))], {}),
    "Pareto, −0.3 to −0.12": lambda u: ([(u(8, 30), pareto(u(-0.3, -0.12), u(1.5, 4), u(1, 2.5)))], {}),
    "Pareto, −0.12 to 0": lambda u: ([(u(8, 30), pareto(u(-0.12, -0.01), u(1.5, 4), u(0.7, 1.8)))], {}),
    "Pareto, 0 to 0.13": lambda u: ([(u(8, 30), pareto(u(0.01, 0.13), u(1, 2.5), u(0.3, 0.9)))], {}),
    "Depth-limited": lambda u: (
        [(u(12, 35), weibull(u(1, 1.5), u(1, 2), u(1, 2)))],
        {"cap": u(6, 13), "size": u(0.5, 1.2)},
    ),
    "Rare cyclones": lambda u: ([_winter(u), _cyclones(u, u(0.25, 1), u(2.8, 5))], {}),
    "Frequent cyclones": lambda u: ([_winter(u), _cyclones(u, u(1, 4), u(1.6, 3.5))], {}),
    "Sheltered, with cyclones": lambda u: (
        [_winter(u), _cyclones(u, u(0.3, 1.5), u(2.5, 4.5))],
        {"size": u(0.25, 0.6), "cap": u(18, 60)},
    ),
}


def random_truth(kind, rng):
    while True:
        populations, options = KINDS[kind](rng.uniform)
        truth = Truth(populations, rng.choice(RECORD_YEARS), **options)
        if truth.level(1e-4) < HIGHEST_REMOTE_SEA:
            return truth
