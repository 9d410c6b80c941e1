"""Environmental contours of a joint distribution of two variables.

The distribution is given as its Rosenblatt transformation from two independent standard normal variables,
and p is the probability that one sea state exceeds the contour. The papers were not read: the definitions
are those of Haselsteiner et al. (2021), and the results are checked against closed forms and virocon 2.4.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
from scipy import optimize, special

from waverisk.engine.arrays import Floats, floats
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.extremes.peaks import HOUR, YEAR
from waverisk.engine.joint.polygons import intersect_half_planes, subdivide, unit_circle
from waverisk.engine.lifetime import trial_probability
from waverisk.engine.reliability.model.stochastic_model import CompiledModel

Transform: TypeAlias = Callable[[Floats], Floats]  # rows of normal scores to rows of values
ModelMethod = Literal["iform", "isorm", "direct_sampling", "highest_density"]

POINTS = 360
RADII = 96
MAX_PROBABILITY = 0.1
NEGLECTED = 1e-4  # the probability beyond the quadrature's last radius, as a share of p
LARGEST_VALUE = 1e100
MAX_COST = 20_000  # nanoseconds a point, of which highest density takes 170,000


@dataclass(frozen=True)
class ModelContour:
    points: Floats
    cautions: list[Caution]


def state_probability(return_period_years: float, state_hours: float) -> float:
    """The share of sea states that is one in a return period: p = hours/(8766 T)."""
    if state_hours * HOUR > MAX_PROBABILITY * return_period_years * YEAR:
        raise InputError(
            f"A return period must hold at least {1 / MAX_PROBABILITY:g} sea states. Lengthen it, or "
            "shorten state_hours.",
            code="return_period_too_short",
            pointer="/state_hours",
        )
    return trial_probability(return_period_years, YEAR / (state_hours * HOUR))


def transform_of(model: CompiledModel) -> Transform:
    """Of a model with two continuous random variables, in their order."""
    if model.size != 2 or model.discrete:
        raise InputError(
            f"A contour needs exactly two continuous random variables, and no discrete one. This model has "
            f"{model.size - len(model.discrete)} and {len(model.discrete)}. Make any others constant.",
            pointer="/variables",
        )
    if model.cost > MAX_COST:
        raise InputError(
            "The expressions under `given` are too long for a contour. Shorten them, or use a table.",
            code="too_much_work",
            pointer="/variables",
        )

    def transform(scores: Floats) -> Floats:
        blocks = (model.values(scores[at : at + model.block]) for at in range(0, len(scores), model.block))
        return np.concatenate([np.column_stack([block[name] for name in model.random]) for block in blocks])

    return transform


def model_contour(transform: Transform, probability: float, method: ModelMethod) -> ModelContour:
    """For 0 < p <= 0.1.

    IFORM is the image of a circle of radius Φ⁻¹(1 − p) (Winterstein et al. 1993), and ISORM that of a
    circle of radius √(−2 ln p), which has p outside it (Chai and Leira 2018).
    """
    if method == "direct_sampling":
        return _direct_sampling(transform, probability)
    if method == "highest_density":
        return _highest_density(transform, probability)
    radius = -special.ndtri(probability) if method == "iform" else _radius_with_outside(probability)
    return ModelContour(_defined(transform(radius * unit_circle(POINTS))), [])


class _PolarGrid:
    """Quadrature on rays in normal space. The probability beyond radius r is exactly exp(−r²/2)."""

    def __init__(self, rays: int, probability: float) -> None:
        self.probability = probability
        self.directions = unit_circle(rays)
        self.radii = np.linspace(0, _radius_with_outside(NEGLECTED * probability), RADII)
        self.scores = (self.directions[:, None] * self.radii[:, None]).reshape(-1, 2)
        self.beyond = np.exp(-(self.radii**2) / 2) / rays
        self.cells = np.tile(-np.diff(self.beyond), rays)

    def filled(self, values: Floats) -> Floats:
        """One row a ray, with each undefined value replaced by the last defined one on its ray."""
        values = values.reshape(-1, RADII)
        last = np.maximum.accumulate(np.where(np.abs(values) < LARGEST_VALUE, np.arange(RADII), 0), axis=1)
        return _defined(np.take_along_axis(values, last, axis=1))

    def values(self, transform: Transform) -> Floats:
        """Both variables, as an array of variable, ray and radius."""
        values = transform(self.scores)
        undefined = ~(np.abs(values) < LARGEST_VALUE).all(axis=1).reshape(-1, RADII)
        if self.cells @ undefined[:, 1:].ravel() > 0.01 * self.probability:
            _defined(values)
        return np.stack([self.filled(column) for column in values.T])

    def level_exceeded(self, field: Floats) -> float:
        """The level that a field exceeds with probability p, taking it as linear between radii."""
        inner, outer = field[:, :-1].ravel(), field[:, 1:].ravel()
        low, high = np.minimum(inner, outer), np.maximum(inner, outer)
        step = self.radii[1]

        def excess(level: float) -> float:
            whole = low > level
            cut = np.flatnonzero(~whole & (high > level))
            ring = cut % (RADII - 1)
            radius = step * (ring + (level - inner[cut]) / (outer[cut] - inner[cut]))
            at_level = np.exp(-(radius**2) / 2) / len(field)
            rising = outer[cut] > inner[cut]
            parts = np.where(rising, at_level - self.beyond[ring + 1], self.beyond[ring] - at_level)
            total = self.cells @ whole + parts.sum() + self.beyond[-1] * (field[:, -1] > level).sum()
            return float(np.log(total / self.probability + 1e-3) - np.log1p(1e-3))

        # Less than p lies outside this radius, so the level is at most the largest value inside it.
        within = field[:, : np.searchsorted(self.radii, _radius_with_outside(self.probability)) + 2]
        lowest, highest = float(within.min()), float(within.max())
        if excess(lowest) <= 0:
            return lowest
        return float(optimize.brentq(excess, lowest, highest, xtol=1e-7 * (highest - lowest), disp=False))


def _direct_sampling(transform: Transform, probability: float) -> ModelContour:
    """The intersection of half-planes that each leave out p (Huseby et al. 2013), without sampling."""
    grid = _PolarGrid(120, probability)
    values = grid.values(transform)
    ring = values[:, :, np.searchsorted(grid.radii, -special.ndtri(probability))]
    centre, spread = ring.mean(axis=1), _varying(np.ptp(ring, axis=1))
    scaled = (values - centre[:, None, None]) / spread[:, None, None]
    # Directions are even after whitening, so that a narrow, slanted contour gets as many as a round one.
    covariance = np.cov((ring - centre[:, None]) / spread[:, None]) + 1e-10 * np.eye(2)
    normals = np.r_[unit_circle(POINTS // 2) @ np.linalg.inv(np.linalg.cholesky(covariance)), unit_circle(4)]
    normals /= np.hypot(*normals.T)[:, None]
    levels = floats([grid.level_exceeded(a * scaled[0] + b * scaled[1]) for a, b in normals])
    polygon = intersect_half_planes(normals, levels)
    if len(polygon) < 3:
        raise InputError(
            "These half-planes have no point in common. Use a longer return period, or iform.",
            code="no_contour",
            pointer="/method",
        )
    _varying(np.ptp(polygon, axis=0))
    cautions = []
    if (levels - (polygon @ normals.T).max(axis=0)).max() > 0.02:
        message = (
            "No convex curve touches all the half-planes of this model, so some tangents are crossed more "
            "often than once in the return period. Compare with the iform contour."
        )
        cautions.append(Caution("contour_misses_half_planes", message))
    return ModelContour(centre + spread * subdivide(polygon, POINTS // 4), cautions)


def _highest_density(transform: Transform, probability: float) -> ModelContour:
    """The line of equal density that has p outside it (Haselsteiner et al. 2017)."""
    grid = _PolarGrid(POINTS, probability)
    _varying(np.ptp(grid.values(transform), axis=(1, 2)))
    rarity = grid.filled(_minus_log_density(transform, grid.scores))
    level = grid.level_exceeded(rarity)
    inside = rarity <= level
    if np.ptp(rarity) < 0.1 or not inside[:, 0].all():
        raise InputError(
            "The density of this model is flat, or low at its median, so no one closed line of equal "
            "density surrounds it. Use isorm, which also leaves the probability outside the whole curve.",
            code="no_contour",
            pointer="/method",
        )
    last = RADII - 1 - np.argmax(inside[:, ::-1], axis=1)
    rays, closed = np.arange(POINTS), last < RADII - 1
    near, far = rarity[rays, last], rarity[rays, np.minimum(last + 1, RADII - 1)]
    radii = grid.radii[1] * (last + closed * (level - near) / np.where(closed, far - near, 1))
    cautions = []
    if rarity[:, -1].min() < rarity[:, : RADII // 2].min() - 0.5:
        message = (
            "The density grows without bound at an edge, as a Weibull's does with a shape below 1. The "
            "contour has no end along that edge and is cut off there, so do not use its points on the edge."
        )
        cautions.append(Caution("unbounded_density", message))
    holes = ~inside & (np.arange(RADII) < last[:, None])
    if grid.cells @ holes[:, 1:].ravel() > 0.1 * probability:
        message = "The densest region has holes or bays. The contour bridges them, so it is a little large."
        cautions.append(Caution("contour_bridges_gaps", message))
    return ModelContour(_defined(transform(radii[:, None] * grid.directions)), cautions)


@np.errstate(all="ignore")
def _minus_log_density(transform: Transform, scores: Floats) -> Floats:
    """−ln f(x) = |u|²/2 + ln|det ∂x/∂u| + a constant. NaN where rounding hides the derivatives."""
    steps = 0.01 * np.eye(2)
    ahead = [transform(scores + step) for step in steps]
    first, second = (value - transform(scores - step) for value, step in zip(ahead, steps, strict=True))
    determinant = np.abs(first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0])
    change = np.abs(first) + np.abs(second)
    resolved = (change > 1e-12 * np.abs(ahead[0])).all(axis=1)
    return np.where(resolved, (scores**2).sum(axis=1) / 2 + np.log(determinant), np.nan)


def _radius_with_outside(probability: float) -> float:
    return float(np.sqrt(-2 * np.log(probability)))


def _defined(values: Floats) -> Floats:
    if not (np.abs(values) < LARGEST_VALUE).all():
        raise InputError(
            "The model is undefined, infinite or without scatter at sea states that the contour needs. "
            "Check that each `given` parameter stays valid, such as a deviation above 0, far into the tails.",
            code="no_contour",
            pointer="/variables",
        )
    return values


def _varying(spreads: Floats) -> Floats:
    if not (spreads > 1e-100).all():
        raise InputError(
            "A variable hardly varies, so there is no contour. Give it a wider distribution.",
            code="no_contour",
            pointer="/variables",
        )
    return spreads
