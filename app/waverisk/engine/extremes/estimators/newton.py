"""Many small maximisations at once: damped Newton steps inside a box."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import TypeAlias

import numpy as np

from waverisk.engine.arrays import Flags, Floats, Integers

# Takes one array a coordinate, which broadcast, and the problem that each entry of the last axis belongs to.
Objective: TypeAlias = Callable[[Sequence[Floats], Integers], Floats]

DIFFERENCE = 1e-4
LONGEST_STEP = 1.0
SMALL_DECREMENT = 1e-7  # Newton's decrement gᵀH⁻¹g; the last step is still taken, which squares the error
MAX_STEPS = 100
MAX_HALVINGS = 16


@dataclass(frozen=True)
class Maxima:
    point: Floats  # coordinates × problems
    value: Floats
    curvature: Floats  # minus the Hessian, one step before the end
    converged: Flags


@np.errstate(all="ignore")
def maximise(objective: Objective, start: Floats, lower: Floats, upper: Floats) -> Maxima:
    """A coordinate whose bounds are equal is held. Coordinates should vary on a scale of about 1."""
    lower, upper = np.broadcast_to(lower, start.shape), np.broadcast_to(upper, start.shape)
    size, problems = start.shape
    free = np.flatnonzero((lower < upper).any(axis=1))
    point = np.clip(start, lower, upper)
    value = np.full(problems, -np.inf)
    curvature = np.zeros((size, size, problems))
    converged = np.zeros(problems, dtype=bool)
    rows = np.arange(problems)
    for _ in range(MAX_STEPS):
        here, least, most = point[:, rows], lower[:, rows], upper[:, rows]
        current, gradient, information = derivatives(objective, here, rows, free)
        value[rows], curvature[:, :, rows] = current, information
        step = _step(gradient, information, here, least, most)
        decrement = (gradient * step).sum(axis=0)
        step *= _step_fraction(step, here, least, most)
        moved = np.zeros(len(rows), dtype=bool)
        trying = np.flatnonzero(np.isfinite(decrement))
        for halving in range(MAX_HALVINGS):
            trial = np.clip(here[:, trying] + step[:, trying] / 2**halving, least[:, trying], most[:, trying])
            reached = objective(list(trial), rows[trying])
            better = reached >= current[trying]
            improved = rows[trying[better]]
            point[:, improved], value[improved] = trial[:, better], reached[better]
            moved[trying[better]] = True
            trying = trying[~better & (decrement[trying] > SMALL_DECREMENT)]
            if not len(trying):
                break
        # If no step helps and the decrement is small, rounding noise in the differences has been reached.
        converged[rows] = decrement < np.where(moved, SMALL_DECREMENT, 1e-3)
        rows = rows[moved & ~converged[rows]]
        if not len(rows):
            break
    return Maxima(point, np.where(np.isnan(value), -np.inf, value), curvature, converged)


def derivatives(
    objective: Objective, point: Floats, rows: Integers, free: Integers
) -> tuple[Floats, Floats, Floats]:
    """Value, gradient and minus the Hessian, by differences in the free coordinates.

    The first coordinate varies along an axis of its own, since the likelihood needs no pass over the
    sample for it.
    """
    size = len(point)
    others = [int(i) for i in free if i]
    pairs = list(combinations(others, 2))
    unit = np.eye(size)
    moves = np.array(
        [np.zeros(size), *(sign * unit[i] for i in others for sign in (1, -1))]
        + [unit[i] + unit[j] for i, j in pairs]
    )
    first = np.array([0.0, 1, -1] if 0 in free else [0.0])
    table = objective(
        [
            point[0] + DIFFERENCE * first[:, None, None],
            *(point[i] + DIFFERENCE * moves[:, i, None] for i in range(1, size)),
        ],
        rows,
    )
    centre = table[0, 0]
    ahead = {i: table[0, 1 + 2 * n] for n, i in enumerate(others)}
    behind = {i: table[0, 2 + 2 * n] for n, i in enumerate(others)}
    corners = {pair: table[0, 1 + 2 * len(others) + n] for n, pair in enumerate(pairs)}
    if 0 in free:
        ahead[0], behind[0] = table[1, 0], table[2, 0]
        corners |= {(0, i): table[1, 1 + 2 * n] for n, i in enumerate(others)}
    gradient, information = np.zeros(point.shape), np.zeros((size, *point.shape))
    for i in ahead:
        gradient[i] = (ahead[i] - behind[i]) / (2 * DIFFERENCE)
        information[i, i] = (2 * centre - ahead[i] - behind[i]) / DIFFERENCE**2
    for (i, j), corner in corners.items():
        information[i, j] = information[j, i] = (ahead[i] + ahead[j] - corner - centre) / DIFFERENCE**2
    return centre, gradient, information


def _step(gradient: Floats, information: Floats, point: Floats, lower: Floats, upper: Floats) -> Floats:
    def leaving(direction: Floats) -> Flags:
        return ((point <= lower + 1e-12) & (direction <= 0)) | ((point >= upper - 1e-12) & (direction >= 0))

    held = leaving(gradient)
    step = _modified_newton_step(gradient, information, held)
    if (blocked := leaving(step) & ~held).any():
        step = _modified_newton_step(gradient, information, held | blocked)
    return np.where(leaving(step), 0, step)


def _modified_newton_step(gradient: Floats, information: Floats, held: Flags) -> Floats:
    """Gaussian elimination with its pivots made positive, so the step also rises where f is not concave.

    Written out because LAPACK's overhead on each 3 × 3 system costs more than the likelihood does.
    """
    matrix = np.where(held[:, None] | held[None, :], 0, information)
    step = np.where(held, 0, gradient)
    for i in range(len(step)):
        matrix[i, i] = np.maximum(np.abs(matrix[i, i]), 1e-6)
        for j in range(i + 1, len(step)):
            factor = matrix[j, i] / matrix[i, i]
            matrix[j, i + 1 :] -= factor * matrix[i, i + 1 :]
            step[j] -= factor * step[i]
    for i in reversed(range(len(step))):
        step[i] = (step[i] - (matrix[i, i + 1 :] * step[i + 1 :]).sum(axis=0)) / matrix[i, i]
    return step


def _step_fraction(step: Floats, point: Floats, lower: Floats, upper: Floats) -> Floats:
    """The share of the step that is not too long and stays in the box."""
    room = np.minimum(np.where(step > 0, upper - point, point - lower), LONGEST_STEP)
    shares: Floats = np.where(step == 0, 1, np.minimum(room / np.abs(step), 1)).min(axis=0)
    return shares
