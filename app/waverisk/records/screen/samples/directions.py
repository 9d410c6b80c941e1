"""The screen of the directions of a sample: their unit, fillers, and a change of convention."""

import numpy as np
from scipy import special

from waverisk.engine.arrays import Flags, Floats
from waverisk.engine.errors import Caution
from waverisk.records.screen.patterns import most_different_stretch, runs
from waverisk.records.screen.samples.signs import FALSE_ALARM, FEWEST, is_sorted, step_of

LEAST_ROTATION = 75  # degrees


def screen_directions(directions: Floats, times: Floats | None) -> tuple[Floats, list[Caution]]:
    """In degrees, with NaN in place of what is no direction."""
    known, warnings = directions[~np.isnan(directions)], []
    if known.size >= 2 * FEWEST and known.max() <= 36 and not (known % 1).any() and np.unique(known).size > 3:
        message = (
            f"The directions are whole numbers up to {known.max():g}, like compass points or tens of "
            "degrees, so they were taken as unknown. Give them in degrees. If they are, add 0.1 to one."
        )
        return np.full(directions.size, np.nan), [Caution("directions_not_in_degrees", message)]
    if known.size >= FEWEST and np.ptp(known) and known.max() <= 6.3 and (known % 1).any():
        directions = np.degrees(directions) % 360
        message = (
            "No direction is above 2π, so they were taken as radians and converted to degrees. Check that "
            "they run clockwise from north, and give where the waves come from."
        )
        warnings.append(Caution("directions_not_in_degrees", message))
    if (fillers := _fillers(directions)).any():
        message = (
            f"{fillers.sum():,} of {fillers.size:,} directions are exactly {directions[fillers][0]:g}°, and "
            "few others are near that. They were taken as a filler for an unknown direction. Give null for "
            "those."
        )
        warnings.append(Caution("filler_dropped", message))
    directions = np.where(fillers, np.nan, directions)
    return directions, warnings + ([] if times is None else _turned(directions, times))


def _turned(directions: Floats, times: Floats) -> list[Caution]:
    """Years on end whose mean direction is far from that of the rest, as from "coming from" to "going to"."""
    at = np.flatnonzero(~np.isnan(directions))
    at = at[np.argsort(times[at], kind="stable")]
    arrows = np.exp(1j * np.radians(directions[at]))
    stretches = [
        found for part in (arrows.real, arrows.imag) if (found := most_different_stretch(part, FEWEST))
    ]
    if not stretches:
        return []
    stretch, inside = max(stretches, key=lambda each: each.score), np.zeros(at.size, bool)
    inside[stretch.start : stretch.end] = True
    own, usual = arrows[inside].mean(), arrows[~inside].mean()
    scatter = np.sqrt(np.mean(np.abs(arrows - np.where(inside, own, usual)) ** 2))
    rotation, (start, end) = abs(np.angle(own * usual.conj(), deg=True)), times[at[inside]][[0, -1]]
    if rotation < LEAST_ROTATION or stretch.score < 6 * scatter or end - start < 1:
        return []
    message = (
        f"The directions from {start:.6g} to {end:.6g} are turned by about {round(rotation, -1):.0f}° from "
        "the others. Give all of them clockwise from north, as where the waves come from."
    )
    return [Caution("directions_turn", message)]


def _fillers(directions: Floats) -> Flags:
    """Directions of 0, 99 or 360 degrees that are far more common than those on either side."""
    fillers = np.zeros(directions.size, bool)
    known = directions[~np.isnan(directions)]
    for value in np.intersect1d(known, (0, 99, 360)):
        others = known[known != value]
        count, distances = known.size - others.size, np.abs((others - value + 180) % 360 - 180)
        step = min(max(step_of(others % 360), 1), 45)
        window = max(1.5 * step, 20)
        near = int((distances <= window).sum())
        piled = special.bdtrc(count - 1, count + near, 2 * step / (2 * window + step)) < FALSE_ALARM
        # Older data in points of the compass pile up in other directions too.
        piled &= count > 1.5 * np.unique(others, return_counts=True)[1].max(initial=0)
        alone = others.size >= 20 and distances.min() > max(20, 4 * step)
        starts, ends = runs(known == value)
        longest = int((ends - starts).max())
        # Storms follow one another from one direction about as often as it occurs elsewhere.
        in_a_row = known.size * ((count - longest + 2) / (known.size - longest + 2)) ** longest < FALSE_ALARM
        fillers |= (directions == value) & (piled or alone or (in_a_row and not is_sorted(known)))
    return fillers
