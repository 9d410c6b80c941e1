"""A spline over the normal score, for families whose quantiles take an iteration each."""

from collections.abc import Callable

import numpy as np
from scipy import interpolate

from waverisk.engine.arrays import Floats, Numbers, floats

REACH, PER_UNIT = 8, 96  # good to about 1e-10, and some thirty times as quick


class ScoreTable:
    """`exact` must be smooth. It still serves beyond the table, and throughout if it is not finite."""

    @np.errstate(all="ignore")
    def __init__(self, exact: Callable[[Floats], Floats]) -> None:
        self.exact = exact
        nodes = np.arange(2 * REACH * PER_UNIT + 1.0)
        values = exact(nodes / PER_UNIT - REACH)
        self.usable = bool((np.abs(values) < 600).all())
        self.coefficients = interpolate.CubicSpline(nodes, values if self.usable else nodes).c

    @np.errstate(all="ignore")
    def __call__(self, scores: Numbers) -> Floats:
        u = floats(scores).ravel()
        place = (u + REACH) * PER_UNIT
        cell = place.astype(np.intp)
        place -= cell
        values = self.coefficients[0].take(cell, mode="clip")
        for coefficients in self.coefficients[1:]:
            values *= place
            values += coefficients.take(cell, mode="clip")
        if (beyond := ~(np.abs(u) < (REACH - 0.1 if self.usable else 0))).any():
            values[beyond] = self.exact(u[beyond])
        return floats(values.reshape(np.shape(scores)))
