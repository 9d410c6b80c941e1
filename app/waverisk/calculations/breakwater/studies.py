"""From wave files and a site to the section of a rubble mound, its risks and its cost."""

from dataclasses import asdict, replace
from typing import Any, Literal

from waverisk.calculations.framework.base import Result
from waverisk.calculations.framework.calculation import WAVE_FILES, Upload
from waverisk.calculations.inputs import breakwater_section as shown
from waverisk.calculations.inputs.armour import armour_size
from waverisk.calculations.inputs.breakwater_site import EXAMPLE
from waverisk.calculations.inputs.breakwater_storms import BreakwaterSource, BreakwaterStudyRequest
from waverisk.calculations.inputs.life_simulation import (
    Expected,
    LifePlan,
    LifeRounds,
    failure_of,
    round_fields,
)
from waverisk.calculations.inputs.toe_waves import WavesAtToe
from waverisk.calculations.inputs.water_levels import LEVEL_FILES
from waverisk.engine.breakwater.mound import cheapest
from waverisk.engine.breakwater.mound.mound import PARTS, Part, Sizes
from waverisk.engine.breakwater.mound.study import Designs, Judged, MoundStudy
from waverisk.engine.errors import Caution
from waverisk.engine.reliability.life_cycle.cautions import precision_cautions
from waverisk.engine.reliability.life_cycle.model import LifeModel
from waverisk.engine.reliability.life_cycle.outcome import Outcome
from waverisk.engine.reliability.life_cycle.simulation import Goal

SEARCH_SHARE, ROUND_SHARE = 0.7, 0.1  # of the progress
NEGLIGIBLE = 0.05  # of the lowest target: the sampling does not seek out rarer failures


class BreakwaterStudyResult(BreakwaterSource, Result):
    kind: Literal["breakwater_study"]
    section: shown.CrossSection
    """The lightest stones and the lowest crest that meet their targets, or those that were given."""
    risks: shown.SectionRisks
    """Of that section."""
    maintenance: shown.Maintenance | None
    """Null for armour whose damage does not add up."""
    damage_by_year: list[shown.ArmourDamage]
    """Empty for such armour."""
    without_sea_level_rise: shown.Probabilities | None
    """The same section in the same storms, with the sea level of today. Null if the site has no rise."""
    design_storm: shown.SiteDesignStorm
    """That of the deterministic design."""
    designs: list[shown.ArmourAlternative]
    """The armour by each method. PIANC's is there for rock by Van der Meer only."""
    cost: shown.LifeCost | None
    """Of `section`; null without costs."""
    cheapest: shown.CheapestSection | None
    """The section with the least total cost; null without costs."""
    lives: int
    """The number of lives behind the probabilities."""
    seed: int
    """As used."""


class MoundPlan(LifePlan):
    designs: Designs
    cost_rounds: int
    """That the search for the cheapest section may still take, with this one. At 0 the designs are judged."""


class BreakwaterStudy(LifeRounds[BreakwaterStudyRequest, MoundPlan, BreakwaterStudyResult]):
    """From wave files, water levels and a site to the section of a rubble mound: the lifetime risk of each
    part and of any, the repairs, the effect of sea-level rise, and the cheapest section.
    """

    path = "/breakwater/studies"
    request_type = BreakwaterStudyRequest
    plan_type = MoundPlan
    result_type = BreakwaterStudyResult

    def check(self, request: BreakwaterStudyRequest) -> None:
        """Reading the files has refused all that can be refused without a simulation."""

    def plan(self, request: BreakwaterStudyRequest) -> MoundPlan:
        study = request.study()
        return _next_round(
            request, study.sized(request.options.seed), cheapest.MOST_ROUNDS if study.costs else 0
        )

    def life_model(self, request: BreakwaterStudyRequest, plan: MoundPlan) -> LifeModel:
        study = request.study()
        return (study.cost_round(plan.designs) if plan.cost_rounds else study.judged(plan.designs)).model

    def running_estimate(self, plan: MoundPlan) -> tuple[str, int] | None:
        return None if plan.cost_rounds else ("risks.any.probability", (plan.goal.columns or (0,))[0])

    def conclude(
        self, request: BreakwaterStudyRequest, plan: MoundPlan, outcome: Outcome
    ) -> BreakwaterStudyResult | MoundPlan:
        if not plan.cost_rounds:
            return _result(request, plan, outcome)
        best = request.study().cost_round(plan.designs).cheapest(outcome)
        return _next_round(
            request, replace(plan.designs, cheapest=best), 0 if best.settled else plan.cost_rounds - 1
        )


BREAKWATER_STUDY = BreakwaterStudy()
BREAKWATER_UPLOAD = Upload(
    "BreakwaterStudyUpload",
    "A wave record, optional water levels and a site. GET /v1/records/example gives a file for the example "
    "site.",
    {"site": EXAMPLE},
    {"files": WAVE_FILES, "level_files": LEVEL_FILES},
)


def _next_round(request: BreakwaterStudyRequest, designs: Designs, cost_rounds: int) -> MoundPlan:
    study, options = request.study(), request.options
    if cost_rounds:
        # On other storms than the last round, whose costs so carry no luck of the search.
        search, start = study.cost_round(designs), SEARCH_SHARE - ROUND_SHARE * cost_rounds
        fields = round_fields(search.model, search.goal, options.seed + 1, cheapest.WORK)
        return MoundPlan(
            **fields, span=(start, start + ROUND_SHARE), designs=designs, cost_rounds=cost_rounds
        )
    judged = study.judged(designs)
    negligible = NEGLIGIBLE * min(study.lives.mound.targets.values())
    goal = Goal(options.target_cov, (judged.column("section", "any"),), negligible)
    fields = round_fields(judged.model, goal, options.seed)
    return MoundPlan(**fields, span=(SEARCH_SHARE, 1), designs=designs, cost_rounds=0)


def _result(request: BreakwaterStudyRequest, plan: MoundPlan, outcome: Outcome) -> BreakwaterStudyResult:
    study, designs = request.study(), plan.designs
    judged, sizes, storm = study.judged(designs), designs.sizes, study.storm
    risks, range_cautions = _risks(study, plan, judged, outcome)
    growth = study.damage_by_year(sizes, plan.seed)
    at_toe = {name: value for name, value in vars(storm.toe).items() if name in WavesAtToe.model_fields}
    return BreakwaterStudyResult(
        **{name: getattr(request, name) for name in BreakwaterSource.model_fields},
        kind="breakwater_study",
        warnings=[
            *study.cautions(designs, judged, outcome),
            *range_cautions,
            *precision_cautions(outcome, plan.goal, judged.column("section", "any"), "Any failure"),
            *request.warnings,
        ],
        section=shown.CrossSection.of(study.lives, sizes),
        risks=risks,
        maintenance=_maintenance(study, judged, outcome),
        damage_by_year=[
            shown.ArmourDamage(year=year, lower=lower, median=median, upper=upper)
            for year, lower, median, upper in (zip(growth[0], *growth[1], strict=True) if growth else ())
        ],
        without_sea_level_rise=_probabilities(judged, outcome, "steady_sea")
        if judged.has("steady_sea")
        else None,
        design_storm=shown.SiteDesignStorm(
            return_period_years=storm.return_period_years,
            offshore_height=storm.height,
            offshore_angle=storm.angle,
            water_level=storm.level,
            duration_hours=storm.toe.known("duration_hours"),
            toe=WavesAtToe.model_construct(**at_toe),
        ),
        designs=_alternatives(study, sizes, judged, outcome),
        cost=_cost(study, sizes, judged, outcome, "section_costs") if study.costs else None,
        cheapest=designs.cheapest
        and shown.CheapestSection(
            section=shown.CrossSection.of(study.lives, designs.cheapest.sizes),
            cost=_cost(study, designs.cheapest.sizes, judged, outcome, "cheapest_costs"),
            probabilities=_probabilities(judged, outcome, "cheapest"),
            curve=designs.cheapest.curve,
        ),
        lives=outcome.lives,
        seed=plan.seed,
    )


def _risks(
    study: MoundStudy, plan: MoundPlan, judged: Judged, outcome: Outcome
) -> tuple[shown.SectionRisks, list[Caution]]:
    deciding = {part: study.deciding(plan.designs.sizes, part, outcome, plan.seed) for part in PARTS}

    def of(part: Part) -> shown.PartRisk:
        column, needed = judged.column("section", part), plan.designs.needed.get(part)
        return shown.PartRisk(
            **dict(failure_of(outcome, column)),
            target=study.lives.mound.targets[part],
            needed=needed and Expected(**asdict(needed)),
            failures=Expected.of(outcome.failures(column)),
            deciding_storm=shown.DecidingStorm(**vars(deciding[part])),
        )

    risks = shown.SectionRisks(
        **{str(part): of(part) for part in PARTS},
        any=failure_of(outcome, judged.column("section", "any")),
        armour_single_storm=failure_of(outcome, judged.column("section_single_storm")),
    )
    # The storms behind a negligible risk decide nothing.
    notable = [part for part in PARTS if getattr(risks, part).upper > plan.goal.negligible]
    cautions = [caution for part in notable for caution in deciding[part].cautions(part)]
    return risks, cautions + [caution for part in PARTS for caution in deciding[part].height_cautions(part)]


def _probabilities(judged: Judged, outcome: Outcome, group: str) -> shown.Probabilities:
    names = shown.Probabilities.model_fields
    return shown.Probabilities(
        **{n: Expected.of(outcome.probability(judged.column(group, n))) for n in names}
    )


def _maintenance(study: MoundStudy, judged: Judged, outcome: Outcome) -> shown.Maintenance | None:
    if not (level := study.lives.mound.repair_damage):
        return None
    column = judged.column("repaired")
    repairs, probability = Expected.of(outcome.repairs(column)), Expected.of(outcome.probability(column))
    return shown.Maintenance(repair_damage=level, repairs=repairs, probability=probability)


def _alternatives(
    study: MoundStudy, sizes: Sizes, judged: Judged, outcome: Outcome
) -> list[shown.ArmourAlternative]:
    def row(method: Any, group: str, mass: float, **factors: float | None) -> shown.ArmourAlternative:
        mound = study.lives.mound
        size = armour_size(mound.formulas[0], mass, mound.values["armour_density"])
        summed, single = (
            Expected.of(outcome.probability(judged.column(g))) for g in (group, f"{group}_single_storm")
        )
        return shown.ArmourAlternative(
            **dict(size), method=method, probability=summed, single_storm=single, **factors
        )

    others = {"deterministic": study.deterministic(sizes.crest_level), "pianc": study.pianc}
    return [
        *(
            row(name, name, each.mass, load_factor=each.load_factor, strength_factor=each.strength_factor)
            for name, each in others.items()
            if each
        ),
        row("life_cycle", "section", sizes.armour_mass),
    ]


def _cost(study: MoundStudy, sizes: Sizes, judged: Judged, outcome: Outcome, group: str) -> shown.LifeCost:
    assert study.costs
    construction, upkeep = (
        study.costs.construction(study.lives, sizes),
        outcome.cost(judged.column(group, "any")),
    )
    return shown.LifeCost(
        construction=construction, upkeep=Expected.of(upkeep), total=construction + upkeep.value
    )
