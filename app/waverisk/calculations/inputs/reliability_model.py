"""The model that every reliability route takes."""

from collections.abc import Collection, Mapping
from typing import Any, Self

from pydantic import Field, model_validator

from waverisk.calculations.framework.base import Request
from waverisk.calculations.inputs.variables import ConstantVariable, ModelVariable, Value
from waverisk.calculations.inputs.variables import Expression as Expression
from waverisk.calculations.inputs.variables import Name as Name
from waverisk.engine.errors import InputError, within
from waverisk.engine.reliability.expressions.tables import Outside, Table
from waverisk.engine.reliability.model.nataf import Correlation, Kind
from waverisk.engine.reliability.model.stochastic_model import CompiledModel

MAX_VARIABLES = 500
MAX_TEXT = 100_000
MAX_TABLES = 50
MAX_TABLE_ROWS = 2000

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
    """The correlation, or for `upper_tail` χ from 0 to 0.99: the probability that one variable is extreme,
    given that the other is as extreme."""
    kind: Kind = "pearson"
    """`pearson` is of the variables themselves and `spearman` of their ranks; both give a Gaussian copula,
    whose extremes are independent in the limit. `upper_tail` gives a Gumbel-Hougaard copula."""


class FunctionTable(Request):
    """A function of one argument, by linear interpolation."""

    x: list[Value] = Field(min_length=2, max_length=MAX_TABLE_ROWS)
    """Ascending, in the unit of the argument."""
    y: list[Value] = Field(min_length=2, max_length=MAX_TABLE_ROWS)
    """The function's value at each x, in its own unit."""
    outside: Outside | None = None
    """Beyond the ends: `hold` the end value, `extend` the last slope, or be `undefined`. By default it holds
    the end value, and the result warns if that can matter."""


class ReliabilityModel(Request):
    """Random variables and a formula. Failure is `limit_state <= 0`. Any consistent units will do."""

    variables: dict[Name, ModelVariable] = Field(min_length=1, max_length=MAX_VARIABLES)
    """By name. In an expression, a name with spaces or symbols stands in backticks."""
    definitions: dict[Name, Expression] = Field(default_factory=dict, max_length=500)
    """Named expressions. They may use one another in any order, without cycles."""
    limit_state: Expression
    """An expression: `+ - * / ** ^`, comparisons, `and`, `or`, `pi`, and functions such as `sqrt`, `exp`,
    `log`, `sin` (radians), `abs`, `min`, `max` and `where(condition, then, otherwise)`."""
    correlations: list[VariableCorrelation] = Field(default_factory=list, max_length=5000)
    """Pairs that are left out are uncorrelated. A variable under `given` can have no correlation."""
    tables: dict[Name, FunctionTable] = Field(default_factory=dict, max_length=MAX_TABLES)
    """Functions by name, for use as `name(argument)` in any expression."""
    events_per_year: float | None = Field(None, ge=1e-6, le=1e8)
    """If the model describes one storm or other event: their mean number a year. Probabilities are then per
    event, and lifetime figures take the events as a Poisson process. By default it describes one year."""

    @model_validator(mode="after")
    def _short_enough(self) -> Self:
        given = [getattr(variable, "given", None) or {} for variable in self.variables.values()]
        if sum(len(text) for texts in (self.definitions, *given) for text in texts.values()) > MAX_TEXT:
            raise InputError(
                f"Keep the definitions and the expressions under `given` to {MAX_TEXT:,} characters in all.",
                pointer="/definitions",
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


def compile_model(
    model: ReliabilityModel, *, need_random: bool = True, first: Collection[str] = ()
) -> CompiledModel:
    """Refusals point under /model, where every request has it.

    The variables in `first` get the first coordinates, so that correlated others follow from them.
    """
    variables = {
        name: variable.value if isinstance(variable, ConstantVariable) else variable.in_model()
        for name, variable in sorted(model.variables.items(), key=lambda item: item[0] not in first)
    }
    pairs = [
        Correlation(pair.between[0], pair.between[1], pair.value, pair.kind) for pair in model.correlations
    ]
    with within("model"):
        tables = {}
        for name, table in model.tables.items():
            with within("tables", name):
                tables[name] = Table(table.x, table.y, table.outside)
        compiled = CompiledModel(
            variables,
            model.limit_state,
            model.definitions,
            pairs,
            tables=tables,
            events_per_year=model.events_per_year,
        )
        if need_random and not compiled.size:
            raise InputError("Every variable is constant. Make at least one random.", pointer="/variables")
    return compiled
