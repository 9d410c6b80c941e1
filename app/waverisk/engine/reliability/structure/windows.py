"""Failure within a narrow window, as under abs(x − a) < 1e-6, which draws of unit scatter would step over."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from waverisk.engine.arrays import Floats, floats, random_stream
from waverisk.engine.reliability.form.solver import lengths
from waverisk.engine.reliability.structure.graph import Graph, Program
from waverisk.engine.reliability.structure.members import Plane

WIDEST = 0.1  # in normal space
NARROWEST = 1e-11  # below this the edges touch, as do those of two values of a discrete variable
OPPOSED = -0.999  # the cosine between the normals of its two edges
PROBES = 32
STEP = 1e-5


@dataclass(frozen=True)
class Window:
    """A normal density that covers it: narrow across, and of unit scatter along it."""

    centre: Floats
    normals: Floats  # a row for each pair of edges
    scales: Floats  # along those
    log_share: float  # of the failures that there would be without its far edges
    hit_rate: float  # roughly, of that density: low where the window is curved


def window_of(graph: Graph, planes: tuple[Plane, ...], u: Floats, centre: Floats) -> Window | None:
    """Of the cut set with these planes, whose design point is u and whose failures lie about `centre`."""
    alphas, betas = floats([plane.alpha for plane in planes]), floats([plane.beta for plane in planes])
    widths = np.where(np.triu(alphas @ alphas.T < OPPOSED), -np.add.outer(betas, betas), np.inf)
    pairs, normals = [], alphas[:0]
    for index in np.argsort(widths, axis=None)[: (widths < WIDEST).sum()]:
        first, second = divmod(int(index), len(planes))
        if lengths(normals @ alphas[first]) < 0.9:
            pairs.append((planes[first].member, planes[second].member))
            normals = np.vstack([normals, alphas[first]])
    if not pairs:
        return None
    scales, log_share, hit_rate = [], 0.0, 1.0
    for pair, normal in zip(pairs, normals, strict=True):
        centre = centre - normal * (normal @ (centre - u))
        along = random_stream(0, 4).standard_normal((PROBES, len(u)))
        points = centre + along - np.outer(along @ normal, normal)
        program = Program(graph, pair)
        margins = program(points)
        edges = -margins * STEP / (program(points + STEP * normal) - margins)  # by one Newton step
        edges = edges[:, np.isfinite(edges).all(axis=0)]
        if not edges.size:
            return None
        if (width := float(np.quantile(edges[0] - edges[1], 0.9))) < NARROWEST:
            return Window(centre, normals, np.ones(len(normals)), -math.inf, 0)
        centre = centre + normal * edges.mean()
        scales.append(min(max(0.5 * width, 1.5 * float(edges.mean(axis=0).std())), 1))
        hazard = math.sqrt(2 / math.pi) / float(special.erfcx(abs(normal @ u) / math.sqrt(2)))
        log_share += math.log(min(width * hazard, 1))
        hit_rate *= 0.4 * width / scales[-1]
    return Window(centre, normals, floats(scales), log_share, hit_rate)
