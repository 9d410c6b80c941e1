"""Figures that no sea on Earth reaches, in any request or result.

A name means one quantity in one unit on every route, so the limits go by the names of fields. A model whose
field has a general name, such as `value`, says in `stands_for` which of these names applies to it.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from waverisk.calculations.framework.base import Model
from waverisk.engine.errors import Caution
from waverisk.engine.seastate.waves import BREAKING_STEEPNESS, MAX_PLAUSIBLE_SEA_STATE, steepness_of

# On a steep bed the significant height comes near the depth, and in the swash it passes it.
HIGHEST_HEIGHT_OVER_DEPTH = 1.2


@dataclass(frozen=True)
class Limit:
    quantity: str
    highest: float
    unit: str
    code: str


SEA_STATE = Limit("significant wave height", MAX_PLAUSIBLE_SEA_STATE, "m", "implausible_height")
# Twice that height, and a crest of 0.7 times the wave.
WAVE = Limit("wave height", 2 * MAX_PLAUSIBLE_SEA_STATE, "m", "implausible_height")
CREST = Limit("crest", 0.7 * WAVE.highest, "m", "implausible_height")
PERIOD = Limit("wave period", 40, "s", "implausible_period")
WIND = Limit("wind speed", 120, "m/s", "implausible_wind_speed")
TIDE = Limit("tide", 17, "m", "implausible_water_level")
SURGE = Limit("surge", 15, "m", "implausible_water_level")

LIMITS = {
    name: limit
    for limit, names in {
        SEA_STATE: "significant_height mean_significant_height",
        WAVE: "wave_height height_2_percent",
        CREST: "crest",
        PERIOD: "period zero_crossing_period mean_period spectral_period peak_period",
        WIND: "wind_speed",
        TIDE: "tide",
        SURGE: "wind_setup pressure_setup maximum_skew_surge",
    }.items()
    for name in names.split()
}


def impossible_figures(*wholes: object) -> list[Caution]:
    """One warning of each code, for the first figure that earns it in these requests and results."""
    found: dict[str, Caution] = {}
    for whole in wholes:
        for figures in _figures(whole):
            for caution in figure_cautions(figures):
                found.setdefault(caution.code, caution)
    return list(found.values())


def figure_cautions(figures: Mapping[str, float]) -> Iterator[Caution]:
    """For the figures of one sea state or one object, by name."""
    for name, value in figures.items():
        if (limit := LIMITS.get(name)) and abs(value) > limit.highest:
            yield Caution(
                limit.code,
                f"A {limit.quantity} of {value:.4g} {limit.unit} is beyond any ever measured. Check the "
                "units of the input, and the tail of any fitted distribution.",
            )
        elif value < 0 and limit in (SEA_STATE, WAVE, PERIOD, WIND):
            yield Caution(
                limit.code,
                f"A {limit.quantity} cannot be negative, as {value:.4g} {limit.unit} is. Check the input, "
                "and use distributions that hold positive values only.",
            )
    if not (height := figures.get("significant_height")):
        return
    for name, period in figures.items():
        if LIMITS.get(name) is PERIOD and period > 0 and steepness_of(height, period) > BREAKING_STEEPNESS:
            yield Caution(
                "implausible_steepness",
                f"No sea is as steep as a significant height of {height:.4g} m with a "
                f"{name.replace('_', ' ')} of {period:.4g} s. Check that they are in metres and seconds, and "
                "are not swapped.",
            )
    if 0 < HIGHEST_HEIGHT_OVER_DEPTH * (depth := figures.get("depth", 0)) < height:
        yield Caution(
            "beyond_breaking",
            f"A sea with a significant height of {height:.3g} m cannot exist in {depth:g} m of water. Check "
            "both, or carry the waves to that depth with /v1/waves/foreshore.",
        )


def _figures(part: Any) -> Iterator[dict[str, float]]:
    if isinstance(part, list):
        if part and isinstance(part[0], Model):
            for entry in part:
                yield from _figures(entry)
    elif isinstance(part, Model):
        figures = {}
        for field, value in part:
            name = part.stands_for.get(field, field)
            if isinstance(value, int | float):
                figures[name] = value
            elif isinstance(value, list | Model):
                # An object may hold the figure: a toe by its name, an estimate as its value.
                held = getattr(value, name, getattr(value, "value", None))
                if name in LIMITS and isinstance(held, float):
                    figures[name] = held
                yield from _figures(value)
        if figures:
            yield figures
