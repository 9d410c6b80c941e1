"""A fine scan along single variables, for what a gradient cannot see: a resonance, or a step in a table."""

import numpy as np

from waverisk.engine.arrays import Floats, Integers, floats
from waverisk.engine.reliability.expressions.functions import CONDITIONS, FUNCTIONS, OPERATORS
from waverisk.engine.reliability.form.solver import LimitState, lengths, solve_form, value_and_gradient
from waverisk.engine.reliability.model.stochastic_model import CompiledModel

REACH = 8.0  # in normal space, to either side
STEPS, LEAST_STEPS = 801, 81
MAX_DIPS = 12
NEAR = 0.25  # along a line
LEAST_RISE = 0.2  # of the distance within that, to one side; the solver finds a wider dip unaided
# These make no peak of their own, or are read as the system's structure.
PLAIN = {
    *CONDITIONS.values(),
    *(OPERATORS[symbol] for symbol in ("+", "-", "*", "negate")),
    *(FUNCTIONS[name] for name in ("min", "max", "where", "abs", "clip", "sign", "sqrt", "log", "hypot")),
}


def scanned_axes(model: CompiledModel) -> Integers:
    """The coordinates that reach an operation which can make a narrow peak or a steep step."""
    steps = [step for step in model.formulas.steps.values() if step.operation not in PLAIN]
    # Only the divisor of a quotient can.
    slots = [slot for step in steps for slot in step.operands[step.operation is OPERATORS["/"] :]]
    names = set(model.formulas.inputs_of(*slots))
    return np.flatnonzero(model.coordinates[[name in names for name in model.random]].any(axis=0))


def find_dips(
    margin: LimitState, axes: Integers, design_point: Floats | None, origin: Floats, points: float
) -> tuple[Floats, Integers]:
    """Points at which failure is nearer than on either side along an axis, nearest first, and those axes.

    The lines pass through the origin and the design point, with about so many `points` in all. The distance
    to failure is taken to first order.
    """
    if design_point is None:
        bases = origin
        slope = lengths(value_and_gradient(lambda u, _: margin(u), origin, np.zeros(1, int), 1e-3)[1])[0]
    else:
        bases = np.vstack([origin, design_point])
        slope = margin(origin)[0] / lengths(design_point)
    grid = np.linspace(-REACH, REACH, int(np.clip(points / len(axes) / len(bases), LEAST_STEPS, STEPS)))
    found = []
    for base in bases:
        for group in np.array_split(axes, min(1 + len(axes) * len(grid) * len(base) // 500_000, len(axes))):
            lines = np.tile(base, (len(group), len(grid), 1))
            lines[np.arange(len(group)), :, group] = grid
            margins = margin(lines.reshape(-1, len(base))).reshape(len(group), -1) / max(slope, 1e-300)
            others = np.sqrt(np.maximum(base @ base - base[group] ** 2, 0))[:, None]
            distances = np.hypot(grid, np.maximum(others + margins, 0))
            inner = distances[:, 1:-1]
            lowest = (inner < distances[:, :-2]) & (inner <= distances[:, 2:])
            for line, step in zip(*np.nonzero(lowest), strict=True):
                around = distances[line, np.abs(grid - grid[step + 1]) < NEAR]
                if around.max() - inner[line, step] > LEAST_RISE:
                    found.append((inner[line, step], group[line], lines[line, step + 1].copy()))
    found.sort(key=lambda each: each[0])
    dips = floats([point for *_, point in found[:MAX_DIPS]]).reshape(-1, origin.shape[1])
    return dips, np.array([axis for _, axis, _ in found[:MAX_DIPS]], dtype=int)


def failures_at_dips(margin: LimitState, dips: Floats, axes: Integers, step: float) -> Floats:
    """For each dip that has one, the nearest failure with that variable held where it is."""
    held = np.arange(dips.shape[1]) == axes[:, None]
    solution = solve_form(
        lambda u, rows: margin(np.where(held[rows], dips[rows], u)),
        np.where(held, 0, dips),
        tolerance=1e-3,
        max_iterations=12,
        step=step,
    )
    just_beyond = np.where(solution.beta[:, None] > 0, solution.points - 0.01 * solution.alpha, 0)
    points = np.where(held, dips, just_beyond)
    points = np.where(margin(points)[:, None] <= 0, points, dips)
    return floats(points[margin(points) <= 0])
