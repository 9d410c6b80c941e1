"""The shape transform that the GEV and the generalized Pareto share. It is smooth through shape 0."""

import numpy as np

from waverisk.engine.arrays import Floats, Numbers, floats

# Standing in for 0, this changes no digit of the result, and saves a branch on every element.
NEARLY_ZERO = 1e-100


@np.errstate(divide="ignore")
def remove_shape(z: Numbers, shape: Numbers) -> Floats:
    """ln(1 + ξz)/ξ: infinite beyond the end of the support."""
    xi = _nonzero(shape)
    return floats(np.log1p(np.maximum(xi * z, -1)) / xi)


@np.errstate(over="ignore")
def apply_shape(y: Numbers, shape: Numbers) -> Floats:
    """(exp(ξy) − 1)/ξ, the inverse of `remove_shape`."""
    xi = _nonzero(shape)
    value = floats(np.expm1(xi * y) / xi)
    return np.where(np.isinf(y) & (xi == NEARLY_ZERO), y, value) if np.any(xi == NEARLY_ZERO) else value


def _nonzero(shape: Numbers) -> Floats:
    return np.where(np.abs(shape) < NEARLY_ZERO, NEARLY_ZERO, shape)
