"""Rock in the toe berm. Lengths are in m, periods in s, and the functions take numbers or arrays.

The damage Nod counts the stones displaced in a strip one Dn50 wide: about 0.5 at the start of damage, and 4
at failure. Constants and ranges as in the Deltares Coastal Structures Toolbox 1.1.0; not checked against the
papers. Both formulae give the mean of their tests.
"""

from typing import Any, Literal

import numpy as np

from waverisk.engine.arrays import Floats, Numbers, floats, power
from waverisk.engine.breakwater.gradings import grading_cautions
from waverisk.engine.breakwater.stone import SizedStone, Stone
from waverisk.engine.coastal.linear_waves import GRAVITY
from waverisk.engine.coastal.toe_sea import ToeSea
from waverisk.engine.coastal.validity import ValidRange, mean_formula_caution, outside_validity
from waverisk.engine.errors import Caution

ToeFormula = Literal["van_der_meer", "van_gent_van_der_werf"]

FAILURE_DAMAGE = ValidRange("damage", upper=4)
TITLES = {
    "van_der_meer": "Van der Meer's toe formula",
    "van_gent_van_der_werf": "Van Gent and Van der Werf's toe formula",
}
RANGES = {
    "van_der_meer": (
        ValidRange("depth_over_toe / depth", 0.4, 0.9),
        ValidRange("depth_over_toe / nominal_diameter", 3, 25),
        ValidRange("depth / significant_height", lower=1),
        FAILURE_DAMAGE,
    ),
    "van_gent_van_der_werf": (
        ValidRange("toe_thickness / depth", 0.1, 0.3),
        ValidRange("depth / significant_height", 1.2, 4.5),
        ValidRange("cot_slope", 1.5, 2),
        FAILURE_DAMAGE,
    ),
}
# Nod grows with this power of Hs/(Δ·Dn50).
DAMAGE_POWERS = {"van_der_meer": 1 / 0.15, "van_gent_van_der_werf": 3.0}


def van_der_meer_number(depth_over_toe: Numbers, depth: Numbers) -> Floats:
    """Hs/(Δ·Dn50) at Nod = 1, from Hs/(Δ·Dn50) = (2 + 6.2·(ht/h)^2.7)·Nod^0.15.

    Van der Meer, d'Angremond and Gerding (1995). ht is the depth over the toe, and h that before it.
    """
    return floats(2 + 6.2 * power(depth_over_toe / depth, 2.7))


def van_gent_van_der_werf_number(
    height: Numbers, spectral_period: Numbers, depth_over_toe: Numbers, thickness: float, width: float
) -> Floats:
    """Hs/(Δ·Dn50) at Nod = 1, from Nod = 0.032·(tt/Hs)·(Bt/Hs)^0.3·(Hs/(Δ·Dn50))³·u/√(g·Hs).

    Van Gent and Van der Werf (2014). tt and Bt are the toe's thickness and width. The orbital velocity is
    u = π·Hs/(Tm−1,0·sinh(k·ht)), with the deep-water wave number k = 4π²/(g·Tm−1,0²).
    """
    wave_number = 4 * np.pi**2 / (GRAVITY * spectral_period**2)
    velocity = np.pi * height / (spectral_period * np.sinh(np.minimum(wave_number * depth_over_toe, 100)))
    damage = 0.032 * thickness / height * power(width / height, 0.3) * velocity / np.sqrt(GRAVITY * height)
    return floats(1 / np.cbrt(damage))


def range_values(
    height: Any, depth: Any, depth_over_toe: Any, diameter: float, damage: float
) -> dict[str, Any]:
    """The ratios that `RANGES` holds, of numbers or of arrays."""
    return {
        "depth_over_toe / depth": depth_over_toe / depth,
        "depth_over_toe / nominal_diameter": depth_over_toe / diameter,
        "toe_thickness / depth": 1 - depth_over_toe / depth,
        "depth / significant_height": depth / height,
        "damage": damage,
    }


def design_toe(
    formula: ToeFormula,
    stone: Stone,
    sea: ToeSea,
    depth_over_toe: float,
    *,
    thickness: float | None = None,
    width: float | None = None,
    cot_slope: float | None = None,
) -> tuple[SizedStone, list[Caution]]:
    """Van der Meer needs the sea's depth; the other formula its spectral period, a thickness and a width."""
    height = sea.significant_height
    depth = depth_over_toe + thickness if thickness else sea.known("depth")
    if formula == "van_der_meer":
        number = van_der_meer_number(depth_over_toe, depth)
    else:
        period = sea.known("spectral_period")
        number = van_gent_van_der_werf_number(height, period, depth_over_toe, thickness or 0, width or 0)
    sized = stone.sized(height, height / (stone.relative_density * float(number)), DAMAGE_POWERS[formula])
    values = range_values(height, depth, depth_over_toe, sized.nominal_diameter, sized.damage)
    cautions = outside_validity(TITLES[formula], RANGES[formula], {**values, "cot_slope": cot_slope})
    return sized, [*cautions, mean_formula_caution(TITLES[formula]), *grading_cautions(sized.mass)]
