"""Deterministic armour design: the size for a damage level, or the damage to a size."""

from typing import Literal

from waverisk.calculations.framework.base import Result, example
from waverisk.calculations.inputs.armour import (
    ArmourDesign,
    ArmourOptions,
    ToeSeaState,
)


class ArmourRequest(ToeSeaState, ArmourOptions):
    """An armour layer and one sea state."""

    model_config = example(
        formula="van_der_meer_deep",
        significant_height=3,
        mean_period=7,
        waves=3000,
        cot_slope=2,
        permeability=0.4,
        damage=2,
    )


class ArmourResult(ArmourDesign, Result):
    kind: Literal["armour"]


def design_armour(request: ArmourRequest) -> ArmourResult:
    """The mass of rock or concrete armour for a damage level, or the damage to a mass."""
    design = request.design(request)
    return ArmourResult.of(design, kind="armour", warnings=design.cautions + design.size_cautions)
