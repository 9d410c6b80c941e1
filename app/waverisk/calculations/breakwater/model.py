"""The reliability model of an armour layer, built from site and structure."""

from typing import Literal

from pydantic import Field

from waverisk.calculations.framework.base import Result, example
from waverisk.calculations.inputs.breakwater import CHECKED_AT_YEARS, EXAMPLE_SITE, Breakwater, EditableModel
from waverisk.calculations.inputs.coastal_quantities import Mass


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
    per_event: list[str] = Field(default_factory=list)
    """The variables that each storm draws anew, for /v1/reliability/lifetime."""


def build_breakwater_model(request: BreakwaterModelRequest) -> BreakwaterModelResult:
    """The reliability model of an armour layer at a site, to edit and post to /v1/reliability."""
    built, rate = request.built(request.mass), request.load.events_per_year
    return BreakwaterModelResult(
        kind="breakwater_model",
        warnings=built.cautions(min(1 / (CHECKED_AT_YEARS * (rate or 1)), 0.5)),
        model=built.model,
        events_per_year=rate,
        per_event=built.per_event,
    )
