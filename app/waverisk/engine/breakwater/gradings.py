"""The armourstone gradings of EN 13383, in kg.

The heavy classes are as in breakwater 1.0, and the light ones as recalled from the Rock Manual (2007);
neither was checked against the standard.
"""

from dataclasses import dataclass

from waverisk.engine.errors import Caution


@dataclass(frozen=True)
class Grading:
    """A standard class of armourstone. Masses are in kg."""

    name: str
    """Such as `3-6 t`."""
    lower_mass: float
    """The nominal lower limit, in kg."""
    upper_mass: float
    """The nominal upper limit, in kg."""
    lowest_mean_mass: float
    """The least mean mass that the standard allows, in kg. M50 lies a little above the mean."""
    highest_mean_mass: float
    """The greatest mean mass that it allows, in kg."""


LIGHT_GRADINGS = (
    Grading("5-40 kg", 5, 40, 10, 20),
    Grading("10-60 kg", 10, 60, 20, 35),
    Grading("40-200 kg", 40, 200, 80, 120),
    Grading("60-300 kg", 60, 300, 120, 190),
)
HEAVY_GRADINGS = (
    Grading("300-1000 kg", 300, 1000, 540, 690),
    Grading("1-3 t", 1000, 3000, 1700, 2100),
    Grading("3-6 t", 3000, 6000, 4200, 4800),
    Grading("6-10 t", 6000, 10000, 7500, 8500),
    Grading("10-15 t", 10000, 15000, 12000, 13000),
)
ALL_GRADINGS = LIGHT_GRADINGS + HEAVY_GRADINGS


def grading_for(median_mass: float, classes: tuple[Grading, ...] = HEAVY_GRADINGS) -> Grading | None:
    """The lightest class that assures this M50: the standard controls the mean mass, which lies below it."""
    return next((grading for grading in classes if grading.lowest_mean_mass >= median_mass), None)


def grading_cautions(mass: float, *, rock: bool = True) -> list[Caution]:
    if not rock or grading_for(mass):
        return []
    message = (
        f"No standard rock grading assures a mass of {mass:.0f} kg; the heaviest assures "
        f"{HEAVY_GRADINGS[-1].lowest_mean_mass:g} kg. Consider a flatter slope or concrete units."
    )
    return [Caution("no_standard_grading", message)]
