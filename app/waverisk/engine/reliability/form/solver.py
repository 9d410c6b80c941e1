"""The FORM solver: the nearest point of g(u) = 0 in standard normal space, from many starts at once.

It is sequential quadratic programming. The first step is that of Hasofer, Lind, Rackwitz and Fiessler; later
ones use the BFGS approximation of the curvature. Every iteration calls the limit state once, for all rows.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from waverisk.engine.arrays import Flags, Floats, Integers, floats, random_stream

LimitState: TypeAlias = Callable[[Floats], Floats]
RowLimitState: TypeAlias = Callable[[Floats, Integers], Floats]

DIFFERENCE_STEP, LONGEST_STEP = 1e-6, 0.02
NOISE_SPACING = 1e-3
MAX_BETA = 37.0  # Φ(−β) underflows a little further out
PENALTY = 4.0  # on the squared distance to the surface, in the line search
SHORTEST_STEP = 1e-4  # as a share of the full one


@dataclass(frozen=True)
class FormSolution:
    """One row for each start. A row that did not converge holds its last point, and NaN for β."""

    points: Floats
    beta: Floats  # negative where the origin lies on the failing side of the tangent plane
    alpha: Floats  # the unit gradient, positive for a resistance: points = −β·α
    converged: Flags


@np.errstate(all="ignore")
def solve_form(
    limit_state: RowLimitState,
    starts: Floats,
    *,
    tolerance: float = 1e-4,
    max_iterations: int = 100,
    step: float = DIFFERENCE_STEP,
) -> FormSolution:
    """Find a design point from each row of `starts`.

    `limit_state(points, rows)` gets points of shape (count, variables) and the row of `starts` that each
    belongs to, so rows may be different problems. It may return NaN or infinity, which the line search
    steps back from. `tolerance` bounds the last step; β is accurate to about its square. `step` is that
    of the differences, from `difference_steps`.
    """
    starts = floats(starts)
    count, size = starts.shape
    points, alpha = starts.copy(), np.full((count, size), np.nan)
    converged = np.zeros(count, dtype=bool)
    search = _Search(starts)
    for _ in range(max_iterations):
        search.advance(*value_and_gradient(limit_state, search.trial, search.rows, step))
        arrived = search.remaining < max(tolerance, 2 * step)
        ended = arrived | (search.share < SHORTEST_STEP) | (lengths(search.u) > MAX_BETA + 1)
        points[search.rows] = np.where(arrived[:, None], search.trial, search.u)
        alpha[search.rows] = search.gradient
        if ended.any():
            converged[search.rows[arrived]] = True
            if ended.all():
                break
            search.keep(~ended)
    alpha /= lengths(alpha)[:, None]
    beta = np.copysign(lengths(points), -np.vecdot(alpha, points))
    return FormSolution(points, np.where(converged, beta, np.nan), alpha, converged)


def value_and_gradient(
    limit_state: RowLimitState, points: Floats, rows: Integers, step: float = DIFFERENCE_STEP
) -> tuple[Floats, Floats]:
    """By forward differences, in one call."""
    count, size = points.shape
    stencil = points[:, None, :] + step * np.eye(size + 1, size, -1)
    values = limit_state(stencil.reshape(-1, size), rows.repeat(size + 1)).reshape(count, size + 1)
    return values[:, 0], (values[:, 1:] - values[:, :1]) / step


@np.errstate(all="ignore")
def difference_steps(function: LimitState, u: Floats) -> Floats:
    """The step for forward differences near u, of a function with one row of results or several.

    Rounding, as under a mean far larger than its deviation, and roughness both act as noise. Sixth
    differences along three short lines measure it (the idea of Moré and Wild 2011). With a noise of ν, in
    units of u, a step of 2√ν balances it against a curvature of about 1.
    """
    directions = random_stream(0, 3).standard_normal((3, 1, len(u)))
    directions /= lengths(directions)[..., None]
    offsets = 0.02 + np.append(NOISE_SPACING * np.arange(14), 0.1)
    values = function((u + offsets[:, None] * directions).reshape(-1, len(u))).reshape(-1, 3, len(offsets))
    slopes = np.sqrt(len(u) * ((values[..., -1] - values[..., 0]) ** 2).mean(axis=1)) / 0.1
    # The variance of a sixth difference is 924 times that of the values. The median ignores one kink.
    noise = np.sort(np.sqrt((np.diff(values[..., :-1], 6) ** 2).mean(axis=2) / 924))[:, 1] / slopes
    return floats(np.clip(np.nan_to_num(2 * np.sqrt(noise), posinf=0), DIFFERENCE_STEP, LONGEST_STEP))


def near_origin(size: int) -> Floats:
    """One point beside the origin, as 0/0 is common at exactly 0."""
    return 1e-9 * np.sqrt(np.arange(1, size + 1))[None]


def lengths(vectors: Floats) -> Floats:
    return floats(np.sqrt(np.vecdot(vectors, vectors)))


class _Search:
    """The rows still under way. Each has its own line search: a rejected trial is retried nearer by."""

    def __init__(self, starts: Floats) -> None:
        count, size = starts.shape
        self.rows = np.arange(count)
        # An unusable start retreats to this point, off the axes and diagonals where gradients vanish.
        self.u = np.tile(0.1 * np.sqrt(np.arange(1, size + 1) / size), (count, 1))
        self.step = starts - self.u
        self.trial = starts
        self.share = np.ones(count)
        self.gradient = np.full((count, size), np.nan)
        self.multiplier = np.zeros(count)
        self.weight = np.zeros(count)
        self.merit = np.full(count, np.inf)
        self.descent = np.zeros(count)
        self.remaining = np.full(count, np.inf)
        self.inverse_hessian = np.tile(np.eye(size), (count, 1, 1))

    def keep(self, rows: Flags) -> None:
        vars(self).update({name: array[rows] for name, array in vars(self).items()})

    def advance(self, value: Floats, gradient: Floats) -> None:
        slope = lengths(gradient)
        wanted = self.merit + 0.1 * self.share * self.descent
        better = _merit(self.trial, value, self.multiplier, self.weight) < wanted
        better &= (slope > 0) & (slope < np.inf)
        self.share[~better] *= 0.3
        taken = slice(None) if better.all() else better
        self._accept(taken, value[taken], gradient[taken], slope[taken])
        self.trial = self.u + self.share[:, None] * self.step

    def _accept(self, rows: Flags | slice, value: Floats, gradient: Floats, slope: Floats) -> None:
        u = self.trial[rows]
        inverse = self._bfgs_update(rows, u, gradient)
        along_u, along_gradient = np.matvec(inverse, u), np.matvec(inverse, gradient)
        multiplier = (value - np.vecdot(gradient, along_u)) / np.vecdot(gradient, along_gradient)
        step = -along_u - multiplier[:, None] * along_gradient
        length, radius, weight = lengths(step), lengths(u), PENALTY / slope**2
        # A short step proves nothing at a kink, where the BFGS curvature is huge: u must also be normal.
        self.remaining[rows] = np.maximum(length, 0.02 * lengths(_tangential(u, gradient)))
        step *= np.minimum(1, (2 + radius / 2) / length)[:, None]
        self.step[rows] = step
        self.descent[rows] = np.vecdot(step, u + (multiplier + weight * value)[:, None] * gradient)
        self.share[rows] = 1
        self.merit[rows] = _merit(u, value, multiplier, weight)
        self.u[rows], self.gradient[rows], self.inverse_hessian[rows] = u, gradient, inverse
        self.multiplier[rows], self.weight[rows] = multiplier, weight

    def _bfgs_update(self, rows: Flags | slice, u: Floats, gradient: Floats) -> Floats:
        """The inverse Hessian of the Lagrangian after a step to u: BFGS with Powell's damping θ.

        `moved` is s, `change` is y and `expected` is Bs in the usual notation.
        """
        before, multiplier = self.u[rows], self.multiplier[rows][:, None]
        moved = u - before
        change = moved + multiplier * (gradient - self.gradient[rows])
        residual = before + multiplier * self.gradient[rows]
        inverse = self.inverse_hessian[rows]
        expected = -residual * (lengths(moved) / lengths(np.matvec(inverse, residual)))[:, None]
        s_y, s_b_s = np.vecdot(moved, change), np.vecdot(moved, expected)
        theta = np.where(s_y < 0.2 * s_b_s, 0.8 * s_b_s / (s_b_s - s_y), 1)[:, None]
        change = theta * change + (1 - theta) * expected
        curvature = np.vecdot(moved, change)[:, None]
        pulled = np.matvec(inverse, change)
        half = (moved * (0.5 + 0.5 * np.vecdot(change, pulled)[:, None] / curvature) - pulled) / curvature
        update = half[:, :, None] * moved[:, None, :]
        inverse = inverse + update + update.mT
        # Negative curvature, mostly across the surface, makes the inverse grow without end: start afresh.
        size = u.shape[1]
        inverse[~((curvature[:, 0] > 0) & (inverse.trace(axis1=1, axis2=2) < size + 300))] = np.eye(size)
        return floats(inverse)


def _tangential(vectors: Floats, normals: Floats) -> Floats:
    return floats(vectors - normals * (np.vecdot(normals, vectors) / np.vecdot(normals, normals))[:, None])


def _merit(u: Floats, value: Floats, multiplier: Floats, weight: Floats) -> Floats:
    """The augmented Lagrangian. Being smooth, it lets full steps follow a curved surface."""
    return floats(0.5 * np.vecdot(u, u) + value * (multiplier + 0.5 * weight * value))
