"""The reliability model of an armour layer, built from site and structure."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal

from pydantic import SerializerFunctionWrapHandler, ValidationError, WrapSerializer

from waverisk.calculations.breakwater.armour import formula_cautions
from waverisk.calculations.breakwater.climate import height_at
from waverisk.calculations.breakwater.loads import ClimateLoad, HurricaneLoad, Load
from waverisk.calculations.breakwater.structure import Structure
from waverisk.calculations.framework.base import Request, Result, example
from waverisk.calculations.inputs.coastal_quantities import Mass
from waverisk.calculations.inputs.reliability_model import ReliabilityModel, compile_model
from waverisk.engine.breakwater import pianc
from waverisk.engine.breakwater.armour import ArmourFormula
from waverisk.engine.breakwater.severe_storms import SevereStorms, severe_storms
from waverisk.engine.coastal import hurricane
from waverisk.engine.coastal.validity import outside_validity
from waverisk.engine.errors import Caution, InputError, within
from waverisk.engine.seastate.waves import height_cautions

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


class Breakwater(Request):
    structure: Structure
    load: Load

    def built(self, mass: float) -> "BuiltModel":
        with within("structure"):
            formula = self.structure.checked_formula()
        with within("load"):
            load = self.load.build(formula)
        if isinstance(self.load, ClimateLoad):
            with within("load", "fit"):
                height_at(self.load.fit, max(CHECKED_AT_YEARS, 10 / (self.load.events_per_year or 1)))
        try:
            model = ReliabilityModel.model_validate(
                {
                    "variables": self.structure.variables(mass) | load.variables,
                    "definitions": self.structure.definitions() | load.definitions,
                    "limit_state": "resistance - load",
                }
            )
        except ValidationError as error:
            fault = error.errors()[0]
            message = (
                f"The load gives no valid {fault['loc'][1]}: {fault['msg'].removeprefix('Value error, ')}"
            )
            raise InputError(message, pointer="/load") from None
        if all(variable.distribution == "constant" for variable in model.variables.values()):
            raise InputError("Nothing is uncertain. Make at least one variable random.", pointer="/load")
        return BuiltModel(model, formula, self.load, self.structure.values(formula), load.cautions)


@dataclass(frozen=True)
class BuiltModel:
    model: ReliabilityModel
    formula: ArmourFormula
    load: HurricaneLoad | ClimateLoad
    nominal: dict[str, float]  # the structure as drawn
    input_cautions: list[Caution]

    def severe_storms(self, probability: float) -> SevereStorms:
        return severe_storms(compile_model(self.model), probability)

    def cautions(self, probability: float) -> list[Caution]:
        """Formulas are held to their ranges in the storms that decide, not in the average storm."""
        values: dict[str, Any] = self.severe_storms(probability).typical | self.nominal
        ratio = self.load.height_2_percent_ratio
        on_significant = self.formula.load == "significant_height"
        values["height_2_percent / significant_height"] = ratio
        if not on_significant:  # the tested range is that of Hs/(Δ·Dn50)
            values["stability_number"] = ratio and values["stability_number"] / ratio
        cautions = []
        if isinstance(self.load, HurricaneLoad):
            values["depth / significant_height"] = ratio and ratio / values["breaker_index"]
            values["distance / radius"] = values["distance"] / values["radius"]
            values["wind_setup / fetch_depth"] = values["wind_setup"] / values["fetch_depth"]
            cautions += outside_validity("the hurricane set-up formulas", hurricane.RANGES, values)
        else:
            height, depth = values["significant_height"], self.load.depth
            values["depth / significant_height"] = depth / height if depth and height > 0 else None
            cautions += height_cautions(height, "Such a storm")
            if depth and depth < pianc.DEEP_FROM * height:
                message = (
                    f"depth is only {depth / height:.3g} significant heights, and the climate load knows no "
                    "shoaling or breaking. Fit heights at the toe, or use the hurricane load."
                )
                cautions.append(Caution("depth_limited", message))
        cautions += formula_cautions(self.formula, values)
        return [
            *self.input_cautions,
            *(Caution(each.code, f"In the storms that decide: {each.message}") for each in cautions),
        ]


class BreakwaterModelRequest(Breakwater):
    """A structure, its load and the mass of its units."""

    model_config = example(**EXAMPLE_SITE, mass=8000)

    mass: Mass
    """M50 of a unit, in kg."""


class BreakwaterModelResult(Result):
    kind: Literal["breakwater_model"]
    model: EditableModel
    """For /v1/reliability. It has the constant `mass`, and defines `load` and `resistance`."""
    events_per_year: float | None
    """The model describes one of so many storms a year or, if null, one year."""


def build_breakwater_model(request: BreakwaterModelRequest) -> BreakwaterModelResult:
    """The reliability model of an armour layer at a site, to edit and post to /v1/reliability."""
    built, rate = request.built(request.mass), request.load.events_per_year
    return BreakwaterModelResult(
        kind="breakwater_model",
        warnings=built.cautions(min(1 / (CHECKED_AT_YEARS * (rate or 1)), 0.5)),
        model=built.model,
        events_per_year=rate,
    )
