"""Crest height, by overtopping or by wave transmission."""

from typing import Annotated, Literal

from pydantic import Field

from waverisk.calculations.framework.base import Request, Result, example
from waverisk.calculations.inputs.coastal_quantities import (
    CotSlope,
    Depth,
    Height,
    Length,
    Level,
    Period,
    one_of,
    require,
)
from waverisk.engine.breakwater import dangremond, eurotop
from waverisk.engine.coastal.linear_waves import SEA_STEEPNESS, steepness_of, surf_similarity
from waverisk.engine.coastal.validity import outside_validity
from waverisk.engine.errors import Caution, InputError

Roughness = Annotated[float, Field(ge=0.1, le=1)]
Surface = Literal[
    "rock_two_layers_permeable",
    "rock_two_layers_impermeable",
    "rock_one_layer_permeable",
    "rock_one_layer_impermeable",
    "cubes",
    "tetrapods",
    "accropode",
    "accropode_ii",
    "core_loc",
    "xbloc",
]


class OvertoppingRequest(Request):
    """Waves at the toe of a rubble mound, with `freeboard` or `discharge`, and `armour` or `roughness`."""

    model_config = example(
        significant_height=3, spectral_period=8, cot_slope=2, armour="rock_two_layers_permeable", freeboard=4
    )

    significant_height: Height
    """Hm0, in m."""
    spectral_period: Period
    """Tm−1,0, in s."""
    angle: Annotated[float, Field(ge=-90, le=90)] = 0
    """Of the waves from the structure's normal, in degrees."""
    cot_slope: CotSlope
    """Of the armour: 2 for 1:2."""
    armour: Surface | None = None
    """Sets the roughness. For rock, the name says whether the core is permeable."""
    roughness: Roughness | None = None
    """γf."""
    max_roughness: Roughness = 1
    """How far γf may rise in long waves."""
    freeboard: Annotated[float, Field(ge=0, le=1000)] | None = None
    """Crest above still water, in m."""
    discharge: Annotated[float, Field(ge=1e-12, le=1000)] | None = None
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
    surf_similarity: float
    roughness: float
    """γf as used, after any rise for long waves."""
    obliquity_factor: float
    crest_factor: float


def solve_overtopping(request: OvertoppingRequest) -> OvertoppingResult:
    """Mean overtopping at a freeboard, or the freeboard for an allowed discharge (EurOtop 2018)."""
    one_of(request, "freeboard", "discharge")
    one_of(request, "armour", "roughness")
    height, crest = request.significant_height, 1.0
    if request.crest_width and request.nominal_diameter:
        crest = eurotop.crest_factor(request.crest_width, request.nominal_diameter, height)
    elif request.crest_width or request.nominal_diameter:
        require(request, ["crest_width", "nominal_diameter"], "An armoured crest")
    similarity = surf_similarity(height, request.spectral_period, request.cot_slope)
    roughness = request.roughness or eurotop.ROUGHNESS[str(request.armour)]
    if request.max_roughness < roughness:
        raise InputError(f"max_roughness is below the armour's own {roughness}.", pointer="/max_roughness")
    roughness = min(eurotop.long_wave_roughness(roughness, similarity), request.max_roughness)
    obliquity = eurotop.obliquity_factor(request.angle)
    mound = eurotop.Overtopping(height, request.coefficients, roughness * obliquity, crest)
    freeboard = mound.freeboard(request.discharge) if request.discharge else request.freeboard or 0
    values = {
        "cot_slope": request.cot_slope,
        "angle": request.angle,
        "steepness": steepness_of(height, request.spectral_period),
    }
    warnings = outside_validity(
        "EurOtop's formula for rubble mounds", (*eurotop.RANGES, SEA_STEEPNESS), values
    )
    if request.discharge and not freeboard:
        message = "A crest at still water lets less across than this. Is discharge in m³/s, not l/s?"
        warnings.append(Caution("no_freeboard_needed", message))
    return OvertoppingResult(
        kind="overtopping",
        warnings=warnings,
        freeboard=freeboard,
        discharge=mound.discharge(freeboard),
        coefficients=request.coefficients,
        surf_similarity=similarity,
        roughness=roughness,
        obliquity_factor=obliquity,
        crest_factor=crest,
    )


class TransmissionRequest(Request):
    """Waves at the toe of a low breakwater, with `freeboard` or `transmitted_height`."""

    model_config = example(significant_height=3, peak_period=8, cot_slope=2, crest_width=6, freeboard=1)

    significant_height: Height
    """In m."""
    peak_period: Period
    """In s."""
    cot_slope: CotSlope
    """Of the armour: 2 for 1:2."""
    crest_width: Length
    """In m."""
    permeable: bool = True
    """Whether water flows through the structure."""
    depth: Depth | None = None
    """At the toe, in m, to check the formula's range."""
    freeboard: Level | None = None
    """Crest above still water, in m; negative if submerged."""
    transmitted_height: Height | None = None
    """Allowed significant height behind the structure, in m."""


class TransmissionResult(Result):
    kind: Literal["transmission"]
    formula: Literal["dangremond", "briganti"]
    """`briganti` from a crest width of ten significant heights."""
    freeboard: float
    """In m."""
    transmission_coefficient: float
    transmitted_height: float
    """In m."""


def solve_transmission(request: TransmissionRequest) -> TransmissionResult:
    """The waves behind a low crest, or the freeboard for an allowed height (d'Angremond et al. 1996)."""
    one_of(request, "freeboard", "transmitted_height")
    height = request.significant_height
    width = request.crest_width / height
    similarity = surf_similarity(height, request.peak_period, request.cot_slope)
    line = dangremond.transmission_line(width, similarity, permeable=request.permeable)
    relative_freeboard = (request.freeboard or 0) / height
    if request.transmitted_height:
        if not line.lowest <= request.transmitted_height / height <= line.highest:
            raise InputError(
                f"At any freeboard the formula transmits from {line.lowest * height:.3g} to "
                f"{line.highest * height:.3g} m. Ask for a height in that range.",
                code="transmission_out_of_reach",
                pointer="/transmitted_height",
            )
        relative_freeboard = line.relative_freeboard(request.transmitted_height / height)
    values = {
        "freeboard / significant_height": relative_freeboard,
        "steepness": steepness_of(height, request.peak_period),
        "significant_height / depth": request.depth and height / request.depth,
    }
    warnings = outside_validity("the transmission formula", dangremond.RANGES, values)
    if 0.8 < width / dangremond.WIDE_FROM < 1.2:
        message = (
            f"crest_width is {width:.3g} significant heights. At {dangremond.WIDE_FROM} the formulas for "
            "narrow and wide crests meet with a jump: try a width on either side."
        )
        warnings.append(Caution("between_formulas", message))
    if line.formula == "briganti" and not request.permeable:
        message = "permeable is false, but the formula for wide crests was fitted to rubble mounds only."
        warnings.append(Caution("outside_validity", message))
    coefficient = line.coefficient(relative_freeboard)
    return TransmissionResult(
        kind="transmission",
        warnings=warnings,
        formula=line.formula,
        freeboard=relative_freeboard * height,
        transmission_coefficient=coefficient,
        transmitted_height=coefficient * height,
    )
