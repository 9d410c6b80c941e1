"""What the routes that use PIANC's partial factors share."""

from typing import Annotated, Literal

from pydantic import Field

from waverisk.calculations.framework.base import Model, Request
from waverisk.calculations.framework.physical_limits import figure_cautions
from waverisk.calculations.inputs.armour import ArmourLayer, ArmourSize, armour_size
from waverisk.calculations.inputs.breakwater_loads import DataQuality
from waverisk.calculations.inputs.coastal_quantities import (
    Depth,
    FailureProbability,
    Height,
    Hours,
    Lifetime,
    Period,
    Steepness,
    Waves,
    given,
    one_of,
    picked,
    refuse,
    require,
)
from waverisk.calculations.inputs.fit_options import FittedDistribution
from waverisk.engine.breakwater import pianc, single_layer
from waverisk.engine.breakwater.armour_design import Layer
from waverisk.engine.breakwater.armour_formulas import FORMULAS
from waverisk.engine.breakwater.armour_model import record_cautions, return_height
from waverisk.engine.breakwater.gradings import grading_cautions
from waverisk.engine.coastal.toe_sea import ToeSea
from waverisk.engine.errors import Caution, InputError, within
from waverisk.engine.seastate.waves import period_at_steepness


class PiancHeights(Request):
    """Significant heights in deep water, in m, by their return period."""

    lifetime: Height
    """At the lifetime T, in m."""
    three_lifetimes: Height
    """At 3T, in m."""
    design: Height
    """At 1/(1 − (1 − probability)^(1/T)), in m."""


class PiancWaves(DataQuality):
    heights: PiancHeights | None = None
    """In m, in place of `fit`."""
    fit: FittedDistribution | None = None
    """Of significant heights in m, in place of `heights`."""
    sample_size: Annotated[int, Field(ge=1, le=10**9)] | None = None
    """The storms behind the heights; by default the fit's `size`. Without either, its term is left out."""
    k_alpha: Annotated[float, Field(ge=0, le=1)] | None = None
    """PIANC's coefficient in the strength factor. Built in for Van der Meer's rock formula only."""
    k_beta: Annotated[float, Field(ge=0, le=1000)] | None = None
    """Its coefficient in the load factor."""


class PiancFactors(Model):
    load_factor: float
    """γH, on the height with the lifetime as its return period."""
    strength_factor: float
    """γz, which divides the resistance."""
    return_period_years: float
    """Of the height that is exceeded with the failure probability."""
    heights: PiancHeights
    """As used, in m."""
    factored_height: float
    """γH times the lifetime height, in m."""
    data_cov: float
    """σ', as used."""
    sample_size: int | None
    """The number of storms behind the heights; null if its term is left out."""
    k_alpha: float
    """As used."""
    k_beta: float
    """As used."""


class PiancDesign(PiancFactors, ArmourSize):
    regime: Literal["plunging", "surging"] | None
    """For rock by Van der Meer. It decides `k_alpha`."""
    stability_number: float
    """Of the formula with mean coefficients, before any factor."""


class PiancCase(PiancWaves):
    lifetime_years: Lifetime
    """In years."""
    probability: FailureProbability
    """Of failure in the lifetime."""
    depth: Depth | None = None
    """At the toe, in m. It serves to warn of depth-limited waves."""

    def inputs(self) -> pianc.PiancInputs:
        one_of(self, "heights", "fit")
        if self.fit:
            with within("fit"):
                periods = pianc.return_periods(self.probability, self.lifetime_years)
                lifetime, three, design = (return_height(self.fit.climate, period) for period in periods)
        else:
            assert self.heights
            lifetime, three, design = self.heights.lifetime, self.heights.three_lifetimes, self.heights.design
            if three < lifetime:
                raise InputError(
                    "three_lifetimes cannot be below lifetime.", pointer="/heights/three_lifetimes"
                )
        return pianc.PiancInputs(
            heights=(lifetime, three, design),
            lifetime_years=self.lifetime_years,
            probability=self.probability,
            data_cov=self.cov(),
            sample_size=self.sample_size or (self.fit.size if self.fit else None),
            depth=self.depth,
        )

    def factors(self, formula: str | None) -> tuple[PiancFactors, list[Caution]]:
        inputs = self.inputs()
        if formula and not given(self) & {"k_alpha", "k_beta"}:
            k_alpha, k_beta = pianc.COEFFICIENTS[formula]
        else:
            require(self, ["k_alpha", "k_beta"], "Without built-in coefficients for its formula, the method")
            k_alpha, k_beta = self.k_alpha or 0, self.k_beta or 0
        lifetime, three, design = inputs.heights
        factors = PiancFactors(
            load_factor=inputs.load_factor(k_beta),
            strength_factor=inputs.strength_factor(k_alpha),
            return_period_years=inputs.return_period_years,
            heights=PiancHeights(lifetime=lifetime, three_lifetimes=three, design=design),
            factored_height=inputs.load_factor(k_beta) * lifetime,
            data_cov=inputs.data_cov,
            sample_size=inputs.sample_size,
            k_alpha=k_alpha,
            k_beta=k_beta,
        )
        warnings = inputs.cautions()
        if self.fit:
            warnings += record_cautions(self.fit.size, self.fit.events_per_year, inputs.return_period_years)
        return factors, warnings


class PiancStorm(Request):
    mean_period: Period | None = None
    """Of the unfactored lifetime sea state, in s."""
    steepness: Steepness | None = None
    """2πHs/(g·Tm²), in place of `mean_period`."""
    waves: Waves | None = None
    """The number of waves in the storm."""
    duration_hours: Hours | None = None
    """Of the storm, in place of `waves`."""


class PiancArmour(PiancStorm, PiancCase, ArmourLayer):
    def design(self) -> tuple[PiancDesign, list[Caution]]:
        if self.formula.startswith("van_der_meer") and self.formula != "van_der_meer_deep":
            raise InputError(
                "PIANC's factors for rock go with van_der_meer_deep. Use that.", pointer="/formula"
            )
        formula = FORMULAS[self.formula]
        self.check_inputs(formula)
        if formula is single_layer.SINGLE_LAYER:
            require(
                self, ["stability_coefficient"], "A published KD already holds a margin, so PIANC's method"
            )
        inputs, storm = self.inputs(), picked(self, PiancStorm)
        if formula.period:
            one_of(self, "mean_period", "steepness")
            one_of(self, "waves", "duration_hours")
            if steepness := storm.pop("steepness", None):
                storm["mean_period"] = float(period_at_steepness(inputs.heights[0], steepness))
        else:
            refuse(self, storm, f"The {self.formula} formula")
        layer = Layer(self.formula, self.values(formula))
        plain = pianc.unfactored_design(
            layer, ToeSea(significant_height=inputs.heights[0], depth=self.depth, **storm)
        )
        factors, warnings = self.factors(plain.regime and f"van_der_meer_{plain.regime}")
        mass = inputs.factored_mass(plain.mass, factors.k_alpha, factors.k_beta)
        size = armour_size(formula, mass, layer.values["armour_density"])
        design = PiancDesign(
            **dict(factors), **dict(size), regime=plain.regime, stability_number=plain.stability_number
        )
        sea = figure_cautions({"significant_height": inputs.heights[0], **storm})
        warnings += [each for each in sea if each.code == "implausible_steepness"]
        return design, [*warnings, *plain.cautions, *grading_cautions(mass, rock=formula.rock)]
