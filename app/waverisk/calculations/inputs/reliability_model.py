"""The model that every reliability route takes."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from waverisk.calculations.framework.base import Request
from waverisk.calculations.inputs.variables import ConstantVariable, Variable, distribution_of
from waverisk.engine.errors import InputError, within
from waverisk.engine.reliability.expressions.parser import MAX_LENGTH
from waverisk.engine.reliability.model.nataf import Correlation
from waverisk.engine.reliability.model.stochastic_model import CompiledModel

MAX_VARIABLES = 500
MAX_TEXT = 100_000

Name = Annotated[str, Field(min_length=1, max_length=100)]
Expression = Annotated[str, Field(min_length=1, max_length=MAX_LENGTH)]

EXAMPLE_MODEL: dict[str, Any] = {
    "variables": {
        "crest": {"distribution": "normal", "mean": 9.5, "std": 0.2},
        "level": {"distribution": "gumbel", "location": 2.2, "scale": 0.25},
        "Hs": {"distribution": "weibull", "location": 2, "scale": 1.5, "shape": 1.4},
    },
    "definitions": {"run_up": "level + 0.8*Hs"},
    "limit_state": "crest - run_up",
    "correlations": [{"between": ["Hs", "level"], "value": 0.7}],
}


class VariableCorrelation(Request):
    between: list[Name] = Field(min_length=2, max_length=2)
    """The names of two random variables."""
    value: float = Field(ge=-1, le=1)
    """Pearson's correlation of the variables themselves."""


class ReliabilityModel(Request):
    """Random variables and a formula. Failure is `limit_state <= 0`. Any consistent units will do."""

    variables: dict[Name, Variable] = Field(min_length=1, max_length=MAX_VARIABLES)
    """By name. In an expression, a name with spaces or symbols stands in backticks."""
    definitions: dict[Name, Expression] = Field(default_factory=dict, max_length=500)
    """Named expressions. They may use one another in any order, without cycles."""
    limit_state: Expression
    """An expression: `+ - * / ** ^`, comparisons, `and`, `or`, `pi`, and functions such as `sqrt`, `exp`,
    `log`, `sin` (radians), `abs`, `min`, `max` and `where(condition, then, otherwise)`."""
    correlations: list[VariableCorrelation] = Field(default_factory=list, max_length=5000)
    """Pairs that are left out are uncorrelated. The joint distribution is Nataf's."""

    @model_validator(mode="after")
    def _short_enough(self) -> Self:
        if sum(map(len, self.definitions.values())) > MAX_TEXT:
            raise InputError(
                f"Keep the definitions to {MAX_TEXT:,} characters in all.", pointer="/definitions"
            )
        return self

    def with_constants(self, values: Mapping[str, float]) -> Self:
        """The model with these variables fixed, and so without their correlations."""
        fixed = {
            name: ConstantVariable.model_construct(distribution="constant", value=value)
            for name, value in values.items()
        }
        correlations = [pair for pair in self.correlations if not fixed.keys() & pair.between]
        return self.model_copy(update={"variables": self.variables | fixed, "correlations": correlations})


def compile_model(model: ReliabilityModel, *, need_random: bool = True) -> CompiledModel:
    """Refusals point under /model, where every request has it."""
    variables = {name: distribution_of(variable) for name, variable in model.variables.items()}
    pairs = [Correlation(pair.between[0], pair.between[1], pair.value) for pair in model.correlations]
    with within("model"):
        compiled = CompiledModel(variables, model.limit_state, model.definitions, pairs)
        if need_random and not compiled.size:
            raise InputError("Every variable is constant. Make at least one random.", pointer="/variables")
    return compiled
