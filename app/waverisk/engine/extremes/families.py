"""The seven families as one form: a standard variate y, with a shape ξ, a location and a scale.

    x = centre + spread × (exp(ξy) − 1)/ξ

The lognormal, and the Weibull above a threshold, are that form in the logarithm of the height.
One likelihood, one posterior and one profile therefore serve every family.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import Enum, auto
from typing import Literal, TypeAlias

import numpy as np
from scipy import special

from waverisk.engine.arrays import Floats, Numbers, floats
from waverisk.engine.distributions.base import Distribution
from waverisk.engine.distributions.exponential import Exponential
from waverisk.engine.distributions.frechet import Frechet
from waverisk.engine.distributions.generalized_pareto import GeneralizedPareto
from waverisk.engine.distributions.gev import GEV
from waverisk.engine.distributions.gumbel import Gumbel
from waverisk.engine.distributions.lognormal import Lognormal
from waverisk.engine.distributions.truncated import Truncated
from waverisk.engine.distributions.weibull import Weibull

FamilyName = Literal["gumbel", "gev", "generalized_pareto", "weibull", "exponential", "frechet", "lognormal"]
Parameters: TypeAlias = Mapping[str, Numbers]

_GUMBEL = Gumbel(0.0, 1.0)


class Variate(Enum):
    """The distribution of y."""

    LARGEST = auto()  # Gumbel's, of maxima
    SMALLEST = auto()  # its mirror image
    EXPONENTIAL = auto()
    NORMAL = auto()

    def log_sf(self, y: Floats) -> Floats:
        match self:
            case Variate.LARGEST:
                return _GUMBEL.log_sf(y)
            case Variate.SMALLEST:
                return -np.exp(y)
            case Variate.EXPONENTIAL:
                return -y
            case Variate.NORMAL:
                return special.log_ndtr(-y)

    def from_log_sf(self, log_probability: Floats) -> Floats:
        match self:
            case Variate.LARGEST:
                return _GUMBEL.from_log_sf(log_probability)
            case Variate.SMALLEST:
                return np.log(-log_probability)
            case Variate.EXPONENTIAL:
                return -log_probability
            case Variate.NORMAL:
                return -special.ndtri_exp(log_probability)


@dataclass(frozen=True)
class Family:
    name: FamilyName
    build: Callable[..., Distribution]
    variate: Variate
    default_shape_bounds: tuple[float, float] | None = None  # none without a shape

    @property
    def parameter_names(self) -> tuple[str, ...]:
        if self.variate is Variate.NORMAL:
            return ("log_mean", "log_std")
        return ("location", "scale", "shape") if self.default_shape_bounds else ("location", "scale")

    @property
    def starts_at_threshold(self) -> bool:
        """A threshold is the location of these families, and truncates the others."""
        return self.variate in (Variate.EXPONENTIAL, Variate.SMALLEST)

    @property
    def has_exponent(self) -> bool:
        """The shape is a positive exponent k, and ξ is 1/k."""
        return self.name in ("weibull", "frechet")

    def distribution(self, parameters: Parameters, truncated_at: float | None = None) -> Distribution:
        whole = self.build(*(parameters[name] for name in self.parameter_names))
        return whole if truncated_at is None else Truncated(whole, lower=truncated_at)

    def parameters(self, centre: Numbers, spread: Numbers, tail: Numbers) -> dict[str, Floats]:
        """The family's own parameters, from the common form."""
        values = (centre, spread, tail)
        if self.has_exponent:
            values = (centre - spread / tail, spread / tail, 1 / tail)
        return dict(zip(self.parameter_names, map(floats, np.broadcast_arrays(*values)), strict=False))


FAMILIES: dict[FamilyName, Family] = {
    family.name: family
    for family in (
        Family("gumbel", Gumbel, Variate.LARGEST),
        Family("gev", GEV, Variate.LARGEST, (-1.0, 1.0)),
        Family("frechet", Frechet, Variate.LARGEST, (1.0, 100.0)),
        Family("exponential", Exponential, Variate.EXPONENTIAL),
        Family("generalized_pareto", GeneralizedPareto, Variate.EXPONENTIAL, (-1.0, 1.0)),
        Family("weibull", Weibull, Variate.SMALLEST, (0.25, 50.0)),
        Family("lognormal", Lognormal, Variate.NORMAL),
    )
}
