"""Mean overtopping of a rubble mound."""

from typing import Literal

from waverisk.calculations.framework.base import Result, example
from waverisk.calculations.inputs.coastal_quantities import (
    Discharge,
    Freeboard,
    Length,
    Roughness,
    one_of,
    require,
)
from waverisk.calculations.inputs.seaward_slope import SeawardSlope
from waverisk.engine.breakwater import eurotop
from waverisk.engine.coastal.linear_waves import steepness_of, surf_similarity
from waverisk.engine.coastal.validity import outside_validity
from waverisk.engine.errors import Caution, InputError


class OvertoppingRequest(SeawardSlope):
    """Waves at the toe of a rubble mound, with `freeboard` or `discharge`, and `armour` or `roughness`."""

    model_config = example(
        significant_height=3, spectral_period=8, cot_slope=2, armour="rock_two_layers_permeable", freeboard=4
    )

    max_roughness: Roughness = 1
    """How far γf may rise in long waves."""
    freeboard: Freeboard | None = None
    """Crest above still water, in m."""
    discharge: Discharge | None = None
    """Allowed mean overtopping, in m³/s per metre: 0.001 is 1 l/s/m."""
    crest_width: Length | None = None
    """Of an armoured crest, in m. Needs `nominal_diameter`."""
    nominal_diameter: Length | None = None
    """Of the units on the crest, in m."""
    coefficients: Literal["design", "mean"] = "design"
    """`design` adds one standard deviation."""


class OvertoppingResult(Result):
    kind: Literal["overtopping"]
    freeboard: float
    """In m."""
    discharge: float
    """In m³/s per metre."""
    coefficients: Literal["design", "mean"]
    """As used."""
    surf_similarity: float
    """ξ, on Hm0 and Tm−1,0."""
    roughness: float
    """γf as used, after any rise for long waves."""
    obliquity_factor: float
    """γβ: 1 − 0.0063·|angle| for armour, and 1 − 0.0033·|angle| above a roughness of 0.6."""
    crest_factor: float
    """The share of the discharge that crosses an armoured crest."""


def solve_overtopping(request: OvertoppingRequest) -> OvertoppingResult:
    """Mean overtopping at a freeboard, or the freeboard for an allowed discharge (EurOtop 2018)."""
    one_of(request, "freeboard", "discharge")
    sea, own_roughness = request.sea("The overtopping formula", "spectral_period"), request.own_roughness()
    height, period, angle, crest = sea.significant_height, sea.known("spectral_period"), sea.angle or 0, 1.0
    if request.crest_width and request.nominal_diameter:
        crest = eurotop.crest_factor(request.crest_width, request.nominal_diameter, height)
    elif request.crest_width or request.nominal_diameter:
        require(request, ["crest_width", "nominal_diameter"], "An armoured crest")
    if request.max_roughness < own_roughness:
        raise InputError(
            f"max_roughness is below the armour's own {own_roughness}.", pointer="/max_roughness"
        )
    similarity = surf_similarity(height, period, request.cot_slope)
    roughness = min(float(eurotop.long_wave_roughness(own_roughness, similarity)), request.max_roughness)
    obliquity = float(eurotop.obliquity_factor(angle, own_roughness))
    mound = eurotop.Overtopping(
        height, eurotop.COEFFICIENTS[request.coefficients], roughness * obliquity, crest
    )
    freeboard = float(mound.freeboard(request.discharge)) if request.discharge else request.freeboard or 0
    values = {"cot_slope": request.cot_slope, "angle": angle, "steepness": steepness_of(height, period)}
    warnings = outside_validity(eurotop.TITLE, eurotop.RANGES, values)
    if request.discharge and not freeboard:
        message = "A crest at still water lets less across than this. Is discharge in m³/s, not l/s?"
        warnings.append(Caution("no_freeboard_needed", message))
    return OvertoppingResult(
        kind="overtopping",
        warnings=warnings,
        freeboard=freeboard,
        discharge=float(mound.discharge(freeboard)),
        coefficients=request.coefficients,
        surf_similarity=similarity,
        roughness=roughness,
        obliquity_factor=obliquity,
        crest_factor=crest,
    )
