"""The likelihood of rounded or binned values: the product over their bins of F(upper) − F(lower).

Unlike the density at the centres, it is bounded, so ties cannot pull a location onto the smallest value.
It is divided by the step for each value, and so tends to the ordinary likelihood as the step shrinks.
"""

import numpy as np

from waverisk.engine.arrays import Floats, Integers, floats
from waverisk.engine.distributions.base import Distribution, log_complement
from waverisk.engine.distributions.tail_shape import remove_shape
from waverisk.engine.extremes.assumptions import Assumptions
from waverisk.engine.extremes.estimators.likelihood import CACHE_BLOCK, Likelihood, Sums
from waverisk.engine.extremes.families import Variate
from waverisk.engine.extremes.rounding import Histogram, histogram


def likelihood_of(samples: Floats, assumptions: Assumptions) -> Likelihood:
    """The grouped likelihood if the values are rounded, and else the ordinary one."""
    return (GroupedLikelihood if assumptions.grid else Likelihood)(samples, assumptions)


def grouped(samples: Floats, assumptions: Assumptions) -> Histogram:
    """The bins of each row, as the likelihood takes them."""
    assert assumptions.grid is not None
    bins = histogram(samples, assumptions.grid, assumptions.binding_threshold)
    if assumptions.lowest_bin_is_open:
        bins.lower[bins.upper == bins.upper[:, :1]] = -np.inf
    return bins


@np.errstate(all="ignore")
def log_bin_probability(distribution: Distribution, lower: Floats, upper: Floats) -> Floats:
    above_lower = distribution.log_sf(lower)
    return floats(above_lower + log_complement(distribution.log_sf(upper) - above_lower))


class GroupedLikelihood(Likelihood):
    """Its coordinates are anchored at the top of the lowest bin and at the bottom of the highest.

    Every point then gives each bin a positive probability, and the support may end inside those two.
    """

    @np.errstate(all="ignore")
    def __init__(self, samples: Floats, assumptions: Assumptions) -> None:
        assert assumptions.grid is not None
        bins = grouped(samples, assumptions)
        anchors = np.c_[bins.upper[:, 0], bins.lower.max(axis=1)]
        if assumptions.family.variate is not Variate.EXPONENTIAL or assumptions.fixed_location is None:
            anchors[anchors[:, 1] - anchors[:, 0] < assumptions.grid.step / 2] = np.nan  # under three bins
        else:
            anchors[:, 0] = anchors[:, 1]  # the location is the lower anchor
        super().__init__(anchors, assumptions)
        self.size, self.counts = samples.shape[1], bins.counts
        self.log_step = np.log(assumptions.grid.step)
        self.end_counts = bins.counts[:, 0].mean(), bins.per_value(bins.counts)[:, -1].mean()
        edges = np.stack([bins.lower, bins.upper])
        if self.logarithmic:
            edges = np.log(np.maximum(edges - (assumptions.fixed_location or 0), 0))
        self.edges = edges - self.low[:, None]

    def box(self) -> tuple[Floats, Floats]:
        lower, upper = super().box()
        if self.variate is Variate.EXPONENTIAL and not self.starts_at_zero:
            lower[0], upper[0] = 1e-3 / self.size + 2e-4, 10.0
        return lower, upper

    def sums(self, log_rise: Floats, tail: Floats, rows: Integers) -> Sums:
        """The sum over the bins depends on all three coordinates at once, so it is left to `value`."""
        sums = super().sums(log_rise, tail, rows)
        return sums._replace(log_jacobian=np.full(sums.rise.shape, -self.size * self.log_step))

    @np.errstate(all="ignore")
    def value(self, start: Floats, sums: Sums) -> Floats:
        shape = np.broadcast_shapes(np.shape(start), sums.rise.shape)
        start = np.broadcast_to(start, np.shape(start)[:-1] + shape[-1:])
        total = np.empty(shape)
        count = max(1, CACHE_BLOCK * shape[-1] // max(total.size * self.counts.shape[1], 1))
        for first in range(0, shape[-1], count):
            block = np.s_[..., first : first + count]
            total[block] = self._log_probability(
                start[block], sums.log_scale[block], sums.tail[block], sums.rows[block]
            )
        if self.threshold is not None:
            total -= self.size * self.variate.log_sf(start + sums.threshold_rise)
        total += sums.log_jacobian
        return np.where(np.isfinite(total), total, -np.inf)

    def expected_point(self, tail: float, hidden_share: float = 0.0) -> Floats:
        lowest, highest = self.end_counts
        total = self.assumptions.total_events or self.size
        counts = np.array([max(self.size - lowest, 1.0), min(highest, max(self.size - lowest, 1.0) / 2)])
        smallest, largest = self.variate.from_log_sf(np.log(counts / total * (1 - hidden_share)))
        smallest = 0.0 if self.starts_at_zero else smallest
        return np.array([smallest, np.log(largest - smallest), tail])

    def _log_probability(self, start: Floats, log_scale: Floats, tail: Floats, rows: Integers) -> Floats:
        lower, upper = (
            start[..., None] + remove_shape(edges[rows] * np.exp(-log_scale)[..., None], tail[..., None])
            for edges in self.edges
        )
        if self.variate is Variate.LARGEST:  # F itself is the closed form here
            near, far = -np.exp(-upper), -np.exp(-lower)
        else:
            near, far = (np.minimum(self.variate.log_sf(y), 0) for y in (lower, upper))
        total = floats(np.vecdot(near + np.log(-np.expm1(far - near)), self.counts[rows]))
        if censored := (self.assumptions.total_events or self.size) - self.size:
            total += censored * log_complement(np.minimum(self.variate.log_sf(lower[..., 0]), 0))
        return total
