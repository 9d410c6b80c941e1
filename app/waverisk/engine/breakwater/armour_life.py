"""One armour layer through the storms of its life, by a single storm and by damage that adds up.

A storm does the damage Si to a new slope. To add it to earlier damage, find how many of its waves would have
done that damage, and add its own (Van der Meer 1988). Where S^k grows in proportion to the number of waves,
this gives S^k = Σ Si^k in any order of the storms: k is 2 for rock and tetrapods, and 4/3 for cubes.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from waverisk.engine.arrays import Floats, Numbers, floats, power, random_stream
from waverisk.engine.breakwater.armour import HEAVIEST, LIGHTEST, ArmourFormula
from waverisk.engine.breakwater.mass_runs import event_target
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.reliability.expressions.formulas import Formulas
from waverisk.engine.reliability.life_cycle.climates import StormClimates
from waverisk.engine.reliability.life_cycle.inspection import DecidingStorms
from waverisk.engine.reliability.life_cycle.limit_states import storm_costs
from waverisk.engine.reliability.life_cycle.model import LifeModel, Lives, Mode
from waverisk.engine.reliability.life_cycle.outcome import Outcome
from waverisk.engine.reliability.life_cycle.pilot_run import PILOT_STREAM
from waverisk.engine.reliability.life_cycle.sampler import LifeSampler
from waverisk.engine.reliability.life_cycle.sizing import Size, bracket_sizes, sizes_from
from waverisk.engine.reliability.model.stochastic_model import CompiledModel, Values

MASSES = (LIGHTEST, HEAVIEST)
# Storms that do no damage still get this share of their load, so that the pilot run can tell them apart.
TRACE = 1e-14
MILDEST_SCORE, NOTABLE_SHARE = -2.0, 0.05
SEARCH_WORK = 3e9  # nanoseconds


@dataclass(frozen=True)
class ArmourLife:
    """`model` is the armour's reliability model for a mass of 1 kg, with its once-a-life variables first.

    With `climates`, they take the place of its constant `storm_height`, by the last score of a life and the
    last of a storm. `floor` and `repair_at` are levels of damage, as the model's `damage` is.
    """

    model: CompiledModel
    formula: ArmourFormula
    per_event: Sequence[str]
    climates: StormClimates | None
    years: float
    floor: float = 0.0
    repair_at: float | None = None
    discount_rate: float = 0.0

    def __post_init__(self) -> None:
        for name, level in (("damage_floor", self.floor), ("repair_at", self.repair_at)):
            if level and not self.accumulates:
                message = f"No damage adds up by {self.formula.title} here. Leave out {name}."
                raise InputError(message, pointer=f"/{name}")
            if level and level > self.limit:
                message = f"{name} is a level of damage, and cannot be above the allowed {self.limit:g}."
                raise InputError(message, pointer=f"/{name}")

    @property
    def limit(self) -> float:
        """The damage at failure."""
        return self.model.constants.get("damage", 0)

    @property
    def exponent(self) -> float:
        return float(self.formula.damage_exponent or 1)

    @property
    def accumulates(self) -> bool:
        return bool(self.formula.storm_damage and self.limit)

    def life_model(self, accumulated: Sequence[float], single: Sequence[float]) -> LifeModel:
        """A mode of summed damage for each of the first masses, then one of a single storm for the others."""
        model, climates = self.model, self.climates
        trigger = (self.repair_at / self.limit) ** self.exponent if self.repair_at else None

        def effects(life: Lives, scores: Floats, years: Floats) -> Iterator[Numbers]:
            values = self._values(life, scores)
            load, resistance, number = model.formulas.evaluate(values, self._slots)
            # A tail of the scatter that leaves no strength fails in any storm.
            ratio = np.maximum(load, 1e-9) / np.maximum(resistance, 0)
            for mass in accumulated:
                yield self._summand(ratio * mass ** (-1 / 3), values | {"stability_number": number})
            for mass in single:
                yield ratio * mass ** (-1 / 3)

        uncertain = climates is not None and len(climates.edges) > 0
        return LifeModel(
            self.years,
            climates.events_per_year if climates else model.events_per_year,
            self._lasting + uncertain,
            model.size - self._lasting + bool(climates),
            lambda scores: (
                {"scores": scores}
                | (climates.lives(scores[-1]) if climates and uncertain else {"climate": 0})
            ),
            effects,
            (*[Mode(self.accumulates, repair_at=trigger)] * len(accumulated), *[Mode()] * len(single)),
            storm_cost=sum(storm_costs(model, [*self.per_event, "storm_height"]))
            + 15 * (1 + len(accumulated)),
            discount_rate=self.discount_rate,
            rates=StormClimates.rates_of if uncertain else None,
        )

    def check(self, probability: float | None) -> None:
        """Refuse a life of too many storms, and a target that nearly every storm would have to fail."""
        model = self.life_model([1], [1])
        if probability:
            event_target(probability, self.years, model.events_per_year)

    def bracket(self, probability: float, seed: int) -> list[list[float]]:
        """Three masses close around that for the probability: by summed damage, and by a single storm."""
        model = self.life_model([], [1])
        peaks = LifeSampler.plain(model).sample(model, random_stream(seed, PILOT_STREAM, 4), 8).histories.peak
        guess = float(np.quantile(np.minimum(peaks, 1e4), 1 - max(probability, 0.02))) ** 3
        guess = min(max(guess, 2 * LIGHTEST), HEAVIEST / 20)
        window = guess / 1.5, guess * (3 if probability > 0.02 else 12)
        return bracket_sizes(
            lambda masses: self.life_model(*masses),
            [MASSES] * 2,
            [probability] * 2,
            seed,
            SEARCH_WORK,
            [window] * 2,
        )

    def typical(self, storms: DecidingStorms, mass: float) -> dict[str, float]:
        """The median of each variable and definition in these storms."""
        values, slots = (
            self._values(storms.life, storms.storm_scores) | {"mass": mass},
            self.model.formulas.slots,
        )
        return storms.medians(
            dict(zip(slots, self.model.formulas.evaluate(values, [*slots.values()]), strict=True))
        )

    @np.errstate(all="ignore")
    def cautions(self, storms: DecidingStorms, mass: float) -> list[Caution]:
        """About what the sum of damage leaves out, in the lives that fail by it."""
        if not self.accumulates:
            message = (
                f"No damage adds up by {self.formula.title} here, so `accumulated` is the risk by a single "
                "storm too. That is usual for single-layer units. For rock, use Van der Meer's formulas."
            )
            return [Caution("no_damage_law", message)]
        model = self.life_model([mass], [])
        if model.events_per_year is None:
            message = (
                "The load holds only the worst storm of each year. The others add damage too, so the "
                "accumulated risk errs low. Describe every storm, with events_per_year or a sample of peaks."
            )
            return [Caution("mild_storms_left_out", message)]
        if not (self.climates and storms.failing):
            return []
        mildest = np.zeros_like(storms.storm_scores)
        mildest[-1] = MILDEST_SCORE
        effect = next(iter(model.effects(storms.life, mildest, storms.years)))
        if (share := float(np.median(effect)) * model.storms) < NOTABLE_SHARE:
            return []
        message = (
            f"Even the mildest storms of this climate do damage: if all were that mild, they would use up "
            f"{min(share, 1):.0%} of the life of a slope that fails. Milder ones are not in the climate, so "
            "the accumulated risk errs low. Lower the threshold, or state a damage_floor."
        )
        return [Caution("mild_storms_left_out", message)]

    @cached_property
    def _lasting(self) -> int:
        return sum(name not in self.per_event for name in self.model.random)

    @cached_property
    def _slots(self) -> list[int]:
        return [self.model.slot(name) for name in ("load", "resistance", "stability_number")]

    @cached_property
    def _damage(self) -> tuple[Formulas, int]:
        formulas = Formulas([*self.model.variables, "load", "resistance", "stability_number"])
        return formulas, formulas.add(self.formula.storm_damage or "0")

    def _values(self, life: Lives, scores: Floats) -> Values:
        own = [*life["scores"][: self._lasting], *scores[: self.model.size - self._lasting]]
        values = self.model.broadcast_values(own)
        return values | {"storm_height": self.climates.heights(life, scores[-1])} if self.climates else values

    def _summand(self, ratio: Floats, values: Values) -> Floats:
        """(Si/S)^k, from the load over the resistance at the allowed damage S."""
        if not self.accumulates:
            return ratio
        formulas, slot = self._damage
        (damage,) = formulas.evaluate(values | {"load": ratio, "resistance": 1.0}, [slot])
        summand = power(damage / self.limit, self.exponent)
        return floats((summand * (damage >= self.floor) if self.floor else summand) + TRACE * ratio)


def checked_masses(outcome: Outcome, candidates: list[list[float]], probability: float) -> list[Size]:
    """By summed damage and by a single storm, from the outcome of the masses that `bracket` gave."""
    sizes = sizes_from(outcome, candidates, [MASSES] * 2, [probability] * 2)
    if any(size.bound for size in sizes):
        raise InputError(
            f"No mass from {LIGHTEST:g} to {HEAVIEST:g} kg has this probability. Check the load's units and "
            "tail, and that the structure's scatter does not leave it without strength so often.",
            code="target_not_attainable",
            pointer="/probability",
        )
    return sizes
