"""The four ways in which a mound fails, as one model of its life in which all meet the same storms.

Damage to the armour and the rear slope adds up. The toe and the crest are judged storm by storm: their
formulae have no duration. The toe meets each storm at high and at low water, and all else at high water.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from waverisk.engine.arrays import Flags, Floats, Numbers, floats, power
from waverisk.engine.breakwater import eurotop, toe, van_der_meer, van_gent_pozueta
from waverisk.engine.breakwater.armour import ArmourFormula
from waverisk.engine.breakwater.armour_model import resistance_definitions, resistance_scatter
from waverisk.engine.breakwater.mound.mound import SIZE_FIELDS, Mound, Part, Sizes
from waverisk.engine.breakwater.mound.site_storms import (
    LIFE_SCORES,
    STORM_SCORES,
    OffshoreStorms,
    SiteStorms,
    ToeStorms,
)
from waverisk.engine.coastal.formulas import evaluate_arrays
from waverisk.engine.reliability.life_cycle.model import LifeModel, Lives, Mode

REAR_ROUGHNESS = 0.55  # of rock, as the formula for the rear slope was fitted
CREST_SCALE = 10.0  # m; it turns a lack of crest height into an effect of about 1
# Nanoseconds for one storm: offshore, at the toe for each course of the sea level, and in each check.
OFFSHORE_COST, TOE_COST, CHECK_COST = 250, 550, 25


@dataclass(frozen=True)
class Check:
    """One part of one design."""

    part: Part
    sizes: Sizes
    mode: Mode = field(default_factory=Mode)
    rising: bool = True  # whether the sea rises

    @property
    def key(self) -> tuple[object, ...]:
        """Checks with one key have the same effects."""
        crest = (self.sizes.crest_level, self.sizes.crest_width) if self.part == "rear_slope" else ()
        return self.part, self.rising, getattr(self.sizes, SIZE_FIELDS[self.part]), *crest


def mode_of(mound: Mound, part: Part, *, repaired: bool = False, guides: bool = True) -> Mode:
    formula = mound.formulas[0]
    if part != "armour" or not formula.damage_exponent:
        return Mode(accumulates=part == "rear_slope", guides=guides)
    trigger = mound.repair_damage if repaired else None
    repair_at = trigger and (trigger / mound.values["damage"]) ** formula.damage_exponent
    return Mode(accumulates=True, repair_at=repair_at, guides=guides)


@dataclass(frozen=True)
class Loads:
    """What storms do to the parts of a mound. An effect of 1 is failure."""

    mound: Mound
    site: SiteStorms
    life: Lives
    offshore: OffshoreStorms
    rise: Numbers

    @cached_property
    def high(self) -> ToeStorms:
        return self._at(self.offshore.high_water)

    @cached_property
    def low(self) -> ToeStorms:
        return self._at(self.offshore.low_water)

    def _at(self, level: Floats) -> ToeStorms:
        return ToeStorms(self.site, self.offshore, level + self.rise, self.life["foreshore_factor"])

    def effect(self, part: Part, sizes: Sizes) -> Floats:
        if part == "armour":
            return self._armour_effect(sizes.armour_mass)
        if part == "toe":
            return floats(
                np.maximum(*(self.toe_effect(sea, sizes.toe_mass) for sea in (self.high, self.low)))
            )
        if part == "rear_slope":
            return self._rear_effect(sizes)
        return 1 + (self._needed_crest - sizes.crest_level) / CREST_SCALE

    def armour_values(self, formula: ArmourFormula) -> dict[str, Numbers]:
        """The inputs of a formula, for units of 1 kg."""
        prefix = f"{formula.title}/"
        values = {key.removeprefix(prefix): each for key, each in self.life.items() if key.startswith(prefix)}
        values["mass"] = 1.0
        if formula.period:
            values |= {"steepness": self.high.steepness(formula.period), "waves": self.high.waves}
        return values

    @cached_property
    def _armour(self) -> list[tuple[Floats, Floats]]:
        """Of each formula: the load over the resistance of units of 1 kg, and the stability number."""
        found = []
        for formula in self.mound.formulas:
            definitions, values = resistance_definitions(formula), self.armour_values(formula)
            resistance, number = evaluate_arrays(definitions, values, "resistance", "stability_number")
            found.append((getattr(self.high, formula.load) / np.maximum(resistance, 1e-30), number))
        return found

    @cached_property
    def by_last_formula(self) -> Flags:
        """Where the shallow-water formula decides: below 2 Hs, and up to 3 Hs where it is the more severe."""
        depth = self.high.depth / self.high.significant_height
        more_severe = (depth <= van_der_meer.DEEP_ABOVE) & (self._armour[-1][0] >= self._armour[0][0])
        return np.asarray((depth < van_der_meer.SHALLOW_BELOW) | more_severe)

    @cached_property
    def _overload(self) -> Floats:
        return np.where(self.by_last_formula, self._armour[-1][0], self._armour[0][0])

    def _armour_effect(self, mass: float) -> Floats:
        """(S/S_allowed) to the power that adds up over storms; without a damage law, load over strength."""
        mound, formula = self.mound, self.mound.formulas[0]
        if not (formula.storm_damage and formula.damage_exponent):
            return floats(self._overload / mass ** (1 / 3))
        values: dict[str, Numbers] = {"load": self._overload, "resistance": mass ** (1 / 3)}
        values |= {"damage": mound.values["damage"], "stability_number": self._armour[0][1]}
        if not formula.rock:
            values |= {"steepness": self.high.steepness("mean_period"), "waves": self.high.waves}
        (damage,) = evaluate_arrays({"storm_damage": formula.storm_damage}, values, "storm_damage")
        if mound.damage_floor:
            damage = np.where(damage < mound.damage_floor, 0, damage)
        return floats(power(damage / mound.values["damage"], float(formula.damage_exponent)))

    def toe_effect(self, sea: ToeStorms, mass: float) -> Floats:
        """The diameter that the storm needs, over that of the rock."""
        mound, (thickness, width) = self.mound, self.mound.berm(mass)
        height, over = sea.significant_height, np.maximum(sea.depth - thickness, 0.01 * sea.depth)
        if mound.toe_formula == "van_der_meer":
            number = toe.van_der_meer_number(over, sea.depth)
        else:
            number = toe.van_gent_van_der_werf_number(height, sea.spectral_period, over, thickness, width)
        allowed = mound.toe_damage ** (1 / toe.DAMAGE_POWERS[mound.toe_formula]) * self.life["toe_factor"]
        return floats(height / (number * (allowed * mound.rock_relative_density * mound.rock_diameter(mass))))

    @cached_property
    def surf_similarity(self) -> Floats:
        return floats(1 / (self.mound.cot_slope * np.sqrt(self.high.steepness())))

    def rear_slope(self, sizes: Sizes) -> van_gent_pozueta.RearSlope:
        return van_gent_pozueta.RearSlope(
            roughness=max(REAR_ROUGHNESS, self.mound.roughness),
            crest_roughness=REAR_ROUGHNESS,
            crest_width=sizes.crest_width,
            cot_rear_slope=self.mound.cot_rear_slope,
        )

    @cached_property
    def _rear_diameters(self) -> dict[tuple[float, float], Floats]:
        return {}

    def _rear_effect(self, sizes: Sizes) -> Floats:
        """(S/S_allowed)² of each storm on a new slope. S grows with √N, so these squares add up."""
        mound, crest = self.mound, (sizes.crest_level, sizes.crest_width)
        if crest not in self._rear_diameters:
            sea, rear = self.high, self.rear_slope(sizes)
            height, freeboard = sea.significant_height, sizes.crest_level - sea.level
            run_up = van_gent_pozueta.run_up_1_percent(height, self.surf_similarity, rear.roughness)
            self._rear_diameters[crest] = rear.unit_diameter(
                height,
                sea.spectral_period,
                sea.waves,
                rear.velocity(height, run_up, freeboard),
                np.maximum(freeboard, 0),
                mound.rock_relative_density,
            )
        ratio = self._rear_diameters[crest] / (
            mound.rock_diameter(sizes.rear_mass) * self.life["rear_factor"]
        )
        return floats((power(ratio**2, van_gent_pozueta.DAMAGE_POWER / 2) / mound.rear_damage) ** 2)

    @cached_property
    def _needed_crest(self) -> Floats:
        sea, roughness = self.high, self.mound.roughness
        influence = eurotop.long_wave_roughness(roughness, self.surf_similarity)
        influence = influence * eurotop.obliquity_factor(sea.angle, roughness)
        coefficients = eurotop.OvertoppingCoefficients(self.life["overtopping_a"], self.life["overtopping_b"])
        overtopping = eurotop.Overtopping(sea.significant_height, coefficients, influence)
        return sea.level + overtopping.freeboard(self.mound.discharge)


@dataclass(frozen=True)
class MoundLives:
    """A mound at its site."""

    mound: Mound
    site: SiteStorms

    @cached_property
    def _scatter(self) -> dict[str, tuple[str, float, float]]:
        """Each once-a-life variable with the name of its score, its mean and its coefficient of variation.

        The coefficients of the deep-water and shallow-water formulae share their scores.
        """
        mound, means, covs = self.mound, eurotop.COEFFICIENTS["mean"], eurotop.COEFFICIENT_COVS
        own = {
            "toe_factor": (1.0, mound.toe_cov),
            "rear_factor": (1.0, mound.rear_cov),
            "overtopping_a": (float(means.a), float(covs.a)),
            "overtopping_b": (float(means.b), float(covs.b)),
        }
        return {name: (name, *moments) for name, moments in own.items()} | {
            f"{formula.title}/{name}": (name, *moments)
            for formula in mound.formulas
            for name, moments in resistance_scatter(formula, mound.values, mound.covs).items()
        }

    @cached_property
    def _score_names(self) -> list[str]:
        return list(dict.fromkeys(name for name, _, cov in self._scatter.values() if cov))

    def lives(self, scores: Floats) -> Lives:
        by_name = dict(zip(self._score_names, scores[LIFE_SCORES:], strict=True))
        return self.site.lives(scores[:LIFE_SCORES]) | {
            key: mean * np.maximum(1 + cov * by_name[name], 0.05) if cov else mean
            for key, (name, mean, cov) in self._scatter.items()
        }

    def loads(self, life: Lives, scores: Floats, years: Floats) -> Loads:
        return Loads(self.mound, self.site, life, self.site.offshore(life, scores), life["rise_rate"] * years)

    def model(
        self, checks: Sequence[Check], systems: Sequence[Sequence[int]] = (), discount_rate: float = 0
    ) -> LifeModel:
        def effects(life: Lives, scores: Floats, years: Floats) -> Iterator[Floats]:
            rising = self.loads(life, scores, years)
            steady = Loads(self.mound, self.site, life, rising.offshore, 0.0)
            known: dict[object, Floats] = {}
            for check in checks:
                if check.key not in known:
                    known[check.key] = (rising if check.rising else steady).effect(check.part, check.sizes)
                yield known[check.key]

        courses = len({check.rising for check in checks})
        return LifeModel(
            years=self.site.coast.years,
            events_per_year=self.site.climates.events_per_year,
            life_size=LIFE_SCORES + len(self._score_names),
            storm_size=STORM_SCORES,
            lives=self.lives,
            effects=effects,
            modes=tuple(check.mode for check in checks),
            systems=tuple(map(tuple, systems)),
            storm_cost=OFFSHORE_COST + TOE_COST * courses + CHECK_COST * len(checks),
            discount_rate=discount_rate,
            rates=self.site.climates.rates_of,
        )
