"""Random variables, each given by its moments or by its own parameters."""

import math
from typing import Annotated, ClassVar, Literal, Self, TypeAlias

from pydantic import AfterValidator, ConfigDict, Field, model_validator
from pydantic.json_schema import SkipJsonSchema

from waverisk.calculations.framework.base import Request
from waverisk.engine.distributions.base import Distribution
from waverisk.engine.distributions.discrete import Discrete
from waverisk.engine.distributions.parameters import MAX_SHAPE, MAX_TAIL_SHAPE, MIN_SHAPE, distribution_from
from waverisk.engine.errors import InputError, json_pointer
from waverisk.engine.reliability.expressions.parser import MAX_LENGTH
from waverisk.engine.reliability.model.conditional import Given

MAX_DISCRETE_VALUES = 1000

Name = Annotated[str, Field(min_length=1, max_length=100)]
Expression = Annotated[str, Field(min_length=1, max_length=MAX_LENGTH)]
# Wider than elsewhere: a model may hold a stiffness in N·mm², or a crack growth constant.
Value = Annotated[float, Field(ge=-1e30, le=1e30)]
Spread = Annotated[float, Field(ge=1e-30, le=1e30)]
Shape = Annotated[float, Field(ge=MIN_SHAPE, le=MAX_SHAPE)]


class Truncation(Request):
    """Keep only the values between these bounds. The variable's other fields describe it before the cut."""

    lower: Value | None = None
    """In the variable's own unit. By default there is none."""
    upper: Value | None = None
    """Likewise."""


class ConstantVariable(Request):
    distribution: Literal["constant"]
    value: Value
    """In the variable's own unit."""
    truncate: Truncation | None = None
    """Bounds that the value must lie between."""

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
    """Bounds to keep it between."""
    given: Annotated[dict[Name, Expression], Field(max_length=6)] | None = None
    """In a model: parameters as expressions of other variables, in place of their own fields. For a period
    that depends on the height, `{"log_mean": "0.1 + 1.489*Hs**0.19", "log_std": "0.1"}`."""

    def build(self) -> Distribution:
        if self.given:
            message = "Only a variable of a model can depend on others. Give its parameters as numbers."
            raise InputError(message, pointer="/given")
        return distribution_from(self.distribution, self._numbers(), self._cut())

    def in_model(self) -> Distribution | Given:
        if not self.given:
            return self.build()
        return Given(self.distribution, self._numbers(), self.given, self._cut())

    def _cut(self) -> tuple[float, float] | None:
        return _bounds(self.truncate) if self.truncate else None

    def _numbers(self) -> dict[str, float]:
        return {name: value for name, value in self if isinstance(value, float)}

    @model_validator(mode="after")
    def _well_defined(self) -> Self:
        numbers, expressions = self._numbers(), self.given or {}
        for name in expressions.keys() & numbers.keys():
            message = f"{name} is both a number and an expression. Leave one of them out."
            raise InputError(message, pointer=json_pointer("given", name))
        stated = sorted("std" if name == "cov" else name for name in [*numbers, *expressions])
        for form in map(str.split, self.forms):
            if stated == sorted(name.rstrip("?") for name in form if name[-1] != "?" or name[:-1] in stated):
                break
        else:
            choices = "; or ".join(", ".join(form.split()) for form in self.forms)
            choices = choices.replace("std", "std (or cov)").replace("log_std (or cov)", "log_std")
            raise InputError(f"Give a {self.distribution} variable by {choices.replace('?', ' (optional)')}.")
        if not expressions:
            self.build()
        elif "shape" in expressions and "mean" in stated:
            message = "A shape that depends on other variables needs location and scale, in place of moments."
            raise InputError(message, pointer="/given/shape")
        elif not (bounds := _bounds(self.truncate))[0] < bounds[1]:
            raise InputError("No probability lies between these bounds. Widen them.", pointer="/truncate")
        return self


class NormalVariable(RandomVariable):
    """By `mean` with `std` or `cov`."""

    forms = ("mean std",)
    distribution: Literal["normal"]


class LognormalVariable(RandomVariable):
    """By `mean` with `std` or `cov`, or by `log_mean` and `log_std`; above `location`."""

    forms = ("mean std location?", "log_mean log_std location?")
    distribution: Literal["lognormal"]
    log_mean: Annotated[float, Field(ge=-100, le=100)] | None = None
    """The mean of the natural logarithm of the excess over `location`."""
    log_std: Annotated[float, Field(ge=1e-12, le=10)] | None = None
    """The standard deviation of that logarithm."""
    location: Value | None = None
    """Its lower bound, in its own unit; 0 by default."""


class ScaledVariable(RandomVariable):
    location: Value | None = None
    """In the variable's own unit. Where it is a lower bound, it is 0 by default."""
    scale: Spread | None = None
    """In the variable's own unit."""


class GumbelVariable(ScaledVariable):
    """Of maxima. By `mean` with `std` or `cov`, or by `location` and `scale`."""

    forms = ("mean std", "location scale")
    distribution: Literal["gumbel"]


class ExponentialVariable(ScaledVariable):
    """By `scale` or `mean`, above `location`; or by `mean` with `std` or `cov`, which set the location."""

    forms = ("scale location?", "mean location?", "mean std")
    distribution: Literal["exponential"]


class RayleighVariable(ScaledVariable):
    """1 − F = exp(−z²/2). By `scale` or `mean`, above `location`; or by `mean` with `std` or `cov`."""

    forms = ExponentialVariable.forms
    distribution: Literal["rayleigh"]


class ShapedVariable(ScaledVariable):
    forms = ("scale shape location?", "mean std location?")
    shape: Shape | None = None
    """The family's positive shape k."""


class WeibullVariable(ShapedVariable):
    """By `scale` and `shape`, or by `mean` with `std` or `cov`; above `location`."""

    distribution: Literal["weibull"]


class FrechetVariable(ShapedVariable):
    """By `scale` and `shape`, or by `mean` with `std` or `cov`; above `location`."""

    distribution: Literal["frechet"]


class GammaVariable(ShapedVariable):
    """By `scale` and `shape`, or by `mean` with `std` or `cov`; above `location`."""

    distribution: Literal["gamma"]


class TailVariable(ScaledVariable):
    # Every variable in a result has its shape, and released clients count on that.
    model_config = ConfigDict(json_schema_extra=lambda schema: schema["required"].append("shape"))

    shape: Annotated[float, Field(ge=-MAX_TAIL_SHAPE, le=MAX_TAIL_SHAPE)] | SkipJsonSchema[None] = Field(
        default_factory=lambda: None, exclude_if=lambda shape: shape is None
    )
    """Positive for a heavy tail. The service also accepts it under `given` instead."""


class GevVariable(TailVariable):
    """By `shape`, with `location` and `scale` or with `mean` and `std` or `cov`."""

    forms = ("location scale shape", "mean std shape")
    distribution: Literal["gev"]


class GeneralizedParetoVariable(TailVariable):
    """By `shape`, with `location` and `scale` or with `mean` and `std` or `cov`."""

    forms = ("scale shape location?", "mean std shape")
    distribution: Literal["generalized_pareto"]


class BoundedVariable(RandomVariable):
    lower: Value | None = None
    """The least possible value, in the variable's own unit."""
    upper: Value | None = None
    """The greatest possible value."""


class UniformVariable(BoundedVariable):
    """By `lower` and `upper`, or by `mean` with `std` or `cov`."""

    forms = ("lower upper", "mean std")
    distribution: Literal["uniform"]


class TriangularVariable(BoundedVariable):
    """By `lower`, `mode` and `upper`; or symmetric, by `mean` with `std` or `cov`."""

    forms = ("lower mode upper", "mean std")
    distribution: Literal["triangular"]
    mode: Value | None = None
    """The most likely value."""


class BetaVariable(BoundedVariable):
    """By `alpha` and `beta`, or by `mean` with `std` or `cov`; between `lower` (0) and `upper` (1)."""

    forms = ("alpha beta lower? upper?", "mean std lower? upper?")
    distribution: Literal["beta"]
    alpha: Shape | None = None
    """The shape at the lower bound."""
    beta: Shape | None = None
    """The shape at the upper bound."""


class DiscreteVariable(Request):
    """One of a few values, such as a load that is nearly always absent."""

    distribution: Literal["discrete"]
    values: list[Value] = Field(min_length=1, max_length=MAX_DISCRETE_VALUES)
    """In the variable's own unit, in any order."""
    probabilities: list[Annotated[float, Field(ge=0, le=1)]] = Field(
        min_length=1, max_length=MAX_DISCRETE_VALUES
    )
    """One for each value. They add up to 1."""

    def in_model(self) -> Distribution:
        return Discrete.of(self.values, self.probabilities)

    @model_validator(mode="after")
    def _well_defined(self) -> Self:
        self.in_model()
        return self


ContinuousVariable: TypeAlias = (
    NormalVariable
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
    | BetaVariable
)


def _on_its_own(variable: ConstantVariable | ContinuousVariable) -> ConstantVariable | ContinuousVariable:
    if isinstance(variable, RandomVariable) and variable.given:
        variable.build()  # which refuses
    return variable


ModelVariable = Annotated[
    ConstantVariable | ContinuousVariable | DiscreteVariable, Field(discriminator="distribution")
]
# Outside a model there are no other variables to depend on.
Variable = Annotated[
    ConstantVariable | ContinuousVariable, Field(discriminator="distribution"), AfterValidator(_on_its_own)
]


def distribution_of(variable: Variable) -> Distribution | float:
    """The engine's distribution, or the value of a constant."""
    return variable.value if isinstance(variable, ConstantVariable) else variable.build()


def _bounds(cut: Truncation | None) -> tuple[float, float]:
    lower, upper = (cut.lower, cut.upper) if cut else (None, None)
    return -math.inf if lower is None else lower, math.inf if upper is None else upper
