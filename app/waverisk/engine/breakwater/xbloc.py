"""The maker's factors on the mass of an Xbloc, for conditions that its design number does not cover.

The largest factor that applies counts. Values as in the Deltares Coastal Structures Toolbox 1.1.0 and in
breakwater 1.0; not checked against the maker's guidelines.
"""

from typing import Literal

Core = Literal["permeable", "low_permeability", "impermeable"]

CORE_FACTORS = {"permeable": 1.0, "low_permeability": 1.5, "impermeable": 2.0}
LARGEST_FACTORS = {"depth": 2, "freeboard": 2, "bed_slope": 2, "core": 2, "frequent_design_waves": 1.25}
ROUNDING = 1e-9  # a ratio that lies on a limit may miss it by this much


def mass_factors(
    *,
    cot_slope: float,
    relative_depth: float | None,
    relative_freeboard: float | None,
    bed_slope: float | None,
    core: Core | None,
    frequent_design_waves: bool | None,
) -> dict[str, float]:
    """The factor of each condition that is known. Depth and freeboard are over Hs; `bed_slope` is a tangent.

    A seabed that lies on the limit between two classes takes the higher factor.
    """
    factors = {"cot_slope": _above(cot_slope - ROUNDING, {1.5: 1.25, 2: 1.5})}
    if relative_depth is not None:
        factors["depth"] = _above(relative_depth - ROUNDING, {2.5: 1.5, 3.5: 2})
    if relative_freeboard is not None:
        factors["freeboard"] = _above(-relative_freeboard - ROUNDING, {-1: 1.5, -0.5: 2})
    if bed_slope is not None:
        steps = {1 / 30: 1.1, 1 / 20: 1.25, 1 / 15: 1.5, 1 / 10: 2}
        factors["bed_slope"] = _above(bed_slope + ROUNDING, steps)
    if core is not None:
        factors["core"] = CORE_FACTORS[core]
    if frequent_design_waves is not None:
        factors["frequent_design_waves"] = 1.25 if frequent_design_waves else 1.0
    return factors


def _above(value: float, factors: dict[float, float]) -> float:
    return max((factor for limit, factor in factors.items() if value > limit), default=1.0)
