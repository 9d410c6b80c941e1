"""The crest of one wave in a stationary sea state, to second order (Forristall 2000)."""

from typing import Literal

from waverisk.engine.arrays import Floats, Numbers, floats
from waverisk.engine.coastal.linear_waves import wave_number
from waverisk.engine.coastal.validity import ValidRange, outside_validity
from waverisk.engine.distributions.weibull import Weibull
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.seastate.waves import steepness_of

Spreading = Literal["long_crested", "short_crested"]

FORRISTALL_2000 = (ValidRange("The steepness S1", upper=0.15), ValidRange("The Ursell number", upper=1.0))
MEAN_OVER_ZERO_CROSSING_PERIOD = 1.07  # m0/m1 over √(m0/m2), for JONSWAP with γ = 3.3
# Of the depth: the highest waves on a flat bed (Nelson 1994), and McCowan's limit for a solitary wave.
FLAT_BED_LIMIT, SOLITARY_LIMIT = 0.55, 0.78


def ursell_number(significant_height: Numbers, mean_period: Numbers, depth: float) -> Floats:
    """Ur = Hs/(k² d³), with k the wave number of the mean period m0/m1. Lengths in m, the period in s."""
    return floats(significant_height / (wave_number(mean_period, depth) ** 2 * depth**3))


def forristall_crest(
    significant_height: Numbers, steepness: Numbers, ursell: Numbers, spreading: Spreading
) -> Weibull:
    """P(crest > x) = exp(−(x/(α Hs))^β), with x above still water and in the unit of Hs.

        long-crested:   α = 0.3536 + 0.2892 S + 0.1060 Ur,  β = 2 − 2.1597 S + 0.0968 Ur²
        short-crested:  α = 0.3536 + 0.2568 S + 0.0800 Ur,  β = 2 − 1.7912 S − 0.5302 Ur + 0.284 Ur²

    S = 2π Hs/(g T₁²), with T₁ = m0/m1. Forristall (2000), J. Phys. Oceanogr. 30. The constants are those of
    public implementations, some of which have 0.2824 for 0.284. Neither they nor the range (S up to 0.15,
    Ur up to 1) were checked against the paper. No wave breaks in this model.
    """
    if spreading == "long_crested":
        alpha = 0.3536 + 0.2892 * steepness + 0.1060 * ursell
        beta = 2 - 2.1597 * steepness + 0.0968 * ursell**2
    else:
        alpha = 0.3536 + 0.2568 * steepness + 0.0800 * ursell
        beta = 2 - 1.7912 * steepness - 0.5302 * ursell + 0.284 * ursell**2
    return Weibull(0.0, alpha * significant_height, beta)


def crest_parameters(significant_height: float, mean_period: float, depth: float) -> tuple[float, float]:
    """S and Ur. Refuses a sea so far out of range that the formula gives no sensible distribution."""
    steepness = float(steepness_of(significant_height, mean_period))
    ursell = float(ursell_number(significant_height, mean_period, depth))
    if steepness > 0.4:
        raise InputError(
            f"No sea is nearly as steep as Hs = {significant_height:g} m with a mean period of "
            f"{mean_period:g} s. Check that they are in metres and seconds.",
            pointer="/mean_period",
        )
    if ursell > 100:
        raise InputError(
            f"The Ursell number is {ursell:.3g}, and Forristall's crests hold up to about 1. Check the "
            "depth. For water this shallow, /v1/waves/shallow-heights gives the wave heights.",
            pointer="/depth",
        )
    return steepness, ursell


def crest_cautions(steepness: float, ursell: float) -> list[Caution]:
    values = {
        tested.variable: value for tested, value in zip(FORRISTALL_2000, (steepness, ursell), strict=True)
    }
    return outside_validity("Forristall's crests", FORRISTALL_2000, values)


def period_cautions(mean_period: float, zero_crossing_period: float) -> list[Caution]:
    """m0/m1 is never below √(m0/m2), and exceeds it by a fifth only in a very broad spectrum."""
    if 0.99 <= (ratio := mean_period / zero_crossing_period) <= 1.2:
        return []
    message = (
        f"The mean period is {ratio:.2f} times the zero-crossing period, where spectra give 1.0 to 1.2. "
        "Check that it is m0/m1 and not the peak period, and that the two are not swapped."
    )
    return [Caution("periods_inconsistent", message)]


def breaking_cautions(significant_height: float, highest_wave: float, depth: float) -> list[Caution]:
    """For a sea state and the height of its highest wave from trough to crest, in metres."""
    if significant_height > SOLITARY_LIMIT * depth:
        message = (
            f"A sea with a significant height of {significant_height:.3g} m cannot exist in {depth:g} m of "
            "water. Check the depth, or carry the waves to that depth with /v1/waves/foreshore."
        )
        return [Caution("beyond_breaking", message)]
    if highest_wave > FLAT_BED_LIMIT * depth:
        message = (
            f"A wave of {highest_wave:.3g} m is {highest_wave / depth:.2f} times the depth, and waves break "
            f"at {FLAT_BED_LIMIT} to {SOLITARY_LIMIT} times it. Breaking is left out here, so the highest "
            "waves and crests are overstated. /v1/waves/shallow-heights allows for it."
        )
        return [Caution("depth_limited", message)]
    return []
