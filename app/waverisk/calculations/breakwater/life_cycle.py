"""The risk of one armour layer in its life, by a single storm and by accumulated damage."""

from typing import Annotated, Literal

from pydantic import Field

from waverisk.calculations.framework.base import Result, Seed, example
from waverisk.calculations.inputs import coastal_quantities
from waverisk.calculations.inputs.armour import ArmourSize, armour_size
from waverisk.calculations.inputs.breakwater import EXAMPLE_SITE, Breakwater, BuiltModel
from waverisk.calculations.inputs.breakwater_loads import ClimateLoad
from waverisk.calculations.inputs.coastal_quantities import Lifetime, Mass
from waverisk.calculations.inputs.fit_options import FittedDistribution, Parameters
from waverisk.calculations.inputs.life_climate import TAKEN_AS_TRUE, ClimateSource, LifeClimate, life_climate
from waverisk.calculations.inputs.life_simulation import (
    DamageByYear,
    DiscountRate,
    FailureProbability,
    LifeCov,
    LifePlan,
    LifeRounds,
    damage_of,
    failure_of,
    round_fields,
)
from waverisk.calculations.inputs.reliability_model import compile_model
from waverisk.calculations.inputs.sampling import UsedSeed
from waverisk.engine.breakwater.armour_life import ArmourLife, checked_masses
from waverisk.engine.breakwater.gradings import grading_cautions
from waverisk.engine.coastal.validity import labelled
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.lifetime import return_period_for
from waverisk.engine.reliability.life_cycle.cautions import precision_cautions
from waverisk.engine.reliability.life_cycle.inspection import deciding_storms
from waverisk.engine.reliability.life_cycle.model import LifeModel
from waverisk.engine.reliability.life_cycle.outcome import Outcome
from waverisk.engine.reliability.life_cycle.simulation import DEFAULT_COV, Goal
from waverisk.engine.reliability.life_cycle.sizing import Size, bracket_goal

NEGLIGIBLE = 1e-9  # a lifetime risk whose digits no decision rests on
DamageLevel = Annotated[float, Field(ge=0, le=1000)]
# It holds the place of the heights in the model, where the averaged model gives them.
ANY_FIT = FittedDistribution(
    distribution="exponential", parameters=Parameters(location=1, scale=1), events_per_year=1
)


class LifeCycleRequest(Breakwater):
    """As for /v1/breakwater/reliability: a `mass` to check, a `probability` to design for, or both."""

    model_config = example(**EXAMPLE_SITE, lifetime_years=50, mass=8000)

    lifetime_years: Lifetime
    """In years. A life may have 20,000 storms."""
    mass: Mass | None = None
    """M50 of a unit, in kg."""
    probability: coastal_quantities.FailureProbability | None = None
    """Of failure by accumulated damage in the lifetime."""
    damage_floor: DamageLevel = 0
    """A storm that would do less damage than this to a new slope adds none: S for rock, Nod for cubes and
    tetrapods. The rock formulas have no threshold of their own, so by default every storm counts."""
    repair_at: Annotated[DamageLevel, Field(ge=0.01)] | None = None
    """The accumulated damage, in the same unit, after which the slope is repaired. By default it never is."""
    discount_rate: DiscountRate = 0
    """Continuous, a year, for `discounted_repairs`."""
    target_cov: LifeCov = DEFAULT_COV
    """The coefficient of variation to which each probability is sampled."""
    seed: Seed = 0

    @property
    def climate(self) -> LifeClimate | None:
        return life_climate(self.load, self.lifetime_years) if isinstance(self.load, ClimateLoad) else None

    def life(self) -> tuple[BuiltModel, ArmourLife]:
        load = self.load
        if isinstance(load, ClimateLoad) and load.sample:
            load = load.model_copy(update={"fit": ANY_FIT})
        built, climate = Breakwater(structure=self.structure, load=load).built(1), self.climate
        model = built.model.with_constants({"storm_height": 0} if climate else {})
        return built, ArmourLife(
            compile_model(model, need_random=False, first=model.variables.keys() - built.per_event),
            built.formula,
            built.per_event,
            climate.storms if climate else None,
            self.lifetime_years,
            self.damage_floor,
            self.repair_at,
            self.discount_rate,
        )


class ArmourOverLife(ArmourSize):
    single_storm: FailureProbability
    """That one storm does the allowed damage to a new slope."""
    accumulated: FailureProbability
    """That the damage of all storms since the last repair reaches it. Design for this one."""
    repairs: float
    """The expected number in the life. Each failure by accumulated damage is repaired too, and counts."""
    discounted_repairs: float
    """The same, with each repair discounted from its date."""
    damage_by_year: list[DamageByYear]
    """As S or Nod; empty where no damage adds up."""
    at_failure: dict[str, float]
    """The median of each random variable over the lives that fail, in their worst storm and in its own
    unit. It is rough, and empty if no life failed."""


class LifeDesign(ArmourOverLife):
    mass_lower: float
    """The lower end of the mass's 95 % interval, from sampling error alone, in kg."""
    mass_upper: float
    """The upper end of that interval, in kg."""
    single_storm_mass: float
    """The mass, in kg, that would meet the probability if no damage added up."""


class LifeCycleResult(ArmourOverLife, Result):
    """The figures at the top are of the given mass, or else of the design."""

    kind: Literal["breakwater_life_cycle"]
    design: LifeDesign | None
    """The mass whose accumulated damage fails with the given probability."""
    lifetime_years: float
    """In years, as in the request."""
    damage: float | None
    """The level S or the number Nod that is failure; null for formulae that have none."""
    damage_floor: float
    """As in the request: storms that do less add no damage."""
    repair_at: float | None
    """As in the request: the damage that triggers a repair."""
    climate: ClimateSource
    """Each life draws its climate from the `averaged_model` of a sample, or from the fits of `one_family`
    that a fit with a size leaves plausible. Otherwise the climate is `taken_as_true`."""
    events_per_year: float | None
    """The mean number of storms a year; null if the load is each year's worst storm."""
    lives: int
    """The number of simulated lives behind the probabilities."""
    seed: UsedSeed


class LifeCyclePlan(LifePlan):
    accumulated: list[float]
    """The masses that this round simulates by each criterion."""
    single: list[float]
    sizes: list[Size] | None
    """The design by each criterion, if one was asked for; None in the round that finds it."""


class LifeCycle(LifeRounds[LifeCycleRequest, LifeCyclePlan, LifeCycleResult]):
    """The risk of one armour layer in its life, by a single storm and by accumulated damage side by side,
    with the uncertainty of the climate; and the mass for a target.
    """

    path = "/breakwater/life-cycle"
    request_type = LifeCycleRequest
    plan_type = LifeCyclePlan
    result_type = LifeCycleResult

    def check(self, request: LifeCycleRequest) -> None:
        if not (request.mass or request.probability):
            raise InputError("Give a mass to check, a probability to design for, or both.", pointer="/mass")
        request.life()[1].check(request.probability)

    def plan(self, request: LifeCycleRequest) -> LifeCyclePlan:
        self.check(request)
        if not request.probability:
            return _last_round(request, [])
        life = request.life()[1]
        accumulated, single = life.bracket(request.probability, request.seed)
        goal = bracket_goal([request.probability] * 2, request.target_cov)
        fields = round_fields(life.life_model(accumulated, single), goal, request.seed)
        return LifeCyclePlan(**fields, accumulated=accumulated, single=single, sizes=None, span=(0, 0.6))

    def life_model(self, request: LifeCycleRequest, plan: LifeCyclePlan) -> LifeModel:
        return request.life()[1].life_model(plan.accumulated, plan.single)

    def running_estimate(self, plan: LifeCyclePlan) -> tuple[str, int] | None:
        return None if plan.sizes is None else ("accumulated.probability", 0)

    def conclude(
        self, request: LifeCycleRequest, plan: LifeCyclePlan, outcome: Outcome
    ) -> LifeCycleResult | LifeCyclePlan:
        if plan.sizes is None:
            sizes = checked_masses(outcome, [plan.accumulated, plan.single], request.probability or 0)
            return _last_round(request, sizes)
        assessed = [_assess(request, plan, outcome, column) for column in range(len(plan.accumulated))]
        (first, warnings), design = assessed[0], None
        if plan.sizes:
            (size, single), (last, cautions) = plan.sizes, assessed[-1]
            design = LifeDesign(
                **dict(last), mass_lower=size.lower, mass_upper=size.upper, single_storm_mass=single.value
            )
            if request.mass:
                shared = [caution for caution in warnings if caution in cautions]
                warnings = [*shared, *labelled("Given mass", [c for c in warnings if c not in shared])]
                warnings += labelled("Design", [caution for caution in cautions if caution not in shared])
            warnings += grading_cautions(size.value, rock=request.structure.checked_formula().rock)
        return LifeCycleResult(
            kind="breakwater_life_cycle",
            warnings=warnings,
            **dict(first),
            design=design,
            lifetime_years=request.lifetime_years,
            damage=request.structure.damage,
            damage_floor=request.damage_floor,
            repair_at=request.repair_at,
            climate=climate.source if (climate := request.climate) else "taken_as_true",
            events_per_year=outcome.model.events_per_year,
            lives=outcome.lives,
            seed=request.seed,
        )


LIFE_CYCLE = LifeCycle()


def _last_round(request: LifeCycleRequest, sizes: list[Size]) -> LifeCyclePlan:
    masses = [*([request.mass] if request.mass else []), *(size.value for size in sizes[:1])]
    goal = Goal(request.target_cov, negligible=NEGLIGIBLE)
    fields = round_fields(request.life()[1].life_model(masses, masses), goal, request.seed)
    return LifeCyclePlan(
        **fields, accumulated=masses, single=masses, sizes=sizes, span=(0.6 * bool(sizes), 1)
    )


def _assess(
    request: LifeCycleRequest, plan: LifeCyclePlan, outcome: Outcome, column: int
) -> tuple[ArmourOverLife, list[Caution]]:
    (built, life), mass, single = request.life(), plan.accumulated[column], len(plan.accumulated) + column
    worst = deciding_storms(outcome.model, outcome.sampler, column, request.seed)
    typical = life.typical(worst, mass)
    random = [name for name, each in built.model.variables.items() if each.distribution != "constant"]
    armour = ArmourOverLife(
        **dict(armour_size(built.formula, mass, built.nominal["armour_density"])),
        single_storm=failure_of(outcome, single),
        accumulated=failure_of(outcome, column if life.accumulates else single),
        repairs=outcome.repairs(column).value,
        discounted_repairs=outcome.discounted_repairs(column).value,
        damage_by_year=damage_of(outcome.model, column, request.seed, life.limit, life.exponent)
        if life.accumulates
        else [],
        at_failure={name: typical[name] for name in random if worst.failing and name in typical},
    )
    cautions = [
        *built.cautions_at(typical),
        *life.cautions(worst, mass),
        *precision_cautions(outcome, plan.goal, single, "By a single storm"),
        *precision_cautions(outcome, plan.goal, column, "By accumulated damage"),
    ]
    if not (climate := request.climate):
        return armour, [*cautions, TAKEN_AS_TRUE]
    probability = min(max(armour.accumulated.probability, NEGLIGIBLE), 0.99)
    period = return_period_for(probability, request.lifetime_years)
    return armour, cautions + climate.cautions([typical["storm_height"]], [period])
