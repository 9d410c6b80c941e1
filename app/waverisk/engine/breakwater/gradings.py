"""The heavy armourstone gradings of EN 13383, in kg."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Grading:
    """A standard class of armourstone. Masses are in kg."""

    name: str
    lower_mass: float
    upper_mass: float
    lowest_mean_mass: float
    highest_mean_mass: float


HEAVY_GRADINGS = (
    Grading("300-1000 kg", 300, 1000, 540, 690),
    Grading("1-3 t", 1000, 3000, 1700, 2100),
    Grading("3-6 t", 3000, 6000, 4200, 4800),
    Grading("6-10 t", 6000, 10000, 7500, 8500),
    Grading("10-15 t", 10000, 15000, 12000, 13000),
)


def grading_for(median_mass: float) -> Grading | None:
    """The lightest class that assures this M50: the standard controls the mean mass, which lies below it."""
    return next((grading for grading in HEAVY_GRADINGS if grading.lowest_mean_mass >= median_mass), None)
