"""The storms in which a part fails, and the ranges of its formula that they leave."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from waverisk.engine.arrays import Flags, Floats, Numbers
from waverisk.engine.breakwater import eurotop, toe, van_gent_pozueta
from waverisk.engine.breakwater.mound.failure_modes import Loads, MoundLives
from waverisk.engine.breakwater.mound.mound import PART_NAMES, Part, Sizes
from waverisk.engine.breakwater.mound.site_storms import ToeStorms
from waverisk.engine.coastal.validity import ValidRange
from waverisk.engine.errors import Caution
from waverisk.engine.extremes.inference.cautions import HIGHEST_SEA
from waverisk.engine.reliability.life_cycle.inspection import DecidingStorms

NOTABLE_SHARE = 0.25  # of the deciding storms


@dataclass(frozen=True)
class RangeLeft:
    """A tested range that at least a quarter of the deciding storms lie outside."""

    formula: str
    """The formula that was tested in this range."""
    variable: str
    """A quantity or a ratio, named as on the formula's own route."""
    tested: str
    """The range, in words."""
    value: float
    """The median of the storms that lie outside it, in SI units."""
    share: float
    """Of the deciding storms, that lie outside it."""


@dataclass(frozen=True)
class Deciding:
    """The medians over the worst storm of each life that fails."""

    offshore_height: float
    significant_height: float
    peak_period: float
    duration_hours: float
    angle: float
    water_level: float
    year: float
    ranges_left: list[RangeLeft]

    def height_cautions(self, part: Part) -> list[Caution]:
        if self.offshore_height <= HIGHEST_SEA:
            return []
        message = (
            f"{PART_NAMES[part]}: the storms that decide are about {self.offshore_height:.0f} m high "
            "offshore, beyond any measured sea. Its risk comes from the far tail, and errs high."
        )
        return [Caution("implausible_curve", message)]

    def cautions(self, part: Part) -> Iterator[Caution]:
        """One for each formula."""
        for formula in dict.fromkeys(each.formula for each in self.ranges_left):
            found = "; ".join(
                f"{each.variable} is {float(f'{each.value:.3g}'):g} in {100 * each.share:.0f} % of them "
                f"(tested {each.tested})"
                for each in self.ranges_left
                if each.formula == formula
            )
            message = f"{PART_NAMES[part]}: the storms that decide leave the range of {formula}: {found}."
            yield Caution("outside_validity", message)


def describe_deciding(lives: MoundLives, part: Part, sizes: Sizes, storms: DecidingStorms) -> Deciding:
    loads = lives.loads(storms.life, storms.storm_scores, storms.years)
    sea = loads.high
    if part == "toe":
        at_low = loads.toe_effect(loads.low, sizes.toe_mass) > loads.toe_effect(sea, sizes.toe_mass)
        level = np.where(at_low, loads.low.level, sea.level)
        sea = ToeStorms(sea.site, sea.offshore, level, sea.foreshore_factor)
    offshore = sea.offshore
    columns = offshore.height, sea.significant_height, offshore.peak_period, offshore.hours, sea.angle
    height, at_toe, period, hours, angle, water, year = (
        float(np.median(column)) for column in (*columns, sea.level, storms.years)
    )
    ranges_left = list(_ranges_left(loads, sea, part, sizes))
    return Deciding(height, at_toe, period, hours, angle, water, year, ranges_left)


def _ranges_left(loads: Loads, sea: ToeStorms, part: Part, sizes: Sizes) -> Iterator[RangeLeft]:
    mound, height = loads.mound, sea.significant_height
    values: dict[str, Numbers] = {
        **mound.values,
        "waves": sea.waves,
        "angle": sea.angle,
        "steepness": sea.steepness(),
        "surf_similarity": loads.surf_similarity,
        "depth / significant_height": sea.depth / height,
    }
    everywhere = np.ones(height.shape, dtype=bool)
    if part == "armour":
        buoyant = mound.values["armour_density"] / mound.values["water_density"] - 1
        values["stability_number"] = height / (buoyant * mound.armour_diameter(sizes.armour_mass))
        values["height_2_percent / significant_height"] = sea.height_2_percent / height
        both = len(mound.formulas) > 1
        uses = [~loads.by_last_formula, loads.by_last_formula] if both else [everywhere]
        for formula, used in zip(mound.formulas, uses, strict=True):
            values["steepness"] = sea.steepness(formula.period or "spectral_period")
            yield from _outside(formula.title, formula.ranges, values, used)
    elif part == "toe":
        over, diameter = sea.depth - mound.berm(sizes.toe_mass)[0], mound.rock_diameter(sizes.toe_mass)
        values |= toe.range_values(height, sea.depth, over, diameter, mound.toe_damage)
        yield from _outside(toe.TITLES[mound.toe_formula], toe.RANGES[mound.toe_formula], values, everywhere)
    elif part == "rear_slope":
        freeboard = sizes.crest_level - sea.level
        values |= loads.rear_slope(sizes).range_values(height, freeboard, freeboard)
        number = height / (mound.rock_relative_density * mound.rock_diameter(sizes.rear_mass))
        values |= {"stability_number": number, "damage": mound.rear_damage}
        yield from _outside(van_gent_pozueta.TITLE, van_gent_pozueta.RANGES, values, everywhere)
    else:
        yield from _outside(eurotop.TITLE, eurotop.RANGES, values, everywhere)


def _outside(
    formula: str, ranges: Sequence[ValidRange], values: Mapping[str, Numbers], used: Flags
) -> Iterator[RangeLeft]:
    for tested in (each for each in ranges if each.variable in values):
        found: Floats = np.broadcast_to(values[tested.variable], used.shape)[used]
        outside = [value for value in found.tolist() if value not in tested]
        if (share := len(outside) / used.size) >= NOTABLE_SHARE:
            # An element, as the mean of two may lie inside the range.
            yield RangeLeft(formula, tested.variable, str(tested), sorted(outside)[len(outside) // 2], share)
