"""The deterministic, PIANC and probabilistic designs side by side: Tsimopoulou (2010), Table 3.14."""

from typing import Any, Literal

from pydantic import Field

from waverisk.calculations.framework.base import Result, example
from waverisk.calculations.inputs.armour import (
    ArmourLayer,
    ArmourOptions,
    NamedSeaState,
    SeaStateDesign,
    SeaStates,
    UnitPlacement,
)
from waverisk.calculations.inputs.armour_runs import ArmourRuns, ArmourStudy, AssessedArmour, TargetArmour
from waverisk.calculations.inputs.breakwater import EXAMPLE_SITE, EditableModel
from waverisk.calculations.inputs.breakwater_loads import ClimateLoad, DataQuality, HurricaneLoad
from waverisk.calculations.inputs.coastal_quantities import Factor, FailureProbability, picked
from waverisk.calculations.inputs.pianc import PiancArmour, PiancDesign, PiancStorm, PiancWaves
from waverisk.calculations.inputs.sampling import UsedSeed
from waverisk.calculations.inputs.variables import Variable, distribution_of
from waverisk.engine.breakwater import armour_model, single_layer
from waverisk.engine.breakwater.armour import HEAVIEST, LIGHTEST
from waverisk.engine.breakwater.armour_design import governing_design
from waverisk.engine.breakwater.armour_formulas import FORMULAS, Coefficients
from waverisk.engine.breakwater.gradings import grading_cautions
from waverisk.engine.breakwater.mass_runs import SINGLE_STORMS_ONLY
from waverisk.engine.coastal.validity import labelled
from waverisk.engine.errors import Caution, InputError, within
from waverisk.engine.reliability.design.search import DesignOutcome
from waverisk.engine.reliability.sampling.run import ProbabilityOutcome
from waverisk.engine.seastate.waves import period_at_steepness

DesignMethod = Literal["deterministic", "pianc", "probabilistic"]


class DeterministicChoices(UnitPlacement):
    """As for /v1/breakwater/governing-armour."""

    sea_states: SeaStates | None = None
    """At the toe. For a climate, by default the height that is exceeded with `probability` in the lifetime,
    at the median steepness and number of waves. A hurricane load needs them."""
    coefficients: Coefficients | None = None
    """By default the 5 % values, where the formula has them."""
    stability_coefficient: Factor | None = None
    """The design KD. By default the structure's for Hudson, and the published one for a single-layer unit."""


class PiancChoices(PiancStorm, PiancWaves):
    """As for /v1/breakwater/pianc-design. What is left out comes from a climate load, where it can."""


class ComparisonRequest(ArmourStudy):
    """A structure, its load, and the failure probability that is accepted."""

    model_config = example(**EXAMPLE_SITE, lifetime_years=50, probability=0.1)

    probability: FailureProbability
    """Of failure in the lifetime."""
    deterministic: DeterministicChoices = Field(default_factory=DeterministicChoices)
    """What the deterministic design needs beyond the structure and the load."""
    pianc: PiancChoices = Field(default_factory=PiancChoices)
    """The same for PIANC's design."""


class ComparedDesign(AssessedArmour):
    method: DesignMethod
    """How the mass was found."""
    meets_target: bool
    """False if the whole interval of the lifetime probability lies above the target."""


class ComparisonResult(Result):
    kind: Literal["breakwater_comparison"]
    lifetime_years: float
    """As in the request."""
    probability: float
    """The target, over the lifetime."""
    designs: list[ComparedDesign]
    """Deterministic, PIANC and probabilistic, each under the one model below."""
    deterministic: SeaStateDesign
    """In its governing sea state."""
    pianc: PiancDesign
    """With its partial factors."""
    probabilistic: TargetArmour
    """The mass that meets the target."""
    model: EditableModel
    """At the probabilistic mass. For any route under /v1/reliability."""
    events_per_year: float | None
    """The model describes one of so many storms a year or, if null, one year."""
    seed: UsedSeed


class Comparison(ArmourRuns[ComparisonRequest, ComparisonResult]):
    """The deterministic, PIANC and probabilistic designs, with their failure probabilities under one load."""

    path = "/breakwater/comparison"
    request_type = ComparisonRequest
    result_type = ComparisonResult

    def questions(self, request: ComparisonRequest) -> tuple[list[float], float | None]:
        request.per_event(request.probability)
        masses = {"deterministic": _deterministic(request)[0].mass, "pianc": _pianc(request)[0].mass}
        for method, mass in masses.items():
            if not LIGHTEST <= mass <= HEAVIEST:
                message = f"The {method} design gives units of {mass:.3g} kg. Check the units of its waves."
                raise InputError(message, code="implausible_mass", pointer=f"/{method}")
        return list(masses.values()), request.probability

    def conclude(
        self, request: ComparisonRequest, checks: list[ProbabilityOutcome], design: DesignOutcome | None
    ) -> ComparisonResult:
        assert design
        deterministic, deterministic_cautions = _deterministic(request)
        pianc, pianc_cautions = _pianc(request)
        built, probabilistic = request.built(design.value), request.designed(design)
        armours: dict[DesignMethod, AssessedArmour] = {
            "deterministic": request.assessed(deterministic.mass, checks[0]),
            "pianc": request.assessed(pianc.mass, checks[1]),
            "probabilistic": probabilistic,
        }
        model_cautions = request.model_cautions(design.found.probability)
        model_cautions += grading_cautions(design.value, rock=built.formula.rock)
        return ComparisonResult(
            kind="breakwater_comparison",
            warnings=[
                SINGLE_STORMS_ONLY,
                *_load_cautions(request),
                *labelled("Deterministic", deterministic_cautions),
                *labelled("Deterministic", checks[0].cautions),
                *labelled("PIANC", pianc_cautions),
                *labelled("PIANC", checks[1].cautions),
                *labelled("Probabilistic", model_cautions),
                *labelled("Probabilistic", design.cautions),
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
            deterministic=deterministic,
            pianc=pianc,
            probabilistic=probabilistic,
            model=built.model,
            events_per_year=request.load.events_per_year,
            seed=request.seed,
        )


COMPARISON = Comparison()


def _deterministic(request: ComparisonRequest) -> tuple[SeaStateDesign, list[Caution]]:
    layer = picked(request.structure, ArmourLayer)
    if FORMULAS[request.structure.formula] is single_layer.SINGLE_LAYER:
        del layer["stability_coefficient"]  # that at failure
    fields = layer | picked(request.deterministic, DeterministicChoices)
    sea_states = fields.pop("sea_states", None) or [_design_storm(request)]
    with within("deterministic"):
        designs = ArmourOptions(**fields).designs(sea_states)
    index, cautions = governing_design([sea.name for sea in sea_states], designs)
    return SeaStateDesign.of(designs[index], name=sea_states[index].name), cautions


def _median(variable: Variable) -> float:
    return armour_model.median_of(distribution_of(variable))


def _design_storm(request: ComparisonRequest) -> NamedSeaState:
    load, formula = request.load, FORMULAS[request.structure.formula]
    if not isinstance(load, ClimateLoad):
        raise InputError(
            "With a hurricane load, give the deterministic design its sea states at the toe. "
            "/v1/hurricane/water-level and /v1/waves/foreshore lead to them.",
            pointer="/deterministic/sea_states",
        )
    period = 1 / (request.per_event(request.probability) * (load.events_per_year or 1))
    with within("load", load.source):
        height = armour_model.return_height(load.fitted.climate, period)
    sea: dict[str, Any] = {"significant_height": height, "depth": load.depth}
    if formula.period and load.steepness and load.waves:
        wave_period = float(period_at_steepness(height, _median(load.steepness)))
        sea |= {formula.period: wave_period, "waves": _median(load.waves)}
    if load.height_2_percent_ratio:
        sea["height_2_percent"] = load.height_2_percent_ratio * height
    return NamedSeaState.model_construct(name=f"{period:.0f}-year storm", **sea)


def _pianc(request: ComparisonRequest) -> tuple[PiancDesign, list[Caution]]:
    load, fields = request.load, picked(request.pianc, PiancChoices)
    layer = picked(request.structure, ArmourLayer)
    if layer["formula"].startswith("van_der_meer"):
        layer["formula"] = "van_der_meer_deep"
    if isinstance(load, ClimateLoad):
        if not fields.keys() & {"heights", "fit"}:
            fields["fit"] = load.fitted
        if not fields.keys() & DataQuality.model_fields:
            fields["data_cov"] = load.cov()
        on_mean_period = FORMULAS[request.structure.formula].period == "mean_period"
        if load.steepness and on_mean_period and not fields.keys() & {"mean_period", "steepness"}:
            fields["steepness"] = _median(load.steepness)
    if load.waves and not fields.keys() & {"waves", "duration_hours"}:
        fields["waves"] = _median(load.waves)
    case = {"lifetime_years": request.lifetime_years, "probability": request.probability, "depth": load.depth}
    with within("pianc"):
        return PiancArmour.model_validate(layer | case | fields).design()


def _load_cautions(request: ComparisonRequest) -> list[Caution]:
    if not isinstance(request.load, HurricaneLoad):
        return []
    seas = [sea.sea("A sea state") for sea in request.deterministic.sea_states or []]
    index, ratio = _median(request.load.breaker_index), request.load.height_2_percent_ratio
    return armour_model.breaker_index_cautions(seas, index, ratio)
