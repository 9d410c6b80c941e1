"""The rock of a toe berm."""

from typing import Literal

from waverisk.calculations.framework.base import Result, example
from waverisk.calculations.inputs.coastal_quantities import CotSlope, Depth, Length, Period, refuse, require
from waverisk.calculations.inputs.stone import StoneOptions, StoneSize
from waverisk.calculations.inputs.toe_waves import AtToe
from waverisk.engine.breakwater import toe
from waverisk.engine.errors import InputError

DEPTHS_AGREE = 0.02  # of the depth


class ToeRequest(StoneOptions, AtToe):
    """A toe berm under waves. Check low water too: a shallower toe takes more damage."""

    model_config = example(
        formula="van_der_meer", significant_height=4, depth=9, depth_over_toe=6.5, damage=0.5
    )

    formula: toe.ToeFormula
    """`van_der_meer` needs `depth`. The other needs `spectral_period`, `toe_thickness` and `toe_width`."""
    depth_over_toe: Depth
    """From still water to the top of the berm, in m."""
    depth: Depth | None = None
    """Before the berm, in m."""
    spectral_period: Period | None = None
    """Tm−1,0, in s."""
    toe_thickness: Depth | None = None
    """The height of the berm, in m."""
    toe_width: Length | None = None
    """Of the top of the berm, in m."""
    cot_slope: CotSlope | None = None
    """Of the armour above, to check the range of `van_gent_van_der_werf`."""


class ToeResult(StoneSize, Result):
    kind: Literal["toe"]
    formula: toe.ToeFormula
    """As used."""


def design_toe(request: ToeRequest) -> ToeResult:
    """The rock of a toe berm for a damage level, or the damage to a mass (Van der Meer et al. 1995; Van Gent
    and Van der Werf 2014).
    """
    user, over, thickness = f"The {request.formula} formula", request.depth_over_toe, request.toe_thickness
    if request.formula == "van_der_meer":
        sea = request.sea(user, "depth")
        refuse(request, ["spectral_period", "toe_thickness", "toe_width", "cot_slope"], user)
    else:
        sea = request.sea(user, "spectral_period")
        require(request, ["toe_thickness", "toe_width"], user)
    if sea.depth and over > sea.depth:
        message = (
            f"The top of the toe lies below the seabed. Give a depth_over_toe of at most {sea.depth:g} m."
        )
        raise InputError(message, pointer="/depth_over_toe")
    if request.depth and thickness and abs(over + thickness - request.depth) > DEPTHS_AGREE * request.depth:
        message = (
            f"depth_over_toe and toe_thickness add up to {over + thickness:g} m, which is not the depth."
        )
        raise InputError(f"{message} Correct one, or leave depth out.", pointer="/depth")
    stone, warnings = toe.design_toe(
        request.formula,
        request.stone(),
        sea,
        over,
        thickness=thickness,
        width=request.toe_width,
        cot_slope=request.cot_slope,
    )
    return ToeResult(kind="toe", warnings=warnings, formula=request.formula, **vars(stone))
