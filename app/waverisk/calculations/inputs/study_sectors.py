"""The sectors and seasons of a study: what is kept of the series for them, and their design heights."""

from collections.abc import Sequence

import numpy as np

from waverisk.calculations.framework.base import Model
from waverisk.calculations.inputs.periods import AssociatedPeriod, PeriodRelation
from waverisk.calculations.inputs.record import Record
from waverisk.calculations.inputs.samples import AnnualMaximaSample, PeaksSample
from waverisk.calculations.inputs.sectors import placed_storms
from waverisk.engine.arrays import finite, floats
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.extremes.peaks import HOUR
from waverisk.engine.extremes.predictive.design_heights import DesignHeights
from waverisk.engine.extremes.predictive.populations import share_among_parts
from waverisk.engine.extremes.predictive.sectors import Part, passing_storms


class SectorDesign(Model):
    """One sector, one season, or one sector in one season."""

    name: str
    """As it was given, or made from the directions and the months."""
    storms: int
    """How many storms above the lowest threshold were seen in it. One storm can pass through several."""
    largest: float | None
    """The highest of them, in metres. Null without a storm."""
    height: float | None
    """The calibrated height that is exceeded in it with the study's probability, in metres."""
    period: AssociatedPeriod | None
    """The wave period that goes with that height, from the storms of all directions."""


class StudySectors(Model):
    parts: list[SectorDesign]
    """Each has the study's probability by itself, so a structure that faces several has more."""
    together: float | None
    """The height that is exceeded with the study's probability in any of them, in metres."""
    governing: str | None
    """The part that is likeliest to exceed that height."""


def storms_in_parts(
    record: Record, sample: PeaksSample | AnnualMaximaSample, parts: Sequence[Part], *, directional: bool
) -> list[list[float]] | None:
    """The highest value of each storm in each part, and then in all together. None for a list of peaks."""
    series, field = record.series, "/sectors" if directional else "/seasons"
    if not isinstance(sample, PeaksSample):
        raise InputError("Sectors and seasons need storm peaks, not annual maxima.", pointer=field)
    if directional and series.directions is None:
        raise InputError("The files have no wave direction. Name it in direction_column.", pointer=field)
    if any(part.season != (1, 12) for part in parts) and not series.dated:
        raise InputError("Seasons need the date of each storm, and the files have none.", pointer="/seasons")
    if record.coverage is None or series.times is None:
        return None
    directions = floats(series.directions if directional else np.zeros(series.heights.size))
    lowest = np.nextafter(min(sample.pooled().values, default=np.inf), -np.inf)
    separation = record.sampling.separation_hours * HOUR
    found = passing_storms(series.times, series.heights, directions, parts, lowest, separation)
    return [values.tolist() for values in found]


def study_sectors(
    answer: DesignHeights,
    sample: PeaksSample,
    parts: Sequence[Part],
    passing: list[list[float]] | None,
    relation: PeriodRelation | None,
    *,
    directional: bool,
) -> tuple[StudySectors, list[Caution]]:
    model = answer.model
    storms = placed_storms(sample.pooled(), model.lowest_threshold, directional=directional)
    seen = None if passing is None else [floats(values) for values in passing]
    joined = share_among_parts(model, storms, parts, answer.question, seen)
    designs = []
    for index, (part, risk) in enumerate(zip(parts, joined.each.values(), strict=True)):
        values = seen[index] if seen else storms.values[storms.inside(part)]
        values, height = values[values >= storms.values.min()], finite(risk.heights[0, 1])
        designs.append(
            SectorDesign(
                name=part.name,
                storms=len(values),
                largest=finite(values.max(initial=-np.inf)),
                height=height,
                period=relation.at(height) if relation else None,
            )
        )
    together = joined.together.heights[0, 1]
    found = StudySectors(parts=designs, together=finite(together), governing=joined.governing(together))
    return found, joined.cautions
