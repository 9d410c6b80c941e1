"""The partial safety factors of PIANC (1992), for a failure probability over the lifetime.

    γH = H(TPf)/H(T) + σ'^(1 + (H(3T)/H(T) − 1)·kβ·Pf) + 0.05/√(Pf·n)        γz = 1 − kα·ln Pf

H(t) is the deep-water significant height in m with a return period of t years, T the lifetime, Pf the
probability, σ' the data's coefficient of variation and n the number of fitted storms. The design holds
Δ·Dn50·Ns/γz = γH·H(T). We know the method through Tsimopoulou (2010), eqs 3.5 to 3.9, and did not check it
against the report. The thesis prints the bracket as a factor on σ'; only the exponent gives its own tables.
"""

import math
from dataclasses import dataclass, replace

from waverisk.engine.breakwater.armour_design import Layer, LayerDesign, design_layer
from waverisk.engine.breakwater.armour_formulas import FORMULAS
from waverisk.engine.coastal.toe_sea import ToeSea
from waverisk.engine.coastal.validity import ValidRange, outside_validity
from waverisk.engine.errors import Caution
from waverisk.engine.lifetime import return_period_for
from waverisk.engine.seastate.waves import height_cautions

# kα and kβ.
COEFFICIENTS = {"van_der_meer_plunging": (0.027, 38.0), "van_der_meer_surging": (0.031, 38.0)}
RANGES = (ValidRange("probability", 0.01, 0.4), ValidRange("data_cov", upper=0.2))
DEEP_FROM = 3  # depth over significant height


def return_periods(probability: float, lifetime_years: float) -> tuple[float, float, float]:
    """T, 3T and TPf = 1/(1 − (1 − Pf)^(1/T)), in years."""
    design = return_period_for(probability, lifetime_years, events_per_year=1)
    return lifetime_years, 3 * lifetime_years, design


@dataclass(frozen=True, kw_only=True)
class PiancInputs:
    heights: tuple[float, float, float]  # at `return_periods`
    lifetime_years: float
    probability: float
    data_cov: float
    sample_size: int | None  # without it, the last term of γH is left out
    depth: float | None = None

    @property
    def return_period_years(self) -> float:
        return return_periods(self.probability, self.lifetime_years)[2]

    def load_factor(self, k_beta: float) -> float:
        """γH."""
        lifetime, three_lifetimes, design = self.heights
        exponent = 1 + (three_lifetimes / lifetime - 1) * k_beta * self.probability
        sampling = 0.05 / math.sqrt(self.probability * self.sample_size) if self.sample_size else 0
        return design / lifetime + math.pow(self.data_cov, exponent) + sampling

    def strength_factor(self, k_alpha: float) -> float:
        """γz."""
        return 1 - k_alpha * math.log(self.probability)

    def factored_mass(self, mass: float, k_alpha: float, k_beta: float) -> float:
        """From the mass of `unfactored_design`."""
        return mass * (self.load_factor(k_beta) * self.strength_factor(k_alpha)) ** 3

    def cautions(self, remedy: str = "Check it with /v1/breakwater/reliability.") -> list[Caution]:
        values = {"probability": self.probability, "data_cov": self.data_cov}
        cautions = outside_validity("the PIANC factors", RANGES, values)
        highest = max(self.heights[0], self.heights[2])
        if self.depth is not None and self.depth < DEEP_FROM * highest:
            message = (
                f"The waves are depth-limited: depth over significant height is {self.depth / highest:.3g}, "
                f"and the PIANC factors presume {DEEP_FROM} or more. Their design need not have the stated "
                f"failure probability. {remedy}"
            )
            cautions.append(Caution("depth_limited", message))
        cautions += height_cautions(highest, "The design sea state")
        *periods, period = return_periods(self.probability, self.lifetime_years)
        pairs = zip(periods, self.heights, strict=False)
        if any((period - other) * (self.heights[2] - height) < 0 for other, height in pairs):
            message = (
                f"heights.design belongs to a return period of {period:.4g} years, and is out of order with "
                "the other two heights. Check that it was read at that period."
            )
            cautions.append(Caution("heights_out_of_order", message))
        return cautions


def unfactored_design(layer: Layer, sea: ToeSea) -> LayerDesign:
    """With mean coefficients, in the sea state that has the lifetime as its return period."""
    return design_layer(replace(layer, coefficients="mean" if FORMULAS[layer.formula].period else None), sea)
