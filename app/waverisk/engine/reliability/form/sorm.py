"""The second-order reliability method (SORM): the curvatures at a design point, and what they correct."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import linalg, special

from waverisk.engine.arrays import Floats, floats
from waverisk.engine.reliability.form.limit_state import Margin
from waverisk.engine.reliability.form.search import DesignPoint
from waverisk.engine.reliability.form.solver import difference_steps, lengths, value_and_gradient

WIDE_STEP = 0.25  # of the second look at the curvature, on the scale on which failures scatter
ROUGH_STEP = 1e-3  # a surface that needs a longer step for its gradient is too rough for a curvature
TOLERATED_CHANGE = 0.15  # in the logarithm of SORM's correction, between the two looks
SADDLE = -0.02  # 1 + βκ under this: the distance falls along the surface


@np.errstate(all="ignore")
def curvatures(margin: Margin, point: DesignPoint) -> Floats | None:
    """Principal curvatures, ascending: positive where the surface bends away from the origin.

    None at a kink, and where they do not hold over the distance that matters, as on a rough surface.
    """
    if not point.smooth or (step := float(difference_steps(margin, point.u)[0])) > ROUGH_STEP:
        return None
    reach = min(1000 * step, WIDE_STEP)
    tangents = linalg.null_space(point.alpha[None]).T
    around = point.u + reach * np.vstack([np.zeros_like(point.u), tangents, -tangents])
    gradients = np.vstack(
        [
            value_and_gradient(lambda u, _: margin(u), group, np.arange(len(group)), step)[1]
            for group in np.array_split(around, 1 + around.size * len(point.u) // 1_000_000)
            if len(group)
        ]
    )
    ahead, behind = np.split(gradients[1:], 2)
    hessian = (ahead - behind) @ tangents.T / (2 * reach * lengths(gradients[0]))
    # A gradient that turns by a finite angle within the step marks a kink, which has no curvature.
    if not (np.abs(hessian) < 100).all():
        return None
    local, axes = np.linalg.eigh(math.copysign(0.5, point.beta) * (hessian + hessian.T))
    wide = math.copysign(1, point.beta) * _wide_curvatures(margin, point, axes.T @ tangents)
    factors = np.maximum(1 + abs(point.beta) * np.array([local, wide]), 0.3)
    change = 0.5 * np.abs(np.log(factors[0] / factors[1]))[np.isfinite(wide)].sum()
    return floats(local) if change < TOLERATED_CHANGE else None


def _wide_curvatures(margin: Margin, point: DesignPoint, directions: Floats) -> Floats:
    """From the surface's offset to either side, by the slope across it there. Not finite where undefined."""
    beside = point.u + WIDE_STEP * np.vstack([np.zeros_like(point.u), directions, -directions])
    before, on, beyond = (margin(beside + offset * point.alpha) for offset in (0.02, 0, -0.02))
    offsets = on * 0.04 / (before - beyond)
    ahead, behind = np.split(offsets[1:], 2)
    return floats((ahead + behind - 2 * offsets[0]) / WIDE_STEP**2)


def is_saddle(beta: float, curvature: Floats | None) -> bool:
    return curvature is not None and bool((1 + abs(beta) * curvature < SADDLE).any())


@dataclass(frozen=True)
class SecondOrder:
    """Probabilities of the far side of the surface; None where the formula does not hold."""

    breitung: float | None
    hohenbichler: float | None


def second_order(beta: float, curvature: Floats | None) -> SecondOrder:
    """Φ(−β)·Π(1 + r·κᵢ)^(−½), with r = β (Breitung 1984) or φ(β)/Φ(−β) (Hohenbichler and Rackwitz 1988).

    Both are asymptotic in β, and need every factor to be positive. They are tested against a parabola's
    closed form, and were not checked against the papers.
    """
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
