"""Rock whose damage is a power of its size, as in a toe or on a rear slope."""

from dataclasses import dataclass

from waverisk.engine.breakwater.gradings import ALL_GRADINGS, Grading, grading_for


@dataclass(frozen=True)
class SizedStone:
    mass: float
    nominal_diameter: float
    grading: Grading | None
    damage: float
    stability_number: float | None


@dataclass(frozen=True)
class Stone:
    """Densities are in kg/m³. One of the allowed damage and the mass in kg is known."""

    density: float
    water_density: float
    damage: float | None
    mass: float | None

    @property
    def relative_density(self) -> float:
        return self.density / self.water_density - 1

    def sized(self, height: float, unit_diameter: float, power: float) -> SizedStone:
        """From damage = (`unit_diameter`/Dn50)^`power`, in waves of this significant height."""
        if self.mass:
            diameter = (self.mass / self.density) ** (1 / 3)
            damage = (unit_diameter / diameter) ** power
        else:
            assert self.damage
            diameter = unit_diameter / self.damage ** (1 / power)
            damage = self.damage if diameter else 0
        mass = self.mass or self.density * diameter**3
        number = height / (self.relative_density * diameter) if diameter else None
        return SizedStone(mass, diameter, grading_for(mass, ALL_GRADINGS), damage, number)
