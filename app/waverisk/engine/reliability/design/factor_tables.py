"""Safety factors from a design load and size, and the reverse (Tsimopoulou 2010, eqs 4.5 to 4.8)."""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from waverisk.engine.arrays import Floats, finite, floats
from waverisk.engine.reliability.design.quantiles import Quantile
from waverisk.engine.reliability.design.safety_format import SafetyFormat

Figures: TypeAlias = dict[str, float | None]  # by the names of `factors`; None where there is none


@dataclass(frozen=True)
class TableRow:
    target_probability: float
    characteristic: dict[str, float]  # the values that the table varies
    figures: Figures


@np.errstate(all="ignore")
def factors(
    safety: SafetyFormat, changes: Mapping[str, Floats], loads: Floats, sizes: Floats
) -> dict[str, Floats]:
    """By name, for each pair of a design load and a design size; NaN where there is none."""
    changed = safety.with_dependent_means(changes)
    load, size = np.broadcast_to(safety.load(changed), loads.shape), safety.sizes_for(changed, loads)
    return {
        "design_load": loads,
        "characteristic_load": load,
        "load_factor": np.where(load > 0, loads / load, np.nan),
        "characteristic_size": size,
        "design_size": sizes,
        "size_factor": sizes / size,
        "resistance_factor": safety.resistance(changed, sizes) / safety.resistance(changed, size),
    }


def factor_intervals(
    safety: SafetyFormat, load: Quantile, size: Quantile
) -> dict[str, tuple[float | None, float | None]]:
    """The two errors add as if independent. They tend to share a sign, so a ratio's interval errs wide."""
    loads = floats([load.value, load.lower, load.upper, load.value, load.value])
    sizes = floats([size.value, size.value, size.value, size.lower, size.upper])
    intervals = {}
    for name, figures in factors(safety, {}, loads, sizes).items():
        value, *moved = figures.tolist()
        changes = floats(moved) - value
        down, up = math.hypot(*np.minimum(changes, 0)), math.hypot(*np.maximum(changes, 0))
        intervals[name] = finite(value - down), finite(value + up)
    return intervals


def factor_rows(
    safety: SafetyFormat,
    varied: Mapping[str, Sequence[float]],
    designs: Sequence[tuple[float, float, float]],
) -> list[TableRow]:
    """`designs` holds each target probability with its design load and design size."""
    table = floats(
        [[*design, *values] for values in itertools.product(*varied.values()) for design in designs]
    )
    targets, loads, sizes, *columns = table.T
    changes = dict(zip(varied, columns, strict=True))
    figures = factors(safety, changes, loads, sizes)
    return [
        TableRow(
            float(target),
            {name: float(column[row]) for name, column in changes.items()},
            {name: finite(float(column[row])) for name, column in figures.items()},
        )
        for row, target in enumerate(targets)
    ]


def factored_design(
    safety: SafetyFormat, load_factor: float, size_factor: float | None, resistance_factor: float | None
) -> tuple[float, Figures]:
    """The design size that a load factor and one of the two strength factors lead to, with all figures."""
    characteristic_load = float(safety.load({}))
    design_load = load_factor * characteristic_load
    characteristic_size = safety.size_for(design_load)
    if resistance_factor:
        size = safety.size_for(resistance_factor * design_load)
    else:
        size = (size_factor or 1) * characteristic_size
    return size, {
        "design_load": design_load,
        "characteristic_load": characteristic_load,
        "load_factor": load_factor,
        "characteristic_size": characteristic_size,
        "design_size": size,
        "size_factor": size_factor or size / characteristic_size,
        "resistance_factor": resistance_factor or finite(float(safety.resistance({}, size)) / design_load),
    }
