"""The deterministic, PIANC and probabilistic designs side by side: Tsimopoulou (2010), Table 3.14."""

import math
from typing import Any, Literal

from pydantic import Field

from waverisk.calculations.breakwater.armour import (
    GoverningArmourRequest,
    GoverningArmourResult,
    SeaStateDesign,
    find_governing_armour,
    grading_cautions,
    labelled,
)
from waverisk.calculations.breakwater.armour_inputs import (
    FORMULAS,
    ArmourLayer,
    Coefficients,
    NamedSeaState,
    SeaStates,
)
from waverisk.calculations.breakwater.armour_runs import (
    ArmourRuns,
    ArmourStudy,
    AssessedArmour,
    TargetArmour,
    run_cautions,
)
from waverisk.calculations.breakwater.climate import DataQuality, height_at
from waverisk.calculations.breakwater.loads import ClimateLoad, HurricaneLoad, median_of
from waverisk.calculations.breakwater.model import EXAMPLE_SITE, EditableModel
from waverisk.calculations.breakwater.pianc_factors import (
    FailureProbability,
    PiancDesign,
    PiancDesignRequest,
    PiancDesignResult,
    PiancStorm,
    PiancWaves,
    design_by_pianc,
)
from waverisk.calculations.framework.base import Request, Result, example
from waverisk.calculations.inputs.coastal_quantities import HEAVIEST, LIGHTEST, BedSlope, Factor, picked
from waverisk.calculations.reliability.design import DesignResult
from waverisk.calculations.reliability.monte_carlo import MonteCarloResult
from waverisk.engine.breakwater import single_layer
from waverisk.engine.coastal.linear_waves import period_of
from waverisk.engine.errors import Caution, InputError, within

DesignMethod = Literal["deterministic", "pianc", "probabilistic"]
LOADS_AGREE = 1.1


class DeterministicChoices(Request):
    """As for /v1/breakwater/governing-armour."""

    sea_states: SeaStates | None = None
    """At the toe. For a climate, by default the height that is exceeded with `probability` in the lifetime,
    at the median steepness and number of waves. A hurricane load needs them."""
    coefficients: Coefficients | None = None
    stability_coefficient: Factor | None = None
    """The design KD. By default the structure's for Hudson, and the published one for a single-layer unit."""
    section: Literal["trunk", "head"] = "trunk"
    breaking: bool = False
    bed_slope: BedSlope | None = None


class PiancChoices(PiancStorm, PiancWaves):
    """As for /v1/breakwater/pianc-design. What is left out comes from a climate load, where it can."""


class ComparisonRequest(ArmourStudy):
    """A structure, its load, and the failure probability that is accepted."""

    model_config = example(**EXAMPLE_SITE, lifetime_years=50, probability=0.1)

    probability: FailureProbability
    """Of failure in the lifetime."""
    deterministic: DeterministicChoices = Field(default_factory=DeterministicChoices)
    pianc: PiancChoices = Field(default_factory=PiancChoices)


class ComparedDesign(AssessedArmour):
    method: DesignMethod
    meets_target: bool
    """False if the whole interval of the lifetime probability lies above the target."""


class ComparisonResult(Result):
    kind: Literal["breakwater_comparison"]
    lifetime_years: float
    probability: float
    """The target, over the lifetime."""
    designs: list[ComparedDesign]
    """Deterministic, PIANC and probabilistic, each under the one model below."""
    deterministic: SeaStateDesign
    """In its governing sea state."""
    pianc: PiancDesign
    probabilistic: TargetArmour
    model: EditableModel
    """At the probabilistic mass. For any route under /v1/reliability."""
    events_per_year: float | None
    """The model describes one of so many storms a year or, if null, one year."""
    seed: int


class Comparison(ArmourRuns[ComparisonRequest, ComparisonResult]):
    """The deterministic, PIANC and probabilistic designs, with their failure probabilities under one load."""

    path = "/breakwater/comparison"
    request_type = ComparisonRequest
    result_type = ComparisonResult

    def questions(self, request: ComparisonRequest) -> tuple[list[float], float | None]:
        request.per_event(request.probability)
        masses = {"deterministic": _deterministic(request).governing.mass, "pianc": _pianc(request).mass}
        for method, mass in masses.items():
            if not LIGHTEST <= mass <= HEAVIEST:
                message = f"The {method} design gives units of {mass:.3g} kg. Check the units of its waves."
                raise InputError(message, code="implausible_mass", pointer=f"/{method}")
        return list(masses.values()), request.probability

    def conclude(
        self, request: ComparisonRequest, checks: list[MonteCarloResult], design: DesignResult | None
    ) -> ComparisonResult:
        assert design
        deterministic, pianc, built = _deterministic(request), _pianc(request), request.built(design.value)
        probabilistic = request.designed(design)
        armours: dict[DesignMethod, AssessedArmour] = {
            "deterministic": request.assessed(deterministic.governing.mass, checks[0]),
            "pianc": request.assessed(pianc.mass, checks[1]),
            "probabilistic": probabilistic,
        }
        model_cautions = request.model_cautions(design.probability) + grading_cautions(
            built.formula, design.value
        )
        return ComparisonResult(
            kind="breakwater_comparison",
            warnings=[
                *_load_cautions(request),
                *labelled("Deterministic", deterministic.warnings),
                *run_cautions("Deterministic", checks[0]),
                *labelled("PIANC", pianc.warnings),
                *run_cautions("PIANC", checks[1]),
                *labelled("Probabilistic", model_cautions),
                *run_cautions("Probabilistic", design),
            ],
            lifetime_years=request.lifetime_years,
            probability=request.probability,
            designs=[
                ComparedDesign(
                    **picked(armour, AssessedArmour, nulls=True),
                    method=method,
                    meets_target=armour.lifetime.lower <= request.probability,
                )
                for method, armour in armours.items()
            ],
            deterministic=deterministic.governing,
            pianc=PiancDesign(**picked(pianc, PiancDesign, nulls=True)),
            probabilistic=probabilistic,
            model=built.model,
            events_per_year=request.load.events_per_year,
            seed=request.seed,
        )


COMPARISON = Comparison()


def _deterministic(request: ComparisonRequest) -> GoverningArmourResult:
    layer = picked(request.structure, ArmourLayer)
    if FORMULAS[request.structure.formula] is single_layer.SINGLE_LAYER:
        del layer["stability_coefficient"]  # that at failure
    fields = layer | picked(request.deterministic, DeterministicChoices)
    if "sea_states" not in fields:
        fields["sea_states"] = [_design_storm(request)]
    with within("deterministic"):
        return find_governing_armour(GoverningArmourRequest(**fields))


def _design_storm(request: ComparisonRequest) -> NamedSeaState:
    load, formula = request.load, FORMULAS[request.structure.formula]
    if not isinstance(load, ClimateLoad):
        raise InputError(
            "With a hurricane load, give the deterministic design its sea states at the toe. "
            "/v1/hurricane/water-level and /v1/waves/foreshore lead to them.",
            pointer="/deterministic/sea_states",
        )
    period = 1 / (request.per_event(request.probability) * (load.events_per_year or 1))
    with within("load", "fit"):
        height = height_at(load.fit, period)
    sea: dict[str, Any] = {"significant_height": height, "depth": load.depth}
    if formula.period and load.steepness and load.waves:
        sea |= {formula.period: period_of(height, median_of(load.steepness)), "waves": median_of(load.waves)}
    if load.height_2_percent_ratio:
        sea["height_2_percent"] = load.height_2_percent_ratio * height
    return NamedSeaState.model_construct(name=f"{period:.0f}-year storm", **sea)


def _pianc(request: ComparisonRequest) -> PiancDesignResult:
    load, fields = request.load, picked(request.pianc, PiancChoices)
    layer = picked(request.structure, ArmourLayer)
    if layer["formula"].startswith("van_der_meer"):
        layer["formula"] = "van_der_meer_deep"
    if isinstance(load, ClimateLoad):
        if not fields.keys() & {"heights", "fit"}:
            fields["fit"] = load.fit
        if not fields.keys() & DataQuality.model_fields:
            fields["data_cov"] = load.cov()
        on_mean_period = FORMULAS[request.structure.formula].period == "mean_period"
        if load.steepness and on_mean_period and not fields.keys() & {"mean_period", "steepness"}:
            fields["steepness"] = median_of(load.steepness)
    if load.waves and not fields.keys() & {"waves", "duration_hours"}:
        fields["waves"] = median_of(load.waves)
    case = {"lifetime_years": request.lifetime_years, "probability": request.probability, "depth": load.depth}
    with within("pianc"):
        return design_by_pianc(PiancDesignRequest.model_validate(layer | case | fields))


def _load_cautions(request: ComparisonRequest) -> list[Caution]:
    """A low breaker index would flatter all three designs."""
    if not isinstance(request.load, HurricaneLoad):
        return []
    ratio = request.load.height_2_percent_ratio or 0
    highest = max(
        (sea.height_2_percent or ratio * sea.significant_height) / (sea.depth or math.inf)
        for sea in request.deterministic.sea_states or []
    )
    if highest <= LOADS_AGREE * (index := median_of(request.load.breaker_index)):
        return []
    message = (
        f"A deterministic sea state has an H2% of {highest:.2f} times the depth, but breaker_index is "
        f"{index:.2f}. If the sea state is right, every failure probability here is too low."
    )
    return [Caution("loads_differ", message)]
