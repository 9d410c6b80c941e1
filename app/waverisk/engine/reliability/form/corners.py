"""Design points that have no tangent plane: where the limit state has a kink, or jumps."""

import numpy as np
from scipy import optimize

from waverisk.engine.arrays import Floats, floats
from waverisk.engine.reliability.form.solver import LimitState, lengths, value_and_gradient

KINK_ITERATIONS = 36
GENERATIONS = 500


def settle_on_kink(
    limit_state: LimitState, start: Floats, rng: np.random.Generator, planes: int, step: float, reach: float
) -> Floats | None:
    """Gradient sampling: go to the nearest point beyond all tangent planes of a shrinking region.

    `reach` is the region's first radius.
    """
    u = target = start
    for radius in reach * 0.75 ** np.arange(KINK_ITERATIONS):
        around = u + radius / np.sqrt(len(u)) * rng.standard_normal((planes, len(u)))
        values, gradients = value_and_gradient(
            lambda points, _: limit_state(points), around, np.arange(planes), step
        )
        slopes = lengths(gradients)
        usable = np.isfinite(values / slopes) & np.isfinite(slopes)
        if not usable.any():
            return None
        normals = gradients[usable] / slopes[usable, None]
        target = least_distance(normals, np.vecdot(normals, around[usable]) - (values / slopes)[usable])
        if not np.isfinite(distance := lengths(target - u)):
            continue
        u = u + (target - u) * min(1, 2 * radius / distance)
    # A narrow wedge need not hold the ray from the origin, so its own inward direction is tried as well.
    inward = np.nan_to_num(least_distance(normals, -np.ones(len(normals))))
    probes = np.array(
        [0.999 * target, 1.001 * target, target + 3e-3 * inward / np.maximum(lengths(inward), 1)]
    )
    before, *beyond = limit_state(probes)
    return target if lengths(target - u) < 0.02 and before > 0 >= min(beyond) else None


def least_distance(normals: Floats, offsets: Floats) -> Floats:
    """The shortest v with normals·v ≤ offsets, or NaN if there is none.

    This is Lawson and Hanson's least distance programming, by non-negative least squares.
    """
    matrix = -np.vstack([normals.T, offsets])
    wanted = np.eye(len(matrix))[-1]
    try:
        residual = matrix @ optimize.nnls(matrix, wanted)[0] - wanted
    except (RuntimeError, ValueError):
        return np.full(normals.shape[1], np.nan)
    return floats(-residual[:-1] / (residual[-1] if residual[-1] < -1e-9 else np.nan))


def settle_on_jump(
    limit_state: LimitState, start: Floats, rng: np.random.Generator, size: int
) -> Floats | None:
    """Differential evolution from a failing point towards the origin. It needs only the sign."""
    cloud = start + np.geomspace(1e-3, 1, size)[:, None] * rng.standard_normal((size, len(start)))
    cloud[limit_state(cloud) > 0] = start
    distance = lengths(cloud)
    for _ in range(GENERATIONS):
        leaders = np.argsort(distance)[rng.integers(size // 5, size=size)]
        first, second = rng.integers(size, size=(2, size))
        scale = rng.uniform(0.4, 1, (size, 1))
        trial = cloud + scale * (cloud[leaders] - cloud + cloud[first] - cloud[second])
        # Jitter keeps the cloud from flattening against the surface before it has slid into the corner.
        trial += 0.3 * np.ptp(distance) / np.sqrt(len(start)) * rng.standard_normal(trial.shape)
        better = (lengths(trial) < distance) & (limit_state(trial) <= 0)
        cloud[better], distance[better] = trial[better], lengths(trial[better])
        if np.ptp(distance) < 1e-5 and not better.all():
            break
    return floats(cloud[np.argmin(distance)]) if np.ptp(distance) < 1e-3 else None
