"""A quick Pareto tail for the many small samples of a design basis: directions, sectors and months."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from waverisk.engine.arrays import Floats, Numbers, floats

NODES = 80
SHAPE_DEVIATION = 0.25


@dataclass(frozen=True)
class StormTail:
    """Storms pass `threshold` at `rate` a year, by excesses with a generalized Pareto distribution."""

    threshold: float
    scale: float
    shape: float
    rate: float

    def level(self, return_period_years: Numbers) -> Floats:
        """Crossed by one storm in the return period: u + σ ((λT)^ξ − 1)/ξ (Coles 2001, eq. 4.13)."""
        storms = self.rate * floats(return_period_years)
        return floats(self.threshold + self.scale * special.boxcox(storms, self.shape))


def fit_storm_tail(peaks: Floats, threshold: float, years: float) -> StormTail:
    """Zhang and Stephens' (2009) estimator: the mean of θ = ξ/σ under the profile likelihood and their prior.

    It is close to maximum likelihood, needs no search, and exists for every sample of peaks above the
    threshold. We add a weak normal prior about 0 on the shape, which steadies small samples. The nodes are
    as in the loo package for R, and were not checked against the paper.
    """
    excesses = np.sort(peaks - threshold)
    quartile = excesses[max(int(excesses.size / 4 + 0.5) - 1, 0)]
    thetas = (np.sqrt(NODES / (np.arange(NODES) + 0.5)) - 1) / (3 * quartile) - 1 / excesses[-1]
    scales, shapes = _profile(thetas, excesses)
    log_weights = -excesses.size * (np.log(scales) + shapes + 1) - (shapes / SHAPE_DEVIATION) ** 2 / 2
    scale, shape = _profile(floats([special.softmax(log_weights) @ thetas]), excesses)
    return StormTail(threshold, float(scale[0]), float(shape[0]), excesses.size / years)


def _profile(thetas: Floats, excesses: Floats) -> tuple[Floats, Floats]:
    """The most likely scale and shape at each θ (Grimshaw 1993)."""
    thetas = np.where(thetas == 0, 1e-12 / excesses[-1], thetas)
    shapes = np.log1p(thetas[:, None] * excesses).mean(axis=1)
    return shapes / thetas, shapes
