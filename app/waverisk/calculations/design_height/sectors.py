"""One sample split by direction and season."""

from dataclasses import replace
from typing import Self

from pydantic import Field, model_validator

from waverisk.calculations.framework.base import example
from waverisk.calculations.inputs.design_heights import Explained, explained
from waverisk.calculations.inputs.example_sample import DIRECTIONS, EXAMPLE_PEAKS, TIMES
from waverisk.calculations.inputs.populations import (
    LifetimeQuestion,
    PopulationsResult,
    fitted_apart,
    population_risk,
    populations_result,
)
from waverisk.calculations.inputs.samples import PeaksSample
from waverisk.calculations.inputs.sectors import (
    MAX_PARTS,
    MAX_POPULATIONS,
    Season,
    Sector,
    parts_of,
    placed_storms,
)
from waverisk.calculations.inputs.storm_model import ModelChoices, PreparedModel
from waverisk.engine.arrays import floats
from waverisk.engine.errors import InputError, worst_first
from waverisk.engine.extremes.fit import fit_sample
from waverisk.engine.extremes.inference.cautions import ceiling_cautions
from waverisk.engine.extremes.predictive.populations import (
    model_cautions,
    placement_cautions,
    share_among_parts,
)
from waverisk.engine.extremes.predictive.sectors import Part


class SectorsRequest(LifetimeQuestion, ModelChoices):
    """Storm peaks with their directions or times, and the sectors and seasons that the structure faces.

    Without a distribution, the parts share the averaged model of all the storms. With one, each is fitted
    apart.
    """

    model_config = example(
        sample={**EXAMPLE_PEAKS, "directions": DIRECTIONS, "times": TIMES},
        sectors=[
            {"name": "south-west", "from_direction": 180, "to_direction": 270},
            {"name": "north-west", "from_direction": 270, "to_direction": 360},
        ],
        lifetime_years=50,
        probabilities=[0.2],
    )

    sample: PeaksSample
    """Storm peaks in metres, with `directions` for sectors and `times` for seasons."""
    sectors: list[Sector] = Field([], max_length=MAX_PARTS)
    """They may leave gaps, but not overlap."""
    seasons: list[Season] = Field([], max_length=12)
    """Likewise. With sectors too, each sector is split by season."""

    @model_validator(mode="after")
    def _storms_can_be_placed(self) -> Self:
        if not self.parts():
            raise InputError("Give sectors, seasons or both.", pointer="/sectors")
        if self.sample.total_events:
            raise InputError("Censored storms have no direction or time.", pointer="/sample/total_events")
        sample = self.sample if self.names_a_fit else self.sample.pooled()
        for field, needs in (("sectors", "directions"), ("seasons", "times")):
            if getattr(self, field) and getattr(sample, needs) is None:
                raise InputError(f"The {field} need the {needs} of the storms.", pointer=f"/sample/{needs}")
        fractions = {round(time % 1, 6) for time in sample.times or ()}
        whole = len(fractions) == 1 < len(sample.values)
        months = len(fractions) > 2 and min(fractions) >= 0.01 and max(fractions) <= 0.1231
        if self.seasons and (whole or months):
            fault = "give only the year" if whole else "seem to be written as year.month"
            raise InputError(
                f"These times {fault}, so every storm would fall in one season. Seasons need decimal years, "
                "such as 2003.87 for mid-November. Give those, or leave out the seasons.",
                pointer="/sample/times",
            )
        return self

    @property
    def uses_directions(self) -> bool:
        return bool(self.sectors)

    def parts(self) -> list[Part]:
        return parts_of(self.sectors, self.seasons, MAX_POPULATIONS if self.names_a_fit else MAX_PARTS)


def design_by_sector(request: SectorsRequest) -> PopulationsResult:
    """Design heights for direction sectors and seasons, each alone and all together."""
    if request.names_a_fit:
        return _each_apart(request)
    prepared, question, parts = request.prepare(request.sample), request.question(), request.parts()
    prepared.check_probabilities(request.probabilities, request.lifetime_years)
    prepared.check_heights(request.heights, request.ceiling)
    model = prepared.built(request.seed)
    storms = placed_storms(request.sample.pooled(), model.lowest_threshold, directional=bool(request.sectors))
    joined = share_among_parts(model, storms, parts, question)
    cautions = [
        *model_cautions(model, joined.together, question),
        *ceiling_cautions(question.ceiling, [*joined.together.heights[:, 1], *question.heights]),
        *joined.cautions,
    ]
    populations = [
        population_risk(part.name, model.fit, int(storms.inside(part).sum()), risk, request, Explained())
        for part, risk in zip(parts, joined.each.values(), strict=True)
    ]
    whole = model.calibrated(request.lifetime_years, request.bias_cov).height(floats(request.probabilities))
    shared = explained(model.averaged, question, whole)
    return populations_result(replace(joined, cautions=cautions), populations, request, shared)


def _each_apart(request: SectorsRequest) -> PopulationsResult:
    sample, parts, models = request.sample, request.parts(), {}
    assumptions = request.fit_choices(sample).assumptions(sample.threshold)
    storms = placed_storms(sample, sample.threshold, directional=bool(request.sectors))
    # Storms of unknown direction still came from somewhere, so each sector's rate rises by their share.
    years = sample.years * storms.known.sum() / max(len(storms.values), 1)
    for index, part in enumerate(parts):
        try:
            prepared = PreparedModel(fit_sample(storms.values[storms.inside(part)], assumptions, years=years))
        except InputError as error:
            at = (
                f"/sectors/{index // max(len(request.seasons), 1)}"
                if request.sectors
                else f"/seasons/{index}"
            )
            remedy = "Or widen it, or name no distribution: it then borrows from the whole record."
            raise InputError(f"{part.name}: {error} {remedy}", code=error.code, pointer=at) from None
        prepared.check_heights(request.heights, request.ceiling)
        models[part.name] = prepared.built(request.seed)
    result = fitted_apart(models, request)
    warnings = worst_first([*placement_cautions(storms, parts, shared=False), *result.warnings])
    return result.model_copy(update={"warnings": warnings})
