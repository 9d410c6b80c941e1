"""Deterministic armour design for several sea states."""

from typing import Literal

from waverisk.calculations.framework.base import Result, example
from waverisk.calculations.inputs.armour import (
    ArmourOptions,
    SeaStateDesign,
    SeaStates,
)
from waverisk.engine.breakwater.armour_design import governing_design


class GoverningArmourRequest(ArmourOptions):
    """An armour layer and the sea states that it must withstand."""

    model_config = example(
        formula="van_der_meer_deep",
        cot_slope=2,
        permeability=0.4,
        damage=2,
        sea_states=[
            {"name": "storm", "significant_height": 3, "mean_period": 7, "duration_hours": 6},
            {"name": "swell", "significant_height": 2.8, "mean_period": 13, "duration_hours": 12},
        ],
    )

    sea_states: SeaStates
    """At the toe."""


class GoverningArmourResult(Result):
    kind: Literal["governing_armour"]
    governing: SeaStateDesign
    """The sea state that needs the heaviest unit, or does the most damage."""
    sea_states: list[SeaStateDesign]
    """The design for each, in the order given."""


def find_governing_armour(request: GoverningArmourRequest) -> GoverningArmourResult:
    """The armour for each of several sea states, and which of them governs."""
    names, designs = [sea.name for sea in request.sea_states], request.designs(request.sea_states)
    governing, warnings = governing_design(names, designs)
    shown = [SeaStateDesign.of(design, name=name) for name, design in zip(names, designs, strict=True)]
    return GoverningArmourResult(
        kind="governing_armour", warnings=warnings, governing=shown[governing], sea_states=shown
    )
