"""One sample split by direction and season. Each part is a population of its own."""

from itertools import combinations, product
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from waverisk.calculations.design_height.populations import (
    MAX_POPULATIONS,
    LifetimeQuestion,
    PopulationName,
    PopulationsResult,
    combine,
)
from waverisk.calculations.framework.base import Request, example
from waverisk.calculations.inputs.example_sample import DIRECTIONS, EXAMPLE_PEAKS, TIMES
from waverisk.calculations.inputs.fit_options import FitChoices
from waverisk.calculations.inputs.samples import Direction, PeaksSample
from waverisk.engine.arrays import Flags, floats
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.extremes.fit import Fit, fit_sample
from waverisk.engine.extremes.predictive.populations import in_season, in_sector, months_of_years

Month = Annotated[int, Field(ge=1, le=12)]


class Sector(Request):
    """Clockwise: 315 to 45 spans north."""

    name: PopulationName | None = None
    from_direction: Direction
    """In degrees; it belongs to the sector."""
    to_direction: Direction
    """In degrees; it does not."""

    @property
    def label(self) -> str:
        return self.name or f"{self.from_direction:g}° to {self.to_direction:g}°"

    def overlaps(self, other: "Sector") -> bool:
        return bool(in_sector(floats(other.from_direction), self.from_direction, self.to_direction))


class Season(Request):
    """Whole months: 11 to 2 is November to February."""

    name: PopulationName | None = None
    first_month: Month
    last_month: Month

    @property
    def label(self) -> str:
        return self.name or f"months {self.first_month} to {self.last_month}"

    def overlaps(self, other: "Season") -> bool:
        return bool(in_season(np.array(other.first_month), self.first_month, self.last_month))


class SectorsRequest(LifetimeQuestion, FitChoices):
    """Storm peaks with their directions or times, and the sectors and seasons that the structure faces."""

    model_config = example(
        sample={**EXAMPLE_PEAKS, "directions": DIRECTIONS, "times": TIMES},
        distribution="exponential",
        sectors=[
            {"name": "south-west", "from_direction": 180, "to_direction": 270},
            {"name": "north-west", "from_direction": 270, "to_direction": 360},
        ],
        lifetime_years=50,
        probabilities=[0.2],
    )

    sample: PeaksSample
    sectors: list[Sector] = Field([], max_length=MAX_POPULATIONS)
    """They may leave gaps, but not overlap."""
    seasons: list[Season] = Field([], max_length=12)
    """Likewise. With sectors too, each sector is split by season."""

    @model_validator(mode="after")
    def _parts_are_apart(self) -> Self:
        if not self.sectors and not self.seasons:
            raise InputError("Give sectors, seasons or both.", pointer="/sectors")
        if len(self.sectors) * len(self.seasons) > MAX_POPULATIONS:
            raise InputError(f"Sectors times seasons may be at most {MAX_POPULATIONS}.", pointer="/seasons")
        if self.sample.total_events:
            raise InputError("Censored storms have no direction or time.", pointer="/sample/total_events")
        for field, needs in (("sectors", "directions"), ("seasons", "times")):
            if getattr(self, field) and getattr(self.sample, needs) is None:
                raise InputError(f"The {field} need the {needs} of the storms.", pointer=f"/sample/{needs}")
            for (_, one), (index, other) in combinations(enumerate(getattr(self, field)), 2):
                if one.overlaps(other) or other.overlaps(one) or one.label == other.label:
                    raise InputError(
                        f"{one.label} and {other.label} overlap or share a name. Ask for overlapping ones, "
                        "such as those of two structures, in two requests.",
                        pointer=f"/{field}/{index}",
                    )
        return self


def design_by_sector(request: SectorsRequest) -> PopulationsResult:
    """Design heights for direction sectors and seasons, each alone and all together."""
    sample = request.sample
    values, assumptions = floats(sample.values), request.assumptions(sample.threshold)
    storms = values > (-np.inf if sample.threshold is None else sample.threshold)
    directions = floats(sample.directions if request.sectors else np.zeros(len(values)))
    months = months_of_years(floats(sample.times or np.zeros(len(values))))
    known = storms & ~np.isnan(directions)
    splits: list[list[tuple[str, str, Flags]]] = [
        [
            (
                f"/sectors/{index}",
                s.label,
                in_sector(np.nan_to_num(directions), s.from_direction, s.to_direction),
            )
            for index, s in enumerate(request.sectors)
        ],
        [
            (f"/seasons/{index}", s.label, in_season(months, s.first_month, s.last_month))
            for index, s in enumerate(request.seasons)
        ],
    ]
    # Storms of unknown direction still came from somewhere, so each sector's rate rises by their share.
    years = sample.years * known.sum() / max(storms.sum(), 1)
    fits: dict[str, Fit] = {}
    used = np.zeros(len(values), dtype=bool)
    for part in product(*filter(None, splits)):
        pointers, labels, members = zip(*part, strict=True)
        name, inside = ", ".join(labels), known & np.all(members, axis=0)
        try:
            fits[name] = fit_sample(values[inside], assumptions, years=years)
        except InputError as error:
            detail = f"{name}: {error} Or widen it."
            raise InputError(detail, code=error.code, pointer=pointers[0]) from None
        used |= inside
    result = combine(fits, request)
    notes = []
    if (unknown := storms & ~known).any():
        message = (
            f"{unknown.sum()} of {storms.sum()} storms have no direction, the highest "
            f"{values[unknown].max():g}. They count in each sector's rate, but their heights are lost."
        )
        notes.append(Caution("unknown_directions", message))
    if (outside := known & ~used).any():
        message = (
            f"{outside.sum()} of {storms.sum()} storms, the highest {values[outside].max():g}, lie outside "
            "these sectors and seasons. The answers do not cover them."
        )
        notes.append(Caution("storms_left_out", message))
    return result.model_copy(update={"warnings": [*notes, *result.warnings]})
