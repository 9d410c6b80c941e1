"""The partial safety factors of PIANC (1992), and the armour that they give."""

from typing import Annotated, Literal

from pydantic import Field

from waverisk.calculations.breakwater.armour import ArmourSize, armour_size, design_for, grading_cautions
from waverisk.calculations.breakwater.armour_inputs import (
    FORMULAS,
    ArmourLayer,
    ArmourOptions,
    ToeSeaState,
    Waves,
)
from waverisk.calculations.breakwater.climate import DataQuality, Lifetime, height_at, record_cautions
from waverisk.calculations.framework.base import Model, Request, Result, example
from waverisk.calculations.inputs.coastal_quantities import (
    Depth,
    Height,
    Hours,
    Period,
    Steepness,
    given,
    one_of,
    picked,
    refuse,
    require,
)
from waverisk.calculations.inputs.fit_options import FittedDistribution
from waverisk.engine.breakwater import pianc, single_layer
from waverisk.engine.coastal.linear_waves import period_of
from waverisk.engine.errors import Caution, InputError, within
from waverisk.engine.lifetime import return_period_for
from waverisk.engine.seastate.waves import height_cautions

FailureProbability = Annotated[float, Field(ge=1e-6, le=0.99)]


class PiancHeights(Request):
    """Significant heights in deep water, in m, by their return period."""

    lifetime: Height
    """At the lifetime T."""
    three_lifetimes: Height
    """At 3T."""
    design: Height
    """At 1/(1 − (1 − probability)^(1/T))."""


class PiancWaves(DataQuality):
    heights: PiancHeights | None = None
    fit: FittedDistribution | None = None
    """Of significant heights in m, in place of `heights`."""
    sample_size: Annotated[int, Field(ge=1, le=10**9)] | None = None
    """The storms behind the heights; by default the fit's `size`. Without either, its term is left out."""
    k_alpha: Annotated[float, Field(ge=0, le=1)] | None = None
    """PIANC's coefficient in the strength factor. Built in for Van der Meer's rock formula only."""
    k_beta: Annotated[float, Field(ge=0, le=1000)] | None = None
    """Its coefficient in the load factor."""


class PiancCase(PiancWaves):
    lifetime_years: Lifetime
    """In years."""
    probability: FailureProbability
    """Of failure in the lifetime."""
    depth: Depth | None = None
    """At the toe, in m. It serves to warn of depth-limited waves."""


class PiancFactorsRequest(PiancCase):
    """Three heights or a fit, their accuracy, and either `formula` or `k_alpha` and `k_beta`."""

    model_config = example(
        lifetime_years=50,
        probability=0.05,
        heights={"lifetime": 6, "three_lifetimes": 6.6, "design": 7.4},
        data_cov=0.1,
        sample_size=50,
        formula="van_der_meer_plunging",
    )

    formula: Literal["van_der_meer_plunging", "van_der_meer_surging"] | None = None


class PiancFactors(Model):
    load_factor: float
    """γH, on the height with the lifetime as its return period."""
    strength_factor: float
    """γz, which divides the resistance."""
    return_period_years: float
    """Of the height that is exceeded with the failure probability."""
    heights: PiancHeights
    factored_height: float
    """γH times the lifetime height, in m."""
    data_cov: float
    sample_size: int | None
    k_alpha: float
    k_beta: float


class PiancFactorsResult(PiancFactors, Result):
    kind: Literal["pianc_factors"]


def find_pianc_factors(request: PiancFactorsRequest) -> PiancFactorsResult:
    """The partial safety factors of PIANC (1992), from three wave heights or a fit."""
    if request.formula:
        refuse(request, ["k_alpha", "k_beta"], "A request with a formula")
    factors, warnings = _factors(request, _heights(request), request.formula)
    return PiancFactorsResult(kind="pianc_factors", warnings=warnings, **dict(factors))


def _return_period(case: PiancCase) -> float:
    return return_period_for(case.probability, case.lifetime_years, events_per_year=1)


def _heights(case: PiancCase) -> PiancHeights:
    one_of(case, "heights", "fit")
    if case.fit:
        periods = (case.lifetime_years, 3 * case.lifetime_years, _return_period(case))
        with within("fit"):
            lifetime, three, design = (height_at(case.fit, period) for period in periods)
        return PiancHeights(lifetime=lifetime, three_lifetimes=three, design=design)
    assert case.heights
    if case.heights.three_lifetimes < case.heights.lifetime:
        raise InputError("three_lifetimes cannot be below lifetime.", pointer="/heights/three_lifetimes")
    return case.heights


def _factors(
    case: PiancCase, heights: PiancHeights, formula: str | None
) -> tuple[PiancFactors, list[Caution]]:
    if formula and not given(case) & {"k_alpha", "k_beta"}:
        k_alpha, k_beta = pianc.COEFFICIENTS[formula]
    else:
        require(case, ["k_alpha", "k_beta"], "Without built-in coefficients for its formula, the method")
        k_alpha, k_beta = case.k_alpha or 0, case.k_beta or 0
    data_cov, period = case.cov(), _return_period(case)
    size = case.sample_size or (case.fit.size if case.fit else None)
    load_factor = pianc.load_factor(
        heights.lifetime,
        heights.three_lifetimes,
        heights.design,
        probability=case.probability,
        data_cov=data_cov,
        k_beta=k_beta,
        sample_size=size,
    )
    factors = PiancFactors(
        load_factor=load_factor,
        strength_factor=pianc.strength_factor(case.probability, k_alpha),
        return_period_years=period,
        heights=heights,
        factored_height=load_factor * heights.lifetime,
        data_cov=data_cov,
        sample_size=size,
        k_alpha=k_alpha,
        k_beta=k_beta,
    )
    highest = max(heights.lifetime, heights.design)
    warnings = pianc.factor_cautions(case.probability, data_cov, highest, case.depth)
    warnings += height_cautions(highest, "The design sea state")
    if case.fit:
        warnings += record_cautions(case.fit, period)
    others = ((1, heights.lifetime), (3, heights.three_lifetimes))
    if any(
        (period - lives * case.lifetime_years) * (heights.design - height) < 0 for lives, height in others
    ):
        message = (
            f"heights.design belongs to a return period of {period:.4g} years, and is out of order with the "
            "other two heights. Check that it was read at that period."
        )
        warnings.append(Caution("heights_out_of_order", message))
    return factors, warnings


class PiancStorm(Request):
    mean_period: Period | None = None
    """Of the unfactored lifetime sea state, in s."""
    steepness: Steepness | None = None
    """2πHs/(g·Tm²), in place of `mean_period`."""
    waves: Waves | None = None
    """In the storm."""
    duration_hours: Hours | None = None
    """Of the storm, in place of `waves`."""


class PiancDesignRequest(PiancStorm, PiancCase, ArmourLayer):
    """An armour layer, and its waves as for the factors. The rock formula is `van_der_meer_deep`."""

    model_config = example(
        formula="van_der_meer_deep",
        cot_slope=2,
        permeability=0.4,
        damage=2,
        lifetime_years=50,
        probability=0.05,
        heights={"lifetime": 6, "three_lifetimes": 6.6, "design": 7.4},
        data_cov=0.1,
        sample_size=50,
        mean_period=10,
        waves=3000,
    )


class PiancDesign(PiancFactors, ArmourSize):
    regime: Literal["plunging", "surging"] | None
    """For rock by Van der Meer. It decides `k_alpha`."""
    stability_number: float
    """Of the formula with mean coefficients, before any factor."""


class PiancDesignResult(PiancDesign, Result):
    kind: Literal["pianc_design"]


def design_by_pianc(request: PiancDesignRequest) -> PiancDesignResult:
    """Those factors, and the armour that they give."""
    if request.formula.startswith("van_der_meer") and request.formula != "van_der_meer_deep":
        raise InputError("PIANC's factors for rock go with van_der_meer_deep. Use that.", pointer="/formula")
    formula = FORMULAS[request.formula]
    request.check_inputs(formula)
    if formula is single_layer.SINGLE_LAYER:
        require(
            request, ["stability_coefficient"], "A published KD already holds a margin, so PIANC's method"
        )
    heights = _heights(request)
    storm = picked(request, PiancStorm)
    if formula.period:
        one_of(request, "mean_period", "steepness")
        if steepness := storm.pop("steepness", None):
            storm["mean_period"] = period_of(heights.lifetime, steepness)
    else:
        refuse(request, storm, f"The {request.formula} formula")
    options = ArmourOptions(**picked(request, ArmourLayer), coefficients="mean" if formula.period else None)
    # Not validated again: a period from the steepness may lie outside the bounds of the field.
    sea = ToeSeaState.model_construct(significant_height=heights.lifetime, depth=request.depth, **storm)
    plain, cautions = design_for(options, sea)
    factors, warnings = _factors(request, heights, plain.regime and f"van_der_meer_{plain.regime}")
    mass = plain.mass * (factors.load_factor * factors.strength_factor) ** 3
    return PiancDesignResult(
        kind="pianc_design",
        warnings=[*warnings, *cautions, *grading_cautions(formula, mass)],
        **dict(factors),
        **dict(armour_size(formula, mass, request.values(formula)["armour_density"])),
        regime=plain.regime,
        stability_number=plain.stability_number,
    )
