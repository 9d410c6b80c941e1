"""The posterior of a family's parameters as weighted nodes, by nested quadrature: no random numbers.

The prior is 1/scale, flat in location and in the tail shape ξ within its bounds (Jewson, Sweeting and
Jewson 2025). Under it, prediction is exactly calibrated for location-scale families.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np

from waverisk.engine.arrays import Floats, Integers
from waverisk.engine.errors import InputError
from waverisk.engine.extremes.assumptions import Assumptions
from waverisk.engine.extremes.estimators.likelihood import Likelihood, Sums
from waverisk.engine.extremes.estimators.newton import Maxima, maximise
from waverisk.engine.extremes.families import Variate

SHAPE_NODES = 32
NEGLIGIBLE = 30.0  # below the highest log-density
MAX_ZOOMS = 8


class _Density:
    """The log-posterior in the likelihood's coordinates, with ln a for a where a cannot be negative."""

    def __init__(self, values: Floats, assumptions: Assumptions) -> None:
        self.likelihood = likelihood = Likelihood(values[None], assumptions)
        self.lower, self.upper = (bound[:, 0] for bound in likelihood.box())
        self.log_start = likelihood.variate is Variate.EXPONENTIAL and not likelihood.starts_at_zero
        if not likelihood.starts_at_zero:
            self.lower[0], self.upper[0] = -1000, 1000

    def __call__(self, point: Sequence[Floats], problems: Integers) -> Floats:
        return self.value(point[0], self.sums(point[1], point[2]))

    @np.errstate(all="ignore")
    def sums(self, log_rise: Floats, tail: Floats) -> Sums:
        """The likelihood's sums, with the prior's density in these coordinates folded into the Jacobian."""
        log_rise, tail = np.broadcast_arrays(log_rise, tail)
        sums = self.likelihood.sums(log_rise, tail, np.zeros(tail.shape, dtype=np.int64))
        prior = log_rise + tail * np.exp(log_rise) + sums.log_scale  # d ln(scale)/d ln b
        if not self.likelihood.starts_at_zero:
            prior = prior + sums.log_scale  # d location/da
        return sums._replace(log_jacobian=sums.log_jacobian + prior)

    @np.errstate(all="ignore")
    def value(self, first: Floats, sums: Sums) -> Floats:
        start = self.start(first)
        density = self.likelihood.value(start, sums)
        if self.log_start:
            return density + first
        if self.likelihood.threshold is None:
            return density
        # Truncated data cannot rule out any location far below the threshold, so a flat prior would put
        # all its weight there. The share of the distribution above the threshold makes it proper.
        density = density + self.likelihood.variate.log_sf(start + sums.threshold_rise)
        return np.where(np.isnan(density), -np.inf, density)

    def start(self, first: Floats) -> Floats:
        return np.exp(first) if self.log_start else first

    def modes(self, tails: Floats) -> Maxima:
        """The highest point at each shape."""
        lower, upper = (np.repeat(bound[:, None], len(tails), axis=1) for bound in (self.lower, self.upper))
        lower[2] = upper[2] = tails
        typical = np.repeat(self.likelihood.expected_point(0.0)[:, None], len(tails), axis=1)
        if self.log_start:
            typical[0] = np.log(typical[0])
        return maximise(self, typical, lower, upper)


@np.errstate(all="ignore")
def posterior_nodes(values: Floats, assumptions: Assumptions) -> tuple[dict[str, Floats], Floats]:
    """Parameters, and weights that add up to 1."""
    density = _Density(values, assumptions)
    tails, weights, modes = _shape_nodes(density)
    # Without a shape to vary, no other node evens out the error of the inner grids, so they are finer.
    fineness = 1 if len(tails) > 1 else 4

    bend = modes.curvature
    lean = np.where(bend[0, 0] > 0, -bend[0, 1] / bend[0, 0], 0)  # of the best a, per unit of ln b
    rise_std = _std(bend[1, 1] + lean * bend[0, 1])
    log_rise, widths = _rise_nodes(density, modes.point[1], rise_std, 25 * fineness)
    first = (modes.point[0, :, None] + lean[:, None] * (log_rise - modes.point[1, :, None])).ravel()
    tail, weights = np.repeat(tails, log_rise.shape[1]), (weights[:, None] * widths).ravel()
    log_rise = log_rise.ravel()
    sums = density.sums(log_rise, tail)

    first_nodes = np.zeros((1, len(tail)))
    if not density.likelihood.starts_at_zero:
        inner = maximise(
            lambda point, nodes: density.value(
                point[0], Sums._make(part[None, nodes] for part in sums)
            ).reshape(point[0].shape),
            first[None],
            density.lower[:1, None],
            density.upper[:1, None],
        )
        offsets, widths = _stretched_grid(13 * fineness)
        start_std = _std(inner.curvature[0, 0])
        first_nodes, weights = (
            inner.point + offsets[:, None] * start_std,
            widths[:, None] * start_std * weights,
        )

    log_weights = np.nan_to_num(
        density.value(first_nodes, sums) + np.log(weights), nan=-np.inf, neginf=-np.inf
    )
    layer, node = np.nonzero(log_weights > log_weights.max() - NEGLIGIBLE)
    if not len(node):
        raise InputError(
            "These values give no usable likelihood. Try another distribution or shape.", code="no_fit"
        )
    point = [density.start(first_nodes[layer, node]), log_rise[node], tail[node]]
    weights = np.exp(log_weights[layer, node] - log_weights.max())
    return density.likelihood.parameters(point, np.zeros_like(node)), weights / weights.sum()


def _shape_nodes(density: _Density) -> tuple[Floats, Floats, Maxima]:
    """Gauss-Legendre nodes over the shapes that carry weight, found by zooming in from the bounds."""
    lower, upper = density.lower[2], density.upper[2]
    if lower == upper:
        return np.array([lower]), np.ones(1), density.modes(np.array([lower]))
    shares, weights = _legendre(SHAPE_NODES)
    for _ in range(MAX_ZOOMS):
        tails = lower + (upper - lower) * shares
        modes = density.modes(tails)
        kept = np.flatnonzero(modes.value >= modes.value.max() - NEGLIGIBLE)
        edges = np.concatenate([[lower], tails, [upper]])[[kept[0], kept[-1] + 2]]
        if edges[1] - edges[0] > 0.7 * (upper - lower):
            break
        lower, upper = edges
    return tails, weights, modes


def _rise_nodes(density: _Density, mode: Floats, std: Floats, count: int) -> tuple[Floats, Floats]:
    """Nodes and widths in ln b, a row for each shape."""
    if density.lower[1] == density.upper[1]:
        return mode[:, None], np.ones((1, 1))
    lower = np.maximum(mode - 16 * std, density.lower[1])[:, None]
    upper = np.minimum(mode + 16 * std, density.upper[1])[:, None]
    if len(mode) == 1:  # the bounds of a Weibull exponent can cut the density off, as a shape's do
        shares, weights = _legendre(count)
        return lower + (upper - lower) * shares, (upper - lower) * weights
    offsets, widths = _stretched_grid(count)
    return mode[:, None] + std[:, None] * offsets, std[:, None] * widths


def _stretched_grid(count: int) -> tuple[Floats, Floats]:
    """Nodes and widths in standard deviations: close together near the mode, and reaching far from it."""
    t = np.linspace(-2.4, 2.4, count)
    return 2.4 * np.sinh(t), np.cosh(t)


def _std(curvature: Floats) -> Floats:
    return 1 / np.sqrt(np.fmax(curvature, 0.25))


@cache
def _legendre(count: int) -> tuple[Floats, Floats]:
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return (nodes + 1) / 2, weights
