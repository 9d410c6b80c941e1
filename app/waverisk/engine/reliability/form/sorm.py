"""Beyond the tangent plane: curvature (SORM), and the union of several design points."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import linalg, special

from waverisk.engine.arrays import Floats, floats
from waverisk.engine.reliability.form.limit_state import Margin
from waverisk.engine.reliability.form.search import DesignPoint
from waverisk.engine.reliability.form.solver import lengths, value_and_gradient

CURVATURE_STEP = 1e-3
SADDLE = -0.02  # 1 + βκ under this: the distance falls along the surface
UNION_DRAWS = 8000


@np.errstate(all="ignore")
def curvatures(margin: Margin, point: DesignPoint) -> Floats | None:
    """Principal curvatures, ascending: positive where the surface bends away from the origin."""
    if not point.smooth:
        return None
    tangents = linalg.null_space(point.alpha[None]).T
    around = point.u + CURVATURE_STEP * np.vstack([np.zeros_like(point.u), tangents, -tangents])
    gradients = np.vstack(
        [
            value_and_gradient(lambda u, _: margin(u), group, np.arange(len(group)))[1]
            for group in np.array_split(around, 1 + around.size * len(point.u) // 1_000_000)
        ]
    )
    ahead, behind = np.split(gradients[1:], 2)
    hessian = (ahead - behind) @ tangents.T / (2 * CURVATURE_STEP * lengths(gradients[0]))
    # A gradient that turns by a finite angle within the step marks a kink, which has no curvature.
    if not (np.abs(hessian) < 0.1 / CURVATURE_STEP).all():
        return None
    return floats(np.linalg.eigvalsh(math.copysign(0.5, point.beta) * (hessian + hessian.T)))


def is_saddle(beta: float, curvature: Floats | None) -> bool:
    return curvature is not None and bool((1 + abs(beta) * curvature < SADDLE).any())


@dataclass(frozen=True)
class SecondOrder:
    """Probabilities of the far side of the surface; None where the formula does not hold."""

    breitung: float | None
    hohenbichler: float | None


def second_order(beta: float, curvature: Floats | None) -> SecondOrder:
    if curvature is None:
        return SecondOrder(None, None)
    log_tail = float(special.log_ndtr(-abs(beta)))
    hazard = math.exp(-(beta**2) / 2 - log_tail) / math.sqrt(2 * math.pi)

    def corrected(reach: float) -> float | None:
        factors = 1 + reach * curvature
        if (factors < 0.01).any():
            return None
        log_probability = log_tail - 0.5 * float(np.log(factors).sum())
        return math.exp(log_probability) if log_probability < 0 else None

    return SecondOrder(corrected(abs(beta)), corrected(hazard))


def unshared_parts(points: Sequence[DesignPoint], rng: np.random.Generator) -> Floats:
    """The part of each point's half-space that counts towards their union, with overlaps split evenly.

    It is the mean of one over the number of half-spaces that hold a draw from within this one.
    """
    if len(points) == 1:
        return np.ones(1)
    alphas, distances = np.array([p.alpha for p in points]), np.abs([p.beta for p in points])
    draws = max(UNION_DRAWS // len(points), 500)
    free = alphas @ rng.standard_normal((alphas.shape[1], draws))
    log_shares = np.log((np.arange(draws) + 0.5) / draws)
    parts = []
    for index, alpha in enumerate(alphas):
        depth = -special.ndtri_exp(log_shares + special.log_ndtr(-distances[index]))
        inside = free + np.outer(alphas @ alpha, depth - free[index]) >= distances[:, None]
        parts.append(np.mean(1 / np.maximum(inside.sum(axis=0), 1)))
    return floats(parts)
