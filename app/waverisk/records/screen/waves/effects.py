"""How far each fault of a wave record moves the answer, which decides how severe its warning is."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from waverisk.engine.arrays import Flags, Floats, Integers, floats
from waverisk.engine.errors import CAUTION_CHANGE, Caution, InputError, graded
from waverisk.engine.extremes.peaks import storm_peaks
from waverisk.engine.extremes.predictive.averaged import average_model
from waverisk.engine.extremes.predictive.storm_sample import StormSample, lowest_threshold
from waverisk.engine.joint.period import fit_power_law
from waverisk.engine.joint.sectors_and_months import observed_years, sector_of
from waverisk.records.screen.waves.companions import name_of
from waverisk.records.screen.waves.sea import CALM, STORM_SEPARATION, Fault, Sea

RETURN_PERIOD = 100
SHORTEST_FITTED_YEARS = 1.0
SECTORS = 8
FEW = 0.002  # of the rows
# The answer is critical once the values that were dropped are those of five sixths of the storms.
CHANGE_PER_LOSS = 0.18


def warn_of(sea: Sea, fault: Fault) -> Caution:
    effect, change = "", 0.0
    if fault.action == "kept" and fault.rows.size:
        effect, change = _EFFECTS[fault.quantity](sea, fault)
    elif fault.action == "dropped":
        effect, change = _of_dropped(sea, fault)
    removal = "remove_doubtful drops them." * (fault.is_removable and "remove_" not in fault.remedy)
    message = " ".join(filter(None, [fault.cause, effect, fault.remedy, removal]))
    return graded(fault.code, message, max(change, fault.least_change))


def _of_dropped(sea: Sea, fault: Fault) -> tuple[str, float]:
    """The storms that are left without a value count by the inverse of their rank."""
    if fault.quantity == "height":
        return "They were dropped.", 0.0
    values = sea[fault.quantity]
    empty = np.isnan(values[fault.rows])
    effect = f"The {name_of(fault.quantity)} was dropped there"
    if not empty.all():
        effect += ", and interpolated in time" + f" in {(~empty).sum():,} of the rows" * bool(empty.any())
    weights = 1 / np.arange(1, sea.storms.size + 1)
    loss = weights[np.isin(sea.storms, fault.rows[empty])].sum() / weights.sum()
    # Where no value is left, no figure can be wrong.
    return f"{effect}.", CHANGE_PER_LOSS * (0.5 if np.isnan(values).all() else float(loss))


def _with_and_without(sea: Sea, fault: Fault) -> tuple[Flags, Flags]:
    """The rows of two answers. Other doubted rows are in neither, so that one fault hides no other."""
    sound = ~(sea.doubted(fault.quantity) | sea.doubted("height"))
    with_fault = sound.copy()
    with_fault[fault.rows] = True
    return with_fault, sound


def _of_heights(sea: Sea, fault: Fault) -> tuple[str, float]:
    if fault.rows.size < FEW * sea.heights.size and sea.heights[fault.rows].max() < sea.usual_peak:
        harmless = fault.least_change < CAUTION_CHANGE
        return (
            "They were kept, and are too few and too low to matter." if harmless else "They were kept.",
            0.0,
        )
    with_fault, sound = _with_and_without(sea, fault)
    other, condition = sea.heights, "without them"
    if fault.corrected is not None:
        other, sound, condition = other.copy(), with_fault, "with likelier values in their place"
        other[fault.rows] = fault.corrected
    if not sound.any():
        return "", 1.0
    if np.array_equal(sea.heights[with_fault], other[sound]):
        return "", 0.0
    what, pair = "highest value", [float(sea.heights[with_fault].max()), float(other[sound].max())]
    if sea.times is not None:
        with suppress(InputError):
            pair = [
                _return_level(sea.times[rows], heights[rows])
                for heights, rows in ((sea.heights, with_fault), (other, sound))
            ]
            what = f"{RETURN_PERIOD}-year height"
    effect = f"They were kept. The {what} is about {pair[0]:.1f} m, and {pair[1]:.1f} m {condition}."
    if f"{pair[0]:.1f}" == f"{pair[1]:.1f}":
        effect = f"They were kept, and leave the {what} at about {pair[0]:.1f} m."
    means = [float(sea.heights[with_fault].mean()), float(other[sound].mean())]
    if sea.heights[fault.rows].max() <= CALM:
        means[1] = means[0]
    if _change(*means) > max(_change(*pair), 0.01):
        effect += f" The mean height is {means[0]:.2f} m, and {means[1]:.2f} m."
    return effect, max(_change(*pair), _change(*means))


def _return_level(times: Integers, heights: Floats) -> float:
    """By the default model, with its default options."""
    if (years := observed_years(times)) < SHORTEST_FITTED_YEARS:
        raise InputError("The record is too short for a return level.")

    def peaks(level: float) -> Floats:
        return heights[storm_peaks(times, heights, level, STORM_SEPARATION)]

    storms = StormSample(peaks(lowest_threshold(peaks, heights, years)), years)
    if not np.isfinite(level := average_model(storms).return_levels([RETURN_PERIOD])[0, 0]):
        raise InputError("Storms are too rare for a return level.")
    return float(level)


def _of_periods(sea: Sea, fault: Fault) -> tuple[str, float]:
    periods, top = sea["period"], sea.heights[sea.storms[0]]
    laws = [
        fit_power_law(sea.heights, np.where(rows, floats(periods), np.nan), sea.times)
        for rows in _with_and_without(sea, fault)
    ]
    if not (laws[0] and laws[1]):
        return "They were kept.", fault.rows.size / periods.size
    pair = [float(law.period(top)) for law in (laws[0], laws[1])]
    effect = (
        f"They were kept. The period that goes with a height of {top:.1f} m is about {pair[0]:.1f} s, and "
        f"{pair[1]:.1f} s without them."
    )
    return effect, _change(*pair)


def _of_directions(sea: Sea, fault: Fault) -> tuple[str, float]:
    directions, highest = sea["direction"], np.zeros((2, SECTORS))
    for own, rows in zip(highest, _with_and_without(sea, fault), strict=True):
        rows &= ~np.isnan(directions)
        np.maximum.at(own, sector_of(floats(directions[rows]), SECTORS), sea.heights[rows])
    worst = int(np.argmax(highest[0] - highest[1]))
    effect = (
        f"They were kept. The highest sea from around {worst * 360 // SECTORS}° is "
        f"{highest[0, worst]:.1f} m, and {highest[1, worst]:.1f} m without them."
    )
    return effect, _change(*highest[:, worst])


def _of_winds(sea: Sea, fault: Fault) -> tuple[str, float]:
    speeds = sea["wind_speed"]
    pair = [float(np.nanmax(speeds[rows], initial=0)) for rows in _with_and_without(sea, fault)]
    effect = (
        f"They were kept. The highest wind speed is {pair[0]:.1f} m/s, and {pair[1]:.1f} m/s without them."
    )
    return effect, _change(*pair)


def _change(with_fault: float, without: float) -> float:
    return abs(with_fault - without) / max(without, 0.01)


_EFFECTS: dict[str, Callable[[Sea, Fault], tuple[str, float]]] = {
    "height": _of_heights,
    "period": _of_periods,
    "direction": _of_directions,
    "wind_speed": _of_winds,
}
