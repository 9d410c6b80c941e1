"""Closed curves in a plane. A polygon has a row for each vertex, in order, and does not repeat the first."""

import numpy as np

from waverisk.engine.arrays import Flags, Floats, floats


def unit_circle(count: int) -> Floats:
    """Evenly spaced directions, anticlockwise from the first axis."""
    angles = 2 * np.pi * np.arange(count) / count
    return np.column_stack([np.cos(angles), np.sin(angles)]).round(15)


def intersect_half_planes(normals: Floats, levels: Floats) -> Floats:
    """The convex polygon where every normal · x <= level; empty if there is none. Normals have length 1.

    Each line clips the whole polygon. Crossing only neighbouring lines would make spikes wherever a line
    does not touch the polygon.
    """
    polygon = 4 * np.abs(levels).max() * unit_circle(4)
    for normal, level in zip(normals, levels, strict=True):
        beyond = polygon @ normal - level
        inside, following = beyond <= 0, np.arange(1, len(polygon) + 1) % max(len(polygon), 1)
        crossed = inside != inside[following]
        share = beyond / np.where(crossed, beyond - beyond[following], 1)
        crossings = polygon + share[:, None] * (polygon[following] - polygon)
        polygon = np.stack([polygon, crossings], axis=1)[np.column_stack([inside, crossed])]
    return floats(polygon)


def subdivide(polygon: Floats, count: int) -> Floats:
    """The distinct vertices, with about `count` more points spread along the edges."""
    edges = np.roll(polygon, -1, axis=0) - polygon
    lengths = np.hypot(*(edges / np.ptp(polygon, axis=0)).T)
    pieces = np.ceil(count * lengths / lengths.sum() - 1e-6).astype(int)
    edge = np.repeat(np.arange(len(polygon)), pieces)
    share = (np.arange(edge.size) - (np.cumsum(pieces) - pieces)[edge]) / pieces[edge]
    return floats(polygon[edge] + share[:, None] * edges[edge])


def highest_point(polygon: Floats, axis: int) -> Floats:
    """Where one coordinate is largest: a vertex, or the middle of a flat edge."""
    values = polygon[:, axis]
    top = polygon[values >= values.max() - 1e-9 * np.ptp(values)]
    return floats((top.min(axis=0) + top.max(axis=0)) / 2)


def span_at(polygon: Floats, first: float) -> Floats:
    """The second coordinates, in rising order, at which the curve has this first coordinate."""
    following = np.roll(polygon, -1, axis=0)
    crossed = (polygon[:, 0] > first) != (following[:, 0] > first)
    start, step = polygon[crossed], (following - polygon)[crossed]
    return np.sort(start[:, 1] + (first - start[:, 0]) / step[:, 0] * step[:, 1])


def outside(polygon: Floats, points: Floats) -> Flags:
    """By the even-odd rule, so the polygon need not be convex. Quickest on points sorted by column 0."""
    order = np.argsort(points[:, 0], kind="stable")
    x, y = points[order, 0], points[order, 1]
    odd = np.zeros(len(points), dtype=bool)
    for (x0, y0), (x1, y1) in zip(polygon.tolist(), np.roll(polygon, -1, axis=0).tolist(), strict=True):
        if x0 != x1:
            strip = slice(*np.searchsorted(x, sorted((x0, x1)), side="right"))
            odd[strip] ^= y[strip] < y0 + (x[strip] - x0) / (x1 - x0) * (y1 - y0)
    result = np.empty_like(odd)
    result[order] = ~odd
    return result
