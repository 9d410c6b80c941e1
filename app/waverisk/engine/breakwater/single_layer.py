"""Interlocking units in one layer: Hs/(Δ·Dn) = (KD·4/3)^(1/3), for slopes of 3:4 to 2:3.

A published KD holds a safety margin, so it is no limit of failure. The values are the Rock Manual's and the
makers', as in the Deltares Coastal Structures Toolbox 1.1.0; not checked against the originals.
"""

from dataclasses import dataclass

import numpy as np

from waverisk.engine.breakwater import xbloc
from waverisk.engine.breakwater.armour import ArmourFormula
from waverisk.engine.coastal.toe_sea import ToeSea
from waverisk.engine.coastal.validity import ValidRange
from waverisk.engine.errors import Caution, InputError

BED_SLOPES = (0.01, 0.05, 0.10)
BREAKING_BELOW, UNBROKEN_FROM = 2, 3  # depth over significant height
# A slope flatter than 3:4 earns no credit.
SINGLE_LAYER = ArmourFormula(
    "the design numbers of single-layer units",
    {"stability_number": "(stability_coefficient*4/3)**(1/3)"},
    frozenset({"cot_slope"}),
    (ValidRange("cot_slope", 1.33, 1.5), ValidRange("bed_slope", upper=BED_SLOPES[-1])),
    rock=False,
)


@dataclass(frozen=True, kw_only=True)
class Unit:
    """The published KD of a unit."""

    trunk: float
    head: float | None
    trunk_by_bed_slope: tuple[float, float, float] | None = None  # in breaking waves, at BED_SLOPES
    breaking: tuple[float, float] = (np.inf, np.inf)  # the most in breaking waves, on trunk and head


UNITS = {
    "accropode": Unit(trunk=15, head=11.5, trunk_by_bed_slope=(15, 9.7, 8), breaking=(12, 9.5)),
    "accropode_ii": Unit(trunk=16, head=None, trunk_by_bed_slope=(16, 10.66, 9)),
    "core_loc": Unit(trunk=16, head=13, trunk_by_bed_slope=(16, 10.66, 9)),
    "xbloc": Unit(trunk=2.77**3 * 3 / 4, head=2.59**3 * 3 / 4),  # published as stability numbers
}


@dataclass(frozen=True, kw_only=True)
class Placement:
    """Where a unit lies. What is None is not known."""

    head: bool = False
    breaking: bool = False
    bed_slope: float | None = None
    freeboard: float | None = None
    core: xbloc.Core | None = None
    frequent_design_waves: bool | None = None


@dataclass(frozen=True)
class DesignNumber:
    stability_coefficient: float  # after the factor
    mass_factor: float | None
    cautions: list[Caution]


def design_number(name: str, cot_slope: float, placement: Placement, sea: ToeSea) -> DesignNumber:
    """The published KD of a unit in this place, with a caution for each condition that it leaves out."""
    unit = UNITS[name]
    if (coefficient := unit.head if placement.head else unit.trunk) is None:
        raise InputError(
            f"No KD is built in for {name} in this position. Give the supplier's as "
            "stability_coefficient, in place of section, breaking and bed_slope.",
            pointer="/stability_coefficient",
        )
    factors = _xbloc_factors(cot_slope, placement, sea)
    if unit.trunk_by_bed_slope is None:
        factor = max(factors.values())
        return DesignNumber(coefficient / factor, factor, _unknown_conditions(factors))
    cautions = _conditions_without_factors(name, factors)
    depth, bed_slope = sea.relative_depth, _bed_slope(placement, sea)
    if breaking := placement.breaking or (depth is not None and depth < BREAKING_BELOW):
        share = float(np.interp(bed_slope or 0, BED_SLOPES, unit.trunk_by_bed_slope)) / unit.trunk
        coefficient = min(coefficient * share, unit.breaking[placement.head])
    if breaking and not placement.breaking:
        message = f"The depth is only {depth:.3g} significant heights, so KD is that for breaking waves."
        cautions.append(Caution("breaking_assumed", message))
    if bed_slope is None if breaking else depth is None or depth < UNBROKEN_FROM:
        message = (
            f"KD is that for {'a flat seabed' if breaking else 'waves that do not break before the toe'}. "
            f"Waves that break on a steep seabed need up to {unit.trunk / unit.trunk_by_bed_slope[-1]:.2g} "
            f"times the mass. Give breaking and bed_slope, or a depth of at least {UNBROKEN_FROM} "
            "significant heights."
        )
        cautions.append(Caution("conditions_left_out", message))
    return DesignNumber(coefficient, None, cautions)


def own_coefficient_cautions(name: str, cot_slope: float, sea: ToeSea) -> list[Caution]:
    """A KD that the user gives is taken to hold for the site, so no factor is applied to it."""
    factors = _xbloc_factors(cot_slope, Placement(), sea)
    condition = max(factors, key=factors.__getitem__)
    if name != "xbloc" or factors[condition] == 1:
        return []
    message = (
        f"The maker asks for {factors[condition]:g} times the mass at this {condition}. That is not applied "
        "to your own stability_coefficient: check that it allows for this."
    )
    return [Caution("conditions_left_out", message)]


def _bed_slope(placement: Placement, sea: ToeSea) -> float | None:
    return sea.bed_slope if placement.bed_slope is None else placement.bed_slope


def _xbloc_factors(cot_slope: float, placement: Placement, sea: ToeSea) -> dict[str, float]:
    freeboard = placement.freeboard
    return xbloc.mass_factors(
        cot_slope=cot_slope,
        relative_depth=sea.relative_depth,
        relative_freeboard=None if freeboard is None else freeboard / sea.significant_height,
        bed_slope=_bed_slope(placement, sea),
        core=placement.core,
        frequent_design_waves=placement.frequent_design_waves,
    )


def _unknown_conditions(factors: dict[str, float]) -> list[Caution]:
    applied = max(factors.values())
    unknown = {n: most for n, most in xbloc.LARGEST_FACTORS.items() if n not in factors and most > applied}
    if not unknown:
        return []
    message = (
        f"The maker's factors for {', '.join(unknown)} are left out, and may raise the mass "
        f"{max(unknown.values()) / applied:.3g} times. Give these conditions."
    )
    return [Caution("conditions_left_out", message)]


def _conditions_without_factors(name: str, factors: dict[str, float]) -> list[Caution]:
    """A low crest and a tight core weaken any interlocking layer, but only Xbloc has factors for them."""
    adverse = [condition for condition in ("freeboard", "core") if factors.get(condition, 1) > 1]
    if not adverse:
        return []
    message = (
        f"The KD of {name} is for a high crest and a permeable core, and no factor is built in for this "
        f"{' and '.join(adverse)}. An Xbloc would need {max(factors[each] for each in adverse):g} times the "
        "mass. Ask the supplier for a stability_coefficient."
    )
    return [Caution("conditions_left_out", message)]
