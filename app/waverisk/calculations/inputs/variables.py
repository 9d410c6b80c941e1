"""Random variables, each given by its moments or by its own parameters."""

import math
from abc import abstractmethod
from collections.abc import Callable
from typing import Annotated, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, model_validator
from scipy import optimize, special

from waverisk.calculations.framework.base import Request
from waverisk.engine.distributions.base import Distribution
from waverisk.engine.distributions.beta import Beta
from waverisk.engine.distributions.exponential import Exponential
from waverisk.engine.distributions.frechet import Frechet
from waverisk.engine.distributions.gamma import Gamma
from waverisk.engine.distributions.generalized_pareto import GeneralizedPareto
from waverisk.engine.distributions.gev import GEV
from waverisk.engine.distributions.gumbel import Gumbel
from waverisk.engine.distributions.lognormal import Lognormal
from waverisk.engine.distributions.moments import moments
from waverisk.engine.distributions.normal import Normal
from waverisk.engine.distributions.triangular import Triangular
from waverisk.engine.distributions.truncated import Truncated
from waverisk.engine.distributions.uniform import Uniform
from waverisk.engine.distributions.weibull import Weibull
from waverisk.engine.errors import InputError

# Wider than elsewhere: a model may hold a stiffness in N·mm², or a crack growth constant.
Value = Annotated[float, Field(ge=-1e30, le=1e30)]
Spread = Annotated[float, Field(ge=1e-30, le=1e30)]
MIN_SHAPE, MAX_SHAPE = 0.01, 1e6
Shape = Annotated[float, Field(ge=MIN_SHAPE, le=MAX_SHAPE)]


class Truncation(Request):
    """Keep only the values between these bounds. The variable's other fields describe it before the cut."""

    lower: Value | None = None
    upper: Value | None = None


class ConstantVariable(Request):
    distribution: Literal["constant"]
    value: Value
    """In the variable's own unit."""
    truncate: Truncation | None = None

    @model_validator(mode="after")
    def _within_bounds(self) -> Self:
        lower, upper = _bounds(self.truncate)
        if not lower <= self.value <= upper:
            raise InputError("The value lies outside its own bounds. Leave them out.", pointer="/truncate")
        return self


class RandomVariable(Request):
    """Each family lists its `forms`: the sets of fields that define it, with ? on an optional field."""

    forms: ClassVar[tuple[str, ...]]

    distribution: str
    mean: Value | None = None
    """Of the variable itself, in its own unit, before any truncation."""
    std: Spread | None = None
    """Its standard deviation."""
    cov: Annotated[float, Field(ge=1e-12, le=1e3)] | None = None
    """Its coefficient of variation, std/|mean|, in place of `std`."""
    truncate: Truncation | None = None

    @abstractmethod
    def family(self) -> Distribution:
        """The distribution before truncation."""

    def build(self) -> Distribution:
        return Truncated(self.family(), *_bounds(self.truncate)) if self.truncate else self.family()

    def given(self) -> list[str]:
        return [name for name, value in self if isinstance(value, float)]

    @model_validator(mode="after")
    def _well_defined(self) -> Self:
        given = sorted("std" if name == "cov" else name for name in self.given())
        for form in map(str.split, self.forms):
            if given == sorted(name.rstrip("?") for name in form if name[-1] != "?" or name[:-1] in given):
                break
        else:
            choices = "; or ".join(", ".join(form.split()) for form in self.forms)
            choices = choices.replace("std", "std (or cov)").replace("?", " (optional)")
            raise InputError(f"Give a {self.distribution} variable by {choices}.")
        with np.errstate(all="ignore"):
            built = self.build()
            if isinstance(built, Truncated) and not (built.lower < built.upper and built.log_mass > -700):
                raise InputError("No probability lies between these bounds. Widen them.", pointer="/truncate")
        return self

    def _moments(self) -> tuple[float, float]:
        mean = self.mean or 0.0
        if not (std := self.std or (self.cov or 0) * abs(mean)) >= 1e-100:
            raise InputError("A mean of 0 has no coefficient of variation. Give std.", pointer="/cov")
        return mean, std

    def _above(self, location: float) -> float:
        if not (excess := (self.mean or 0.0) - location) >= 1e-30:
            raise InputError(
                f"The mean of this {self.distribution} must be above {location:g}.", pointer="/mean"
            )
        return excess


class NormalVariable(RandomVariable):
    """By `mean` with `std` or `cov`."""

    forms = ("mean std",)
    distribution: Literal["normal"]

    def family(self) -> Distribution:
        return Normal(*self._moments())


class LognormalVariable(RandomVariable):
    """By `mean` with `std` or `cov`, or by `log_mean` and `log_std`."""

    forms = ("mean std", "log_mean log_std")
    distribution: Literal["lognormal"]
    log_mean: Annotated[float, Field(ge=-100, le=100)] | None = None
    """The mean of the natural logarithm."""
    log_std: Annotated[float, Field(ge=1e-12, le=10)] | None = None
    """The standard deviation of the natural logarithm."""

    def family(self) -> Distribution:
        if self.log_std:
            return Lognormal(self.log_mean or 0.0, self.log_std)
        mean = self._above(0)
        variance = math.log1p((self._moments()[1] / mean) ** 2)
        return Lognormal(math.log(mean) - variance / 2, math.sqrt(variance))


class ScaledVariable(RandomVariable):
    location: Value | None = None
    """In the variable's own unit. Where it is a lower bound, it is 0 by default."""
    scale: Spread | None = None
    """In the variable's own unit."""

    def _placed(self, family: Callable[[float, float], Distribution]) -> Distribution:
        """The member with the given location and scale, or the one with the given moments."""
        location = self.location or 0.0
        if self.scale:
            return family(location, self.scale)
        unit_mean, unit_std = moments(family(0.0, 1.0))
        if not math.isfinite(unit_std):
            raise InputError(
                "With this shape the variance is too large to use. Give the scale.", pointer="/shape"
            )
        if not (self.std or self.cov):
            return family(location, self._above(location) / unit_mean)
        mean, std = self._moments()
        return family(mean - unit_mean * std / unit_std, std / unit_std)


class GumbelVariable(ScaledVariable):
    """Of maxima. By `mean` with `std` or `cov`, or by `location` and `scale`."""

    forms = ("mean std", "location scale")
    distribution: Literal["gumbel"]

    def family(self) -> Distribution:
        return self._placed(Gumbel)


class ExponentialVariable(ScaledVariable):
    """By `scale` or `mean`, above `location`; or by `mean` with `std` or `cov`, which set the location."""

    forms = ("scale location?", "mean location?", "mean std")
    distribution: Literal["exponential"]

    def family(self) -> Distribution:
        return self._placed(Exponential)


class RayleighVariable(ScaledVariable):
    """1 − F = exp(−z²/2). By `scale` or `mean`, above `location`; or by `mean` with `std` or `cov`."""

    forms = ExponentialVariable.forms
    distribution: Literal["rayleigh"]

    def family(self) -> Distribution:
        return self._placed(lambda location, scale: Weibull(location, scale * math.sqrt(2), 2.0))


class ShapedVariable(ScaledVariable):
    forms = ("scale shape location?", "mean std location?")
    shape: Shape | None = None
    """The family's positive shape k."""

    def _relative_variance(self) -> float:
        return (self._moments()[1] / self._above(self.location or 0.0)) ** 2

    def _power_law(self, sign: int, least_shape: float) -> tuple[float, float, float]:
        """Location, scale and shape of a Weibull (+1) or Fréchet (−1), whose moments are Γ(1 ± n/k)."""
        location = self.location or 0.0
        if self.scale and self.shape:
            return location, self.scale, self.shape
        wanted = math.log1p(self._relative_variance())

        def excess(k: float) -> float:
            return math.lgamma(1 + 2 * sign / k) - 2 * math.lgamma(1 + sign / k) - wanted

        if not excess(least_shape) > 0 > excess(MAX_SHAPE):
            raise _unattainable(self.distribution)
        shape = optimize.brentq(excess, least_shape, MAX_SHAPE)
        return location, self._above(location) / float(special.gamma(1 + sign / shape)), shape


class WeibullVariable(ShapedVariable):
    """By `scale` and `shape`, or by `mean` with `std` or `cov`; above `location`."""

    distribution: Literal["weibull"]

    def family(self) -> Distribution:
        return Weibull(*self._power_law(1, MIN_SHAPE))


class FrechetVariable(ShapedVariable):
    """By `scale` and `shape`, or by `mean` with `std` or `cov`; above `location`."""

    distribution: Literal["frechet"]

    def family(self) -> Distribution:
        return Frechet(*self._power_law(-1, 2.000001))


class GammaVariable(ShapedVariable):
    """By `scale` and `shape`, or by `mean` with `std` or `cov`; above `location`."""

    distribution: Literal["gamma"]

    def family(self) -> Distribution:
        location = self.location or 0.0
        shape = self.shape or 1 / self._relative_variance()
        if not MIN_SHAPE <= shape <= MAX_SHAPE:
            raise _unattainable(self.distribution)
        return Gamma(location, self.scale or self._above(location) / shape, shape)


class TailVariable(ScaledVariable):
    shape: float = Field(ge=-5, le=5)
    """Positive for a heavy tail."""


class GevVariable(TailVariable):
    """By `shape`, with `location` and `scale` or with `mean` and `std` or `cov`."""

    forms = ("location scale shape", "mean std shape")
    distribution: Literal["gev"]

    def family(self) -> Distribution:
        return self._placed(lambda location, scale: GEV(location, scale, self.shape))


class GeneralizedParetoVariable(TailVariable):
    """By `shape`, with `location` and `scale` or with `mean` and `std` or `cov`."""

    forms = ("scale shape location?", "mean std shape")
    distribution: Literal["generalized_pareto"]

    def family(self) -> Distribution:
        return self._placed(lambda location, scale: GeneralizedPareto(location, scale, self.shape))


class BoundedVariable(RandomVariable):
    lower: Value | None = None
    """The least possible value, in the variable's own unit."""
    upper: Value | None = None
    """The greatest possible value."""

    def _span(self, stds: float | None = None) -> tuple[float, float]:
        """The bounds as given, or so many standard deviations either side of the mean."""
        lower, upper = self.lower or 0.0, 1.0 if self.upper is None else self.upper
        if stds and self.mean is not None:
            mean, std = self._moments()
            lower, upper = mean - stds * std, mean + stds * std
        if not upper - lower >= 1e-30:
            raise InputError("The upper bound must be above the lower bound.", pointer="/upper")
        return lower, upper


class UniformVariable(BoundedVariable):
    """By `lower` and `upper`, or by `mean` with `std` or `cov`."""

    forms = ("lower upper", "mean std")
    distribution: Literal["uniform"]

    def family(self) -> Distribution:
        return Uniform(*self._span(math.sqrt(3)))


class TriangularVariable(BoundedVariable):
    """By `lower`, `mode` and `upper`; or symmetric, by `mean` with `std` or `cov`."""

    forms = ("lower mode upper", "mean std")
    distribution: Literal["triangular"]
    mode: Value | None = None
    """The most likely value."""

    def family(self) -> Distribution:
        lower, upper = self._span(math.sqrt(6))
        mode = (lower + upper) / 2 if self.mode is None else self.mode
        if not lower <= mode <= upper:
            raise InputError("The mode must lie between the bounds.", pointer="/mode")
        return Triangular(lower, mode, upper)


class BetaVariable(BoundedVariable):
    """By `alpha` and `beta`, or by `mean` with `std` or `cov`; between `lower` (0) and `upper` (1)."""

    forms = ("alpha beta lower? upper?", "mean std lower? upper?")
    distribution: Literal["beta"]
    alpha: Shape | None = None
    """The shape at the lower bound."""
    beta: Shape | None = None
    """The shape at the upper bound."""

    def family(self) -> Distribution:
        lower, upper = self._span()
        if self.alpha and self.beta:
            return Beta(self.alpha, self.beta, lower, upper)
        mean, std = self._moments()
        total = ((mean - lower) * (upper - mean) / std**2 - 1) / (upper - lower)
        alpha, beta = total * (mean - lower), total * (upper - mean)
        if not (MIN_SHAPE <= alpha <= MAX_SHAPE and MIN_SHAPE <= beta <= MAX_SHAPE):
            raise _unattainable(self.distribution)
        return Beta(alpha, beta, lower, upper)


Variable = Annotated[
    ConstantVariable
    | NormalVariable
    | LognormalVariable
    | GumbelVariable
    | GammaVariable
    | UniformVariable
    | TriangularVariable
    | WeibullVariable
    | FrechetVariable
    | ExponentialVariable
    | GevVariable
    | GeneralizedParetoVariable
    | RayleighVariable
    | BetaVariable,
    Field(discriminator="distribution"),
]


def distribution_of(variable: Variable) -> Distribution | float:
    """The engine's distribution, or the value of a constant."""
    return variable.value if isinstance(variable, ConstantVariable) else variable.build()


def _bounds(cut: Truncation | None) -> tuple[float, float]:
    lower, upper = (cut.lower, cut.upper) if cut else (None, None)
    return -math.inf if lower is None else lower, math.inf if upper is None else upper


def _unattainable(family: str) -> InputError:
    return InputError(
        f"No {family} distribution with a shape from {MIN_SHAPE:g} to {MAX_SHAPE:g} has this mean and spread "
        "within its bounds. Check them, or choose another distribution."
    )
