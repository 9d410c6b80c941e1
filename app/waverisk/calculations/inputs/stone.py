"""Rock in a toe or on a rear slope: its size for a damage level, or the damage to its size."""

from waverisk.calculations.framework.base import Model, Request
from waverisk.calculations.inputs.coastal_quantities import ArmourDensity, Damage, Mass, WaterDensity, one_of
from waverisk.engine.breakwater.armour import ROCK_DENSITY
from waverisk.engine.breakwater.gradings import Grading
from waverisk.engine.breakwater.stone import Stone


class StoneOptions(Request):
    damage: Damage | None = None
    """Allowed: Nod for a toe (0.5 is the start of damage, 4 failure), and the level S for a rear slope."""
    mass: Mass | None = None
    """M50 in kg, in place of `damage`: the answer is then the damage."""
    armour_density: ArmourDensity = ROCK_DENSITY
    """Of the rock, in kg/m³."""
    water_density: WaterDensity = 1025
    """In kg/m³."""

    def stone(self) -> Stone:
        one_of(self, "damage", "mass")
        return Stone(self.armour_density, self.water_density, self.damage, self.mass)


class StoneSize(Model):
    mass: float
    """M50, in kg."""
    nominal_diameter: float
    """Dn50, in m."""
    grading: Grading | None
    """The lightest EN 13383 class, light or heavy, that assures the mass; null if none does."""
    damage: float
    """Nod for a toe, and the level S for a rear slope."""
    stability_number: float | None
    """Hs/(Δ·Dn50); null if no stone is needed."""
