"""The section with the least cost of construction plus expected discounted repairs, failures and downtime.

The parts fail on their own, apart from the rear slope, which depends on the crest. So a few sizes of each
part meet the same storms in one simulation, and every combination is priced from that. The search moves on
while the cheapest lies at an end of a ladder. The width of the crest stays that of the first design.
"""

import itertools
import math
from dataclasses import dataclass, replace
from functools import cached_property

from waverisk.engine.breakwater.gradings import ALL_GRADINGS
from waverisk.engine.breakwater.mound.demands import HEAVIEST, LIGHTEST
from waverisk.engine.breakwater.mound.failure_modes import Check, MoundLives, mode_of
from waverisk.engine.breakwater.mound.mound import PARTS, SIZE_FIELDS, Mound, Part, Sizes
from waverisk.engine.breakwater.mound.section import Prices, section_layers, underlayer_mass
from waverisk.engine.breakwater.mound.sizing import (
    HIGHEST_CREST,
    LOWEST_CREST,
    LeastArmour,
    buildable_mass,
    graded,
)
from waverisk.engine.reliability.life_cycle.model import LifeModel, Mode
from waverisk.engine.reliability.life_cycle.outcome import Outcome
from waverisk.engine.reliability.life_cycle.simulation import Goal

MASS_STEP, CREST_STEP = 1.35, 1.08  # factors on the mass, and on the height above high water
MOST_ROUNDS, COST_COV, WORK = 5, 0.05, 1.6e9


@dataclass(frozen=True, kw_only=True)
class Costs:
    """For a metre of breakwater, in one currency."""

    prices: Prices
    failure: float  # of the armour, the toe or the rear slope, with its rebuilding
    repair: float  # of the armour, before it fails
    overtopping: float  # of a storm that passes the limit
    discount_rate: float

    def mode(self, mound: Mound, part: Part, *, guides: bool = True) -> Mode:
        mode = mode_of(mound, part, repaired=True, guides=guides)
        repair = self.repair if mode.repair_at else 0  # a failure counts as a repair too
        failure = self.overtopping if part == "overtopping" else self.failure - repair
        return replace(mode, failure_cost=failure, repair_cost=repair)

    def construction(self, lives: MoundLives, sizes: Sizes) -> float:
        return self.prices.of(section_layers(lives.mound, sizes, -lives.site.coast.depths[-1]))


@dataclass(frozen=True)
class ArmourCost:
    """The cheapest section with armour of one mass. Costs are for a metre of breakwater."""

    mass: float
    """Of the armour, in kg."""
    construction: float
    """In the currency of the prices."""
    total: float
    """With the expected discounted repairs, failures and overtopping."""


@dataclass(frozen=True)
class Cheapest:
    sizes: Sizes
    curve: list[ArmourCost]
    settled: bool  # False if the search ended while it still moved


@dataclass(frozen=True)
class CostRound:
    """One simulation of the sections around a centre."""

    lives: MoundLives
    costs: Costs
    centre: Sizes
    least_armour: LeastArmour

    @cached_property
    def model(self) -> LifeModel:
        """Only the centre guides the sampling. The last column is its whole cost."""
        mound = self.lives.mound
        checks = [
            Check(part, sizes, self.costs.mode(mound, part, guides=sizes is self.centre))
            for part, sizes in self._distinct.values()
        ]
        system = [column for column, check in enumerate(checks) if check.mode.guides]
        return self.lives.model(checks, [system], self.costs.discount_rate)

    @property
    def goal(self) -> Goal:
        return Goal(COST_COV, (self.model.columns - 1,), 1e-3, ("cost",))

    def cheapest(self, outcome: Outcome) -> Cheapest:
        expected = {key: outcome.cost(column).value for column, key in enumerate(self._distinct)}
        priced = {}
        for sizes in self._sections:
            construction = self.costs.construction(self.lives, sizes)
            total = construction + sum(expected[Check(part, sizes).key] for part in PARTS)
            priced[sizes] = ArmourCost(sizes.armour_mass, construction, total)
        best = min(priced, key=lambda sizes: priced[sizes].total)
        settled = all(set(self._ladder(p, best, 1)) <= set(self._ladder(p, self.centre)) for p in PARTS)
        by_mass = itertools.groupby(
            sorted(priced.values(), key=lambda p: (p.mass, p.total)), lambda p: p.mass
        )
        return Cheapest(best, [next(points) for _, points in by_mass], settled)

    @cached_property
    def _sections(self) -> list[Sizes]:
        mound, ladders = self.lives.mound, [self._ladder(part, self.centre) for part in PARTS]
        least = {crest: 0 if "armour" in mound.given else self.least_armour(crest) for crest in ladders[-1]}
        sections = [
            Sizes(armour, toe, rear, crest, self.centre.crest_width)
            for armour, toe, rear, crest in itertools.product(*ladders)
            for under in [underlayer_mass(mound, armour)]
            if armour >= least[crest]
            and (toe >= under or "toe" in mound.given)
            and (rear >= under or "rear_slope" in mound.given)
        ]
        return [*sections, self.centre]

    @cached_property
    def _distinct(self) -> dict[object, tuple[Part, Sizes]]:
        return {Check(part, sizes).key: (part, sizes) for sizes in self._sections for part in PARTS}

    def _ladder(self, part: Part, at: Sizes, reach: int = 2) -> list[float]:
        """The sizes within some rungs of that of `at`. A part that is given, or a crest with no cost,
        stays."""
        mound, value = self.lives.mound, getattr(at, SIZE_FIELDS[part])
        if part in mound.given or (part == "overtopping" and not self.costs.overtopping):
            return [value]
        if part == "overtopping":
            heights = _geometric(LOWEST_CREST, HIGHEST_CREST, CREST_STEP)
            rungs = [round(self.lives.site.high_water + height, 1) for height in heights]
        elif graded(mound, part):
            rungs = [grading.lowest_mean_mass for grading in ALL_GRADINGS]
        else:
            rungs = [buildable_mass(mound, part, mass) for mass in _geometric(LIGHTEST, HEAVIEST, MASS_STEP)]
        rungs = sorted({value, *rungs})
        return rungs[max(rungs.index(value) - reach, 0) : rungs.index(value) + reach + 1]


def _geometric(first: float, last: float, step: float) -> list[float]:
    return [first * step**n for n in range(1 + int(math.log(last / first, step)))]
