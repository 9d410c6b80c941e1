"""A structure and its load, and the reliability model that they make."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import SerializerFunctionWrapHandler, ValidationError, WrapSerializer

from waverisk.calculations.framework.base import Request
from waverisk.calculations.inputs.breakwater_loads import ClimateLoad, HurricaneLoad, Load
from waverisk.calculations.inputs.breakwater_structure import Structure
from waverisk.calculations.inputs.reliability_model import ReliabilityModel, compile_model
from waverisk.engine.breakwater import armour_model
from waverisk.engine.breakwater.armour import ArmourFormula
from waverisk.engine.breakwater.armour_model import scattered
from waverisk.engine.breakwater.severe_storms import severe_storms
from waverisk.engine.coastal.validity import labelled
from waverisk.engine.errors import Caution, InputError, within
from waverisk.engine.reliability.model.stochastic_model import CompiledModel

CHECKED_AT_YEARS = 100
EXAMPLE_SITE: dict[str, Any] = {
    "structure": {"formula": "van_der_meer_deep", "cot_slope": 2, "permeability": 0.4, "damage": 6},
    "load": {
        "kind": "climate",
        "fit": {"distribution": "gumbel", "parameters": {"location": 3, "scale": 0.4}, "events_per_year": 2},
        "data_cov": 0.1,
        "steepness": {"distribution": "normal", "mean": 0.04, "std": 0.004},
        "waves": {"distribution": "lognormal", "mean": 3000, "cov": 0.3},
    },
}


def _without_nulls(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _without_nulls(part) for name, part in value.items() if part is not None}
    return value


def _editable(model: ReliabilityModel, dump: SerializerFunctionWrapHandler):  # type: ignore[no-untyped-def]
    # A return type would replace the model's schema in OpenAPI.
    return _without_nulls(dump(model))


EditableModel = Annotated[ReliabilityModel, WrapSerializer(_editable)]


@dataclass(frozen=True)
class BuiltModel:
    model: ReliabilityModel
    formula: ArmourFormula
    load: HurricaneLoad | ClimateLoad
    nominal: dict[str, float]  # the structure as drawn
    per_event: list[str]  # the variables that each storm draws anew
    input_cautions: list[Caution]

    def compiled(self, mass: float) -> CompiledModel:
        return compile_model(self.model.with_constants({"mass": mass}))

    def cautions(self, probability: float) -> list[Caution]:
        """For the storms that decide at a failure probability in one storm or year."""
        return self.cautions_at(severe_storms(compile_model(self.model), probability).typical)

    def cautions_at(self, typical: Mapping[str, float]) -> list[Caution]:
        """`typical` holds every variable and definition in the storms that decide."""
        cautions = armour_model.deciding_storm_cautions(
            self.formula, {**typical, **self.nominal}, self.load.height_2_percent_ratio, self.load.depth
        )
        return [*self.input_cautions, *labelled("In the storms that decide", cautions)]


class Breakwater(Request):
    structure: Structure
    """The armour layer and its scatter."""
    load: Load
    """The storms at the structure."""

    def built(self, mass: float) -> BuiltModel:
        with within("structure"):
            formula = self.structure.checked_formula()
        with within("load"):
            load, rate = self.load.build(formula), self.load.events_per_year
        if isinstance(self.load, ClimateLoad):
            with within("load", self.load.source):
                armour_model.return_height(self.load.fitted.climate, max(CHECKED_AT_YEARS, 10 / (rate or 1)))
        structure = {name: scattered(*moments) for name, moments in self.structure.scatter().items()}
        try:
            model = ReliabilityModel.model_validate(
                {
                    "variables": {"mass": scattered(mass)} | structure | load.variables,
                    "definitions": armour_model.resistance_definitions(formula) | load.definitions,
                    "limit_state": "resistance - load",
                    "events_per_year": rate,
                }
            )
        except ValidationError as error:
            fault = error.errors()[0]
            cause = fault.get("ctx", {}).get("error", fault["msg"])
            raise InputError(
                f"The load gives no valid {fault['loc'][:2][-1]}: {cause}", pointer="/load"
            ) from None
        if all(variable.distribution == "constant" for variable in model.variables.values()):
            raise InputError("Nothing is uncertain. Make at least one variable random.", pointer="/load")
        random = [name for name, fields in load.variables.items() if fields["distribution"] != "constant"]
        per_event = [name for name in random if name not in armour_model.LASTING_LOADS]
        return BuiltModel(model, formula, self.load, self.structure.values(formula), per_event, load.cautions)
