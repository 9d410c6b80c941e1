"""The designer's side of safety factors: from given factors to a size (Tsimopoulou 2010, eqs 4.5 to 4.8)."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from waverisk.calculations.framework.base import Result, example
from waverisk.calculations.reliability.safety_format import EXAMPLE_FORMAT, SafetyFormat, SafetyFormatRequest
from waverisk.calculations.reliability.sampling import DEFAULT_COV, SamplingCheck, check_by_sampling, finite
from waverisk.engine.errors import InputError

Factor = Annotated[float, Field(ge=1e-6, le=1e6)]


class GivenFactorsRequest(SafetyFormatRequest):
    """A model, a load factor and one strength factor. The variables may all be constants."""

    model_config = example(**EXAMPLE_FORMAT, load_factor=1.1, size_factor=1.4)

    load_factor: Factor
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


class GivenFactorsResult(Result):
    kind: Literal["factored_design"]
    characteristic_load: float
    load_factor: float
    design_load: float
    characteristic_size: float
    """At which the characteristic resistance equals the design load."""
    design_size: float
    size_factor: float
    resistance_factor: float | None
    """Null if the resistance has no value at the design size."""
    failure: SamplingCheck | None
    """The probability at the design size, with all else random; null if nothing else is."""
    seed: int


def apply_safety_factors(request: GivenFactorsRequest) -> GivenFactorsResult:
    """The size that given factors lead to, and its failure probability."""
    safety = SafetyFormat(request)
    characteristic_load = float(safety.load({}))
    design_load = request.load_factor * characteristic_load
    characteristic_size = safety.size_for(design_load)
    if request.resistance_factor:
        design_size = safety.size_for(request.resistance_factor * design_load)
    else:
        design_size = (request.size_factor or 1) * characteristic_size
    resistance_ratio = float(safety.resistance({}, design_size)) / design_load
    designed = request.model.with_constants({request.size: design_size})
    failure, cautions, _ = check_by_sampling(request, designed, DEFAULT_COV)
    return GivenFactorsResult(
        kind="factored_design",
        warnings=[*safety.cautions(), *cautions],
        characteristic_load=characteristic_load,
        load_factor=request.load_factor,
        design_load=design_load,
        characteristic_size=characteristic_size,
        design_size=design_size,
        size_factor=request.size_factor or design_size / characteristic_size,
        resistance_factor=request.resistance_factor or finite(resistance_ratio),
        failure=failure,
        seed=request.seed,
    )
