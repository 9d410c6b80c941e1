"""The lightest stones and the lowest crest that meet their targets, rounded up to what can be built."""

import math
from collections.abc import Callable
from dataclasses import replace

from waverisk.engine.breakwater.gradings import ALL_GRADINGS, HEAVY_GRADINGS, grading_for
from waverisk.engine.breakwater.mound.demands import HEAVIEST, Needed, needed_sizes
from waverisk.engine.breakwater.mound.failure_modes import MoundLives
from waverisk.engine.breakwater.mound.mound import PART_NAMES, Mound, Part, Sizes, resized
from waverisk.engine.breakwater.mound.section import underlayer_mass
from waverisk.engine.errors import InputError

LeastArmour = Callable[[float], float]  # the lightest units that a crest level allows
LOWEST_CREST, HIGHEST_CREST = 0.5, 40.0  # m above the median high water
REMEDIES = {
    "armour": "Flatten the slope, take concrete units, allow more damage, or accept a higher probability.",
    "toe": "Lower the berm, allow it more damage, or accept a higher probability.",
    "rear_slope": "Raise or widen the crest, flatten the rear slope, or accept a higher probability.",
    "overtopping": "Allow a larger discharge, take rougher armour, or accept a higher probability.",
}


def size_mound(lives: MoundLives, seed: int, least_armour: LeastArmour) -> tuple[Sizes, dict[Part, Needed]]:
    """Each size is rounded up from the upper end of its interval, so that chance does not make it too small.

    The rear slope comes last, as it depends on the crest. Like the toe, it is never lighter than the
    underlayer.
    """
    mound, needed = lives.mound, dict[Part, Needed]()
    sizes = Sizes(1, 1, 1, 0, 1)
    stages: tuple[tuple[Part, ...], ...] = (("overtopping", "armour", "toe"), ("rear_slope",))
    for stage in stages:
        if free := [part for part in stage if part not in mound.given]:
            needed |= needed_sizes(lives, sizes, free, seed)
        for part in stage:
            if part in mound.given:
                sizes = resized(sizes, part, mound.given[part])
                continue
            _check_attainable(lives, part, needed[part])
            least = {
                "overtopping": lives.site.high_water + LOWEST_CREST,
                "armour": least_armour(sizes.crest_level),
            }
            value = max(needed[part].upper, least.get(part, underlayer_mass(mound, sizes.armour_mass)))
            value = (
                math.ceil(10 * value) / 10 if part == "overtopping" else buildable_mass(mound, part, value)
            )
            sizes = resized(sizes, part, value)
        sizes = replace(sizes, crest_width=mound.width_of_crest(sizes.armour_mass))
    return sizes, needed


def graded(mound: Mound, part: Part) -> bool:
    return mound.standard_gradings and (mound.rock or part != "armour")


def buildable_mass(mound: Mound, part: Part, mass: float) -> float:
    """The mass that the next standard grading assures, or else the mass rounded up to two digits."""
    if not graded(mound, part):
        unit = 10.0 ** (math.floor(math.log10(mass)) - 1)
        return math.ceil(mass / unit - 1e-9) * unit
    if grading := grading_for(mass, ALL_GRADINGS):
        return grading.lowest_mean_mass
    raise InputError(
        f"{PART_NAMES[part]}: this site needs rock of {mass / 1000:.3g} t, and the heaviest standard grading "
        f"assures {HEAVY_GRADINGS[-1].lowest_mean_mass / 1000:g} t. {REMEDIES[part]} If your quarry yields "
        "such rock, set standard_gradings to false.",
        code="no_standard_grading",
        pointer=f"/site/{part}",
    )


def _check_attainable(lives: MoundLives, part: Part, needed: Needed) -> None:
    crest = part == "overtopping"
    if needed.value > (lives.site.high_water + HIGHEST_CREST if crest else HEAVIEST):
        most = (
            f"crest up to {HIGHEST_CREST:g} m above high water"
            if crest
            else f"mass up to {HEAVIEST / 1000:g} t"
        )
        raise InputError(
            f"{PART_NAMES[part]}: no {most} has a probability of failure as low as "
            f"{lives.mound.targets[part]:g}. {REMEDIES[part]} A longer record helps too, as it leaves the "
            "rarest storms less open.",
            code="target_not_attainable",
            pointer="/site/probability",
        )
