"""Safety factors from a design load and a design size: one set with its intervals, and tables."""

import itertools
import math
from collections.abc import Mapping, Sequence
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from waverisk.calculations.framework.base import Model, Request
from waverisk.calculations.inputs.reliability_model import Name
from waverisk.calculations.inputs.variables import Value
from waverisk.calculations.reliability.safety_format import SafetyFormat
from waverisk.calculations.reliability.sampling import finite
from waverisk.engine.arrays import Floats, floats
from waverisk.engine.errors import InputError
from waverisk.engine.reliability.design.quantiles import Quantile

MAX_ROWS = 2000

TargetProbability = Annotated[float, Field(ge=1e-15, le=0.9)]


class FactorTableRequest(Request):
    """A row for each combination of these, all from the same simulation."""

    target_probabilities: list[TargetProbability] = Field(default_factory=list, max_length=20)
    """By default, the request's own."""
    characteristic: dict[Name, Annotated[list[Value], Field(min_length=1, max_length=200)]] = Field(
        default_factory=dict, max_length=5
    )
    """The characteristic values to try, by variable."""

    @model_validator(mode="after")
    def _small_enough(self) -> Self:
        rows = math.prod(map(len, self.characteristic.values())) * (len(self.target_probabilities) or 1)
        if rows > MAX_ROWS:
            raise InputError(f"The table would have {rows:,} rows. Keep it to {MAX_ROWS:,}.")
        return self


class FactorRow(Model):
    """A figure is null where the characteristic load is not positive, or no size resists the design load."""

    target_probability: float
    characteristic: dict[str, float]
    """The values that the table varies."""
    design_load: float
    characteristic_load: float | None
    load_factor: float | None
    characteristic_size: float | None
    design_size: float
    size_factor: float | None
    resistance_factor: float | None


class FactorInterval(Model):
    lower: float | None
    """Null where the figure does not exist at that end."""
    upper: float | None


class FactorIntervals(Model):
    """95 % intervals, from sampling error alone."""

    design_load: FactorInterval
    load_factor: FactorInterval
    characteristic_size: FactorInterval
    design_size: FactorInterval
    size_factor: FactorInterval
    resistance_factor: FactorInterval


@np.errstate(all="ignore")
def factors(
    safety: SafetyFormat, changes: Mapping[str, Floats], loads: Floats, sizes: Floats
) -> dict[str, Floats]:
    """By field name, for each pair of a design load and a design size; NaN where there is none."""
    load, size = np.broadcast_to(safety.load(changes), loads.shape), safety.sizes_for(changes, loads)
    return {
        "design_load": loads,
        "characteristic_load": load,
        "load_factor": np.where(load > 0, loads / load, np.nan),
        "characteristic_size": size,
        "design_size": sizes,
        "size_factor": sizes / size,
        "resistance_factor": safety.resistance(changes, sizes) / safety.resistance(changes, size),
    }


def factor_intervals(safety: SafetyFormat, load: Quantile, size: Quantile) -> FactorIntervals:
    """The two errors add as if independent. They tend to share a sign, so a ratio's interval errs wide."""
    loads = floats([load.value, load.lower, load.upper, load.value, load.value])
    sizes = floats([size.value, size.value, size.value, size.lower, size.upper])
    figures, intervals = factors(safety, {}, loads, sizes), {}
    for name in FactorIntervals.model_fields:
        value, *moved = figures[name].tolist()
        changes = floats(moved) - value
        down, up = math.hypot(*np.minimum(changes, 0)), math.hypot(*np.maximum(changes, 0))
        intervals[name] = FactorInterval(lower=finite(value - down), upper=finite(value + up))
    return FactorIntervals(**intervals)


def factor_rows(
    safety: SafetyFormat,
    varied: Mapping[str, Sequence[float]],
    designs: Sequence[tuple[float, float, float]],
) -> list[FactorRow]:
    """`designs` holds each target probability with its design load and design size."""
    table = floats(
        [[*design, *values] for values in itertools.product(*varied.values()) for design in designs]
    )
    targets, loads, sizes, *columns = table.T
    changes = dict(zip(varied, columns, strict=True))
    figures = factors(safety, changes, loads, sizes)
    return [
        FactorRow.model_validate(
            {
                "target_probability": target,
                "characteristic": {name: column[row] for name, column in changes.items()},
                **{name: finite(float(column[row])) for name, column in figures.items()},
            }
        )
        for row, target in enumerate(targets)
    ]
