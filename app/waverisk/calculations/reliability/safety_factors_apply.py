"""The designer's side of safety factors: from given factors to a size (Tsimopoulou 2010, eqs 4.5 to 4.8)."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from waverisk.calculations.framework.base import Result, example
from waverisk.calculations.inputs.safety_format import EXAMPLE_FORMAT, FactorFigures, SafetyFormatRequest
from waverisk.calculations.inputs.sampling import SamplingCheck, UsedSeed
from waverisk.engine.errors import InputError
from waverisk.engine.reliability.design.factor_run import check_with
from waverisk.engine.reliability.design.factor_tables import factored_design
from waverisk.engine.reliability.sampling.schedule import DEFAULT_COV

Factor = Annotated[float, Field(ge=1e-6, le=1e6)]


class GivenFactorsRequest(SafetyFormatRequest):
    """A model, a load factor and one strength factor. The variables may all be constants."""

    model_config = example(**EXAMPLE_FORMAT, load_factor=1.1, size_factor=1.4)

    load_factor: Factor
    """The design load over the characteristic load."""
    size_factor: Factor | None = None
    """The strength factor as a factor on the size."""
    resistance_factor: Factor | None = None
    """The strength factor as a divisor of the resistance, in place of `size_factor`."""

    @model_validator(mode="after")
    def _one_strength_factor(self) -> Self:
        if (self.size_factor is None) == (self.resistance_factor is None):
            message = "Give either size_factor or resistance_factor: they are two forms of one margin."
            raise InputError(message, pointer="/size_factor")
        return self


class GivenFactorsResult(FactorFigures, Result):
    kind: Literal["factored_design"]
    design_load: float
    """The characteristic load times its factor, in the unit of the load."""
    design_size: float
    """The size that the factors lead to, in its own unit."""
    resistance_factor: float | None
    """The ratio of the characteristic resistances at the two sizes; null if the design size has none."""
    failure: SamplingCheck | None
    """The probability at the design size, with all else random; null if nothing else is."""
    seed: UsedSeed


def apply_safety_factors(request: GivenFactorsRequest) -> GivenFactorsResult:
    """The size that given factors lead to, and its failure probability."""
    safety = request.safety_format()
    size, figures = factored_design(
        safety, request.load_factor, request.size_factor, request.resistance_factor
    )
    check = check_with(safety, {request.size: size}, request.undefined, request.seed, DEFAULT_COV)
    cautions = safety.cautions(size, check.found.probability if check else None)
    return GivenFactorsResult.model_validate(
        {
            "kind": "factored_design",
            "warnings": [*cautions, *(check.cautions if check else [])],
            **figures,
            "failure": check and SamplingCheck.of(check),
            "seed": request.seed,
        }
    )
