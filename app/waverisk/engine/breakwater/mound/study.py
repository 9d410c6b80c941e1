"""A whole study of a mound: its section, the other designs beside it, and one simulation that judges all."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from waverisk.engine.arrays import Floats, floats
from waverisk.engine.breakwater import single_layer
from waverisk.engine.breakwater.mound import conventional
from waverisk.engine.breakwater.mound.cheapest import Cheapest, CostRound, Costs
from waverisk.engine.breakwater.mound.conventional import ConventionalDesign, DesignStorm
from waverisk.engine.breakwater.mound.deciding import Deciding, describe_deciding
from waverisk.engine.breakwater.mound.demands import Needed
from waverisk.engine.breakwater.mound.failure_modes import Check, MoundLives, mode_of
from waverisk.engine.breakwater.mound.mound import PART_NAMES, PARTS, ROCK_LAYERS, Part, Sizes, resized
from waverisk.engine.breakwater.mound.sizing import size_mound
from waverisk.engine.coastal.validity import labelled
from waverisk.engine.errors import Caution
from waverisk.engine.extremes.predictive.averaged import AveragedModel
from waverisk.engine.extremes.predictive.averaged_cautions import averaged_cautions
from waverisk.engine.reliability.life_cycle.inspection import damage_growth, deciding_storms
from waverisk.engine.reliability.life_cycle.model import LifeModel, Mode
from waverisk.engine.reliability.life_cycle.outcome import Outcome

DAMAGE_QUANTILES = (0.1, 0.5, 0.9)
GROWTH_RUNS = 5  # one run has as few as 200 lives
NEARLY_AS_HIGH = 0.8  # the mildest storm at the toe, over the design storm


@dataclass(frozen=True)
class Designs:
    """What the searches found. The last simulation judges it afresh, on other storms."""

    sizes: Sizes
    needed: dict[Part, Needed]
    cheapest: Cheapest | None


@dataclass(frozen=True)
class Judged:
    """A model of the life, with the column of each group of checks and part, or of `any` of the group."""

    model: LifeModel
    columns: dict[tuple[str, str], int]

    def column(self, group: str, part: str = "armour") -> int:
        return self.columns[group, part]

    def has(self, group: str) -> bool:
        return (group, "armour") in self.columns


@dataclass(frozen=True)
class MoundStudy:
    lives: MoundLives
    climate: AveragedModel
    costs: Costs | None

    @cached_property
    def storm(self) -> DesignStorm:
        return conventional.design_storm(self.lives, self.climate)

    @cached_property
    def pianc(self) -> ConventionalDesign | None:
        return conventional.pianc_design(self.lives, self.climate)

    def deterministic(self, crest_level: float) -> ConventionalDesign:
        return conventional.deterministic_design(self.lives, self.storm, crest_level)

    def least_armour(self, crest_level: float) -> float:
        """Single-layer units are never lighter than their maker asks, whose factors no simulation holds."""
        return self.deterministic(crest_level).mass if self.lives.mound.formula in single_layer.UNITS else 0

    def sized(self, seed: int) -> Designs:
        return Designs(*size_mound(self.lives, seed, self.least_armour), None)

    def cost_round(self, designs: Designs) -> CostRound:
        """Around the cheapest section so far."""
        assert self.costs
        return CostRound(self.lives, self.costs, (designs.cheapest or designs).sizes, self.least_armour)

    def judged(self, designs: Designs) -> Judged:
        mound, coast, sizes = self.lives.mound, self.lives.site.coast, designs.sizes
        unguided = mode_of(mound, "armour", guides=False)
        groups = {"section": [Check(part, sizes, mode_of(mound, part)) for part in PARTS]}
        groups["section_single_storm"] = [Check("armour", sizes, Mode(guides=False))]
        if mound.repair_damage:
            groups["repaired"] = [
                Check("armour", sizes, mode_of(mound, "armour", repaired=True, guides=False))
            ]
        if coast.rise or coast.rise_std:
            groups["steady_sea"] = [
                Check(p, sizes, mode_of(mound, p, guides=False), rising=False) for p in PARTS
            ]
        for name, design in (("deterministic", self.deterministic(sizes.crest_level)), ("pianc", self.pianc)):
            if design:
                groups[name] = [Check("armour", resized(sizes, "armour", design.mass), unguided)]
                groups[f"{name}_single_storm"] = [replace(groups[name][0], mode=Mode(guides=False))]
        if self.costs and designs.cheapest:
            for name, each in (("section_costs", sizes), ("cheapest_costs", designs.cheapest.sizes)):
                groups[name] = [Check(p, each, self.costs.mode(mound, p, guides=False)) for p in PARTS]
            groups["cheapest"] = [
                Check(p, designs.cheapest.sizes, mode_of(mound, p, guides=False)) for p in PARTS
            ]
        checks = [check for group in groups.values() for check in group]
        keys = [(name, str(check.part)) for name, group in groups.items() for check in group]
        whole = [name for name, group in groups.items() if len(group) == len(PARTS)]
        systems = [[keys.index((name, part)) for part in PARTS] for name in whole]
        model = self.lives.model(checks, systems, self.costs.discount_rate if self.costs else 0)
        return Judged(model, {key: i for i, key in enumerate([*keys, *((name, "any") for name in whole)])})

    def deciding(self, sizes: Sizes, part: Part, outcome: Outcome, seed: int) -> Deciding:
        alone = self.lives.model([Check(part, sizes, mode_of(self.lives.mound, part))])
        return describe_deciding(self.lives, part, sizes, deciding_storms(alone, outcome.sampler, 0, seed))

    def damage_by_year(self, sizes: Sizes, seed: int) -> tuple[Floats, Floats] | None:
        """The years, and DAMAGE_QUANTILES of the unrepaired armour's damage, which end at its limit."""
        mound = self.lives.mound
        if not (exponent := mound.formulas[0].damage_exponent):
            return None
        alone = self.lives.model([Check("armour", sizes, mode_of(mound, "armour"))])
        runs = [damage_growth(alone, 0, DAMAGE_QUANTILES, seed + run) for run in range(GROWTH_RUNS)]
        years, effects = runs[0][0], np.median([effects for _, effects in runs], axis=0)
        return years, floats(mound.values["damage"] * effects ** (1 / exponent))

    def cautions(self, designs: Designs, judged: Judged, outcome: Outcome) -> Iterator[Caution]:
        mound, storm, sizes = self.lives.mound, self.storm, designs.sizes
        yield from averaged_cautions(self.climate, [storm.height], [storm.return_period_years])
        yield from self._foreshore_cautions()
        others = self.deterministic(sizes.crest_level).cautions
        yield from labelled("Deterministic", (each for each in others if each.code != "outside_validity"))
        yield from labelled("PIANC", self.pianc.cautions if self.pianc else [])
        for part in PARTS:
            if (found := outcome.probability(judged.column("section", part))).lower > mound.targets[part]:
                remedy = "Leave its size out of the site to have it found." if part in mound.given else ""
                message = (
                    f"{PART_NAMES[part]}: the probability of failure is {found.value:.3g}, above the target "
                    f"of {mound.targets[part]:g}. "
                    f"{remedy or 'The search erred by chance: take the next size up.'}"
                )
                yield Caution("target_not_met", message)
        if (thickness := mound.berm(sizes.toe_mass)[0]) < ROCK_LAYERS * mound.rock_diameter(sizes.toe_mass):
            message = f"Toe: a thickness of {thickness:g} m does not hold two layers of its rock. Raise it."
            yield Caution("section_does_not_fit", message)
        if thickness >= mound.low_water_depth:
            message = f"Toe: a berm {thickness:.2g} m high stands dry at low water. Set it in a trench."
            yield Caution("section_does_not_fit", message)
        if designs.cheapest:
            yield from self._cheapest_cautions(designs.cheapest, judged, outcome)

    def _foreshore_cautions(self) -> Iterator[Caution]:
        site, storm = self.lives.site, self.storm
        if np.ptp(site.coast.depths) or np.ptp(site.coast.distances) > 1:
            yield from labelled("Foreshore", storm.cautions)
        elif storm.toe.known("relative_depth") < single_layer.BREAKING_BELOW:
            message = (
                f"The design storm of {storm.height:.3g} m meets only {storm.toe.depth:.3g} m of water, and "
                "without a profile hardly any of it breaks before the toe. Give the profile."
            )
            yield Caution("depth_limited", message)
        mildest = site.typical(site.recorded.peaks[0])
        at_toe = site.toe_height(
            mildest.height, 0, mildest.angle, mildest.high_water + max(site.coast.rise, 0)
        )
        if at_toe > NEARLY_AS_HIGH * storm.toe.significant_height:
            message = (
                f"The depth limits the waves so much that the mildest storm, of {float(mildest.height):.2g} "
                f"m offshore, has {float(at_toe):.2g} m at the toe against "
                f"{storm.toe.significant_height:.2g} m in the design storm. Milder seas count only as longer "
                "storms, and not on their own. Check the toe and the crest for such a sea at the lowest and "
                "the highest water level."
            )
            yield Caution("mild_seas_left_out", message)

    def _cheapest_cautions(self, cheapest: Cheapest, judged: Judged, outcome: Outcome) -> Iterator[Caution]:
        targets = self.lives.mound.targets
        missed = [p for p in PARTS if outcome.probability(judged.column("cheapest", p)).lower > targets[p]]
        if missed:
            message = (
                f"The cheapest section fails more often than the target allows: "
                f"{', '.join(PART_NAMES[part].lower() for part in missed)}. Take it only if the costs that "
                "you gave hold all the harm of a failure."
            )
            yield Caution("cheapest_misses_target", message)
        if not cheapest.settled:
            message = (
                "The cost was still falling when the search ended, far from the section that meets the "
                "target. Check the costs, or start from another probability."
            )
            yield Caution("cheapest_not_settled", message)
