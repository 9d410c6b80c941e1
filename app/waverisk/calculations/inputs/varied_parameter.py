"""The one number of a model that a design changes."""

from typing import Self

from pydantic import Field, ValidationError, model_validator

from waverisk.calculations.framework.base import Request
from waverisk.calculations.inputs.reliability_model import Name, ReliabilityModel
from waverisk.calculations.inputs.variables import Value
from waverisk.engine.errors import InputError
from waverisk.engine.reliability.expressions.parser import suggestion


class VariedParameter(Request):
    variable: Name
    """The name of a variable of the model."""
    parameter: str = Field(max_length=20)
    """A field of that variable, such as `mean`, or `value` for a constant. Its other fields stay as given."""
    lower: Value
    """The lower end of the range to search, in the parameter's own unit."""
    upper: Value
    """The upper end of that range."""

    @model_validator(mode="after")
    def _ascending(self) -> Self:
        if not self.upper - self.lower >= 1e-30:
            raise InputError("The upper end must be above the lower end.", pointer="/upper")
        return self

    def applied(self, model: ReliabilityModel, value: float) -> ReliabilityModel:
        """The model with the parameter at this value. Refusals point under /vary."""
        name, parameter, variables = self.variable, self.parameter, model.variables
        if name not in variables:
            raise InputError(
                f"There is no variable '{name}'. {suggestion(name, variables)}", pointer="/vary/variable"
            )
        fields = variables[name].model_dump(exclude_none=True)
        if parameter not in (numbers := [field for field in fields if isinstance(fields[field], float)]):
            message = f"'{name}' is not given by '{parameter}'. Vary one of: {', '.join(numbers)}."
            raise InputError(message, pointer="/vary/parameter")
        try:
            varied = type(variables[name]).model_validate({**fields, parameter: value})
        except ValidationError as error:
            reason = error.errors()[0]["msg"].removeprefix("Value error, ").rstrip(".")
            message = f"'{name}' is not valid with {parameter} = {value:g}: {reason}. Narrow the range."
            raise InputError(message, pointer="/vary") from None
        return model.model_copy(update={"variables": {**variables, name: varied}})
