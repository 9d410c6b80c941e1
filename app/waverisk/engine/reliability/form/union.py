"""The first-order probability of a system: the union of the regions beyond its design points."""

from collections.abc import Sequence

import numpy as np
from scipy import special

from waverisk.engine.arrays import Floats, floats
from waverisk.engine.reliability.form.search import DesignPoint

DRAWS = 8000
WORK = 5e7  # tests of a draw against a plane


def unshared_parts(points: Sequence[DesignPoint], rng: np.random.Generator) -> Floats:
    """The part of each point's Φ(−β) that counts towards the union, with overlaps split evenly.

    A point's region is its half-space, or at a corner the wedge beyond the planes of all its members. The
    part is the region's probability, times the mean over its draws of 1 / (regions that hold the draw).
    """
    normals = [_inward_normals(point) for point in points]
    if len(points) == len(normals[0]) == 1:
        return np.exp([points[0].log_share])
    every, firsts = np.vstack(normals), np.cumsum([0, *map(len, normals[:-1])])
    levels = np.concatenate([each @ point.u for each, point in zip(normals, points, strict=True)])
    draws = int(np.clip(WORK / len(points) / len(every), 50, max(DRAWS // len(points), 500)))
    free = rng.standard_normal((every.shape[1], draws))
    heights, parts = every @ free, []
    for point, own in zip(points, normals, strict=True):
        basis, depths, log_weights = _draw_within(own, own @ point.u, draws, rng)
        beyond = heights + every @ basis @ (depths - basis.T @ free) >= levels[:, None] - 1e-9
        inside = np.logical_and.reduceat(beyond, firsts) if len(every) > len(points) else beyond
        weights = np.exp(log_weights + point.log_share - special.log_ndtr(-abs(point.beta)))
        parts.append(np.mean(weights / np.maximum(inside.sum(axis=0), 1)))
    return np.minimum(floats(parts), 1)


def _inward_normals(point: DesignPoint) -> Floats:
    """Towards the far side."""
    if point.planes is not None and np.linalg.matrix_rank(point.planes, 1e-3) == len(point.planes):
        return -point.planes
    return floats(-np.copysign(1, point.beta) * point.alpha[None])


def _draw_within(
    normals: Floats, levels: Floats, draws: int, rng: np.random.Generator
) -> tuple[Floats, Floats, Floats]:
    """Weighted draws where normals·u ≥ levels: a basis, their coordinates in it, and their log weights.

    Each coordinate is drawn beyond the bound that the earlier ones set, as in Genz's method for the
    multinormal integral. Shifting the draws towards the corner keeps their weights even far out in the tail.
    """
    basis, triangle = np.linalg.qr(normals.T)
    signs = np.sign(np.diag(triangle))
    basis, triangle = basis * signs, triangle * signs[:, None]
    corner = np.linalg.solve(triangle.T, levels)
    # The later planes' pull on each coordinate, from the multipliers at the corner.
    shifts = np.triu(triangle, 1) @ np.linalg.solve(triangle, corner)
    depths, log_weights = np.zeros((len(levels), draws)), np.zeros(draws)
    for row, shift in enumerate(shifts):
        bound = (levels[row] - triangle[:row, row] @ depths[:row]) / triangle[row, row]
        log_tail = special.log_ndtr(shift - bound)
        depths[row] = shift - special.ndtri_exp(np.log((rng.permutation(draws) + 0.5) / draws) + log_tail)
        log_weights += log_tail + shift * (shift / 2 - depths[row])
    return basis, depths, log_weights
