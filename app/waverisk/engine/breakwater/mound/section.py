"""The cross-section of a mound: its layers, their outlines, and what they cost. Units are m and kg.

x runs landward from the seaward edge of the crest, and levels are above the datum. The bed is level.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from waverisk.engine.arrays import Floats, floats
from waverisk.engine.breakwater.gradings import ALL_GRADINGS, Grading, grading_for
from waverisk.engine.breakwater.mound.mound import ROCK_LAYERS, Mound, Sizes

LayerName = Literal["armour", "underlayer", "toe", "rear_slope", "core"]
# Armour mass over underlayer mass. Recalled from the Rock Manual (2007), and not checked against it.
ROCK_OVER_UNDERLAYER, CONCRETE_OVER_UNDERLAYER = 15, 10


@dataclass(frozen=True)
class SectionLayer:
    mass: float | None  # None for the core
    nominal_diameter: float | None
    grading: Grading | None
    thickness: float | None
    outline: Floats  # rows of x and level

    @property
    def area(self) -> float:
        x, level = self.outline.T
        return abs(float(x @ np.roll(level, 1) - level @ np.roll(x, 1))) / 2


@dataclass(frozen=True, kw_only=True)
class Prices:
    """Of a cubic metre in place, voids included. Graded layers cost (mass/1000 kg)^`size_exponent` times
    it."""

    armour: float
    rock: float
    core: float
    size_exponent: float

    def of(self, layers: dict[LayerName, SectionLayer]) -> float:
        """For a metre of breakwater."""
        prices = {"armour": self.armour, "core": self.core}
        return sum(
            layer.area * prices.get(name, self.rock) * ((layer.mass or 1000) / 1000) ** self.size_exponent
            for name, layer in layers.items()
        )


def underlayer_mass(mound: Mound, armour_mass: float) -> float:
    mass = armour_mass / (ROCK_OVER_UNDERLAYER if mound.rock else CONCRETE_OVER_UNDERLAYER)
    grading = grading_for(mass, ALL_GRADINGS) if mound.standard_gradings else None
    return grading.lowest_mean_mass if grading else mass


def section_layers(mound: Mound, sizes: Sizes, bed_level: float) -> dict[LayerName, SectionLayer]:
    """The armour covers the seaward slope and the crest, and the underlayer runs under it and the rear
    rock."""
    under_mass = underlayer_mass(mound, sizes.armour_mass)
    armour = mound.armour_thickness(sizes.armour_mass)
    rear, under = (ROCK_LAYERS * mound.rock_diameter(mass) for mass in (sizes.rear_mass, under_mass))
    outer, inner, core = (
        _trapezoid(mound, sizes, bed_level, front, back)
        for front, back in ((0, 0), (armour, rear), (armour + under, rear + under))
    )
    thickness, width = mound.berm(sizes.toe_mass)
    foot, lean = outer[0, 0], min(thickness, sizes.crest_level - bed_level) * mound.cot_slope
    berm = floats([[foot - width, 0], [foot - width + lean, thickness], [foot + lean, thickness], [foot, 0]])

    def rock(mass: float, thickness: float, outline: Floats) -> SectionLayer:
        return SectionLayer(mass, mound.rock_diameter(mass), _class_of(mound, mass), thickness, outline)

    return {
        "armour": SectionLayer(
            sizes.armour_mass,
            mound.armour_diameter(sizes.armour_mass),
            _class_of(mound, sizes.armour_mass) if mound.rock else None,
            armour,
            np.vstack([outer[:3], inner[2::-1]]),
        ),
        "underlayer": rock(under_mass, under, np.vstack([inner, core[::-1]])),
        "toe": rock(sizes.toe_mass, thickness, berm + floats([0, bed_level])),
        "rear_slope": rock(sizes.rear_mass, rear, np.vstack([outer[2:], inner[:1:-1]])),
        "core": SectionLayer(None, None, None, None, core),
    }


def _class_of(mound: Mound, mass: float) -> Grading | None:
    return grading_for(mass, ALL_GRADINGS) if mound.standard_gradings else None


def _trapezoid(mound: Mound, sizes: Sizes, bed_level: float, front: float, back: float) -> Floats:
    """The surface `front` under the seaward slope and the crest, and `back` under the rear slope.

    Its corners run from the seaward foot over the top. Where the slopes meet, two of them coincide.
    """
    sea, land, height = mound.cot_slope, mound.cot_rear_slope, sizes.crest_level - bed_level
    left = -height * sea + front * np.hypot(1, sea)
    right = max(sizes.crest_width + height * land - back * np.hypot(1, land), left)
    top = np.clip(height - front, 0, (right - left) / (sea + land))
    corners = [[left, 0], [left + top * sea, top], [right - top * land, top], [right, 0]]
    return floats(corners) + floats([0, bed_level])
