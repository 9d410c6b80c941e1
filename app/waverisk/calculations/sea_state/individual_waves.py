"""Return levels of individual waves from scatter diagrams, beside the customary answer."""

from typing import ClassVar, Literal, Self

from pydantic import Field, model_validator

from waverisk.calculations.framework.base import Model, Request, Result, Years, example
from waverisk.calculations.inputs.scatter_diagram import ScatterDiagram
from waverisk.calculations.inputs.sea_states import Hours, WaveLawRequest
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.seastate.individual_waves import (
    DesignSeaState,
    Population,
    Tail,
    design_sea_state,
    reach_cautions,
    return_level,
    tail_cautions,
)
from waverisk.engine.seastate.scatter import HOURS_PER_YEAR
from waverisk.engine.seastate.waves import WaveLaw, height_cautions

MAX_POPULATIONS = 8
MAX_RETURN_PERIODS = 50

Procedure = Literal["direct", "extrapolated"]

EXAMPLE_DIAGRAM = {
    "heights": [0.5, 1.5, 2.5, 3.5, 4.5, 5.5, 6.5, 7.5],
    "periods": [5, 7, 9],
    "counts": [
        [310, 90, 10],
        [420, 480, 60],
        [90, 560, 150],
        [5, 260, 180],
        [0, 70, 130],
        [0, 10, 65],
        [0, 0, 24],
        [0, 0, 6],
    ],
    "years": 1,
}


class StormOccurrence(Request):
    """For a diagram that holds storms only."""

    events_per_year: float = Field(ge=1e-6, le=1e4)
    """Storms a year."""
    duration_hours: Hours
    """The mean time that one storm adds to the diagram, in hours."""

    @property
    def hours_per_year(self) -> float:
        return self.events_per_year * self.duration_hours


class WavePopulation(Request):
    """The sea states of one cause."""

    name: str = Field(min_length=1, max_length=100)
    """Such as `hurricanes`."""
    scatter: ScatterDiagram
    """Of this cause's sea states."""
    storms: StormOccurrence | None = None
    """One population may go without, and fills the rest of the year."""


class IndividualWavesRequest(WaveLawRequest):
    """One scatter diagram, or one for each population."""

    model_config = example(scatter=EXAMPLE_DIAGRAM, procedure="extrapolated", return_periods_years=[1, 50])

    scatter: ScatterDiagram | None = None
    """Of all sea states, or of storms only if `storms` is given."""
    storms: StormOccurrence | None = None
    """With `scatter`, if it holds storms only."""
    populations: list[WavePopulation] | None = Field(None, min_length=1, max_length=MAX_POPULATIONS)
    """In place of `scatter`: separate causes, whose rates of exceedance are added."""
    procedure: Procedure
    """`direct`: Challenor's (a), for a long-term diagram. `extrapolated`: his (b), for a year or a few."""
    tail: Literal["exponential", "weibull"] | None = None
    """What `extrapolated` fits to the wave heights. Default: `exponential`."""
    return_periods_years: list[Years] = Field(min_length=1, max_length=MAX_RETURN_PERIODS)
    """In years."""

    @model_validator(mode="after")
    def _options_go_together(self) -> Self:
        if (self.scatter is None) == (self.populations is None):
            raise InputError("Give either scatter or populations.", pointer="/scatter")
        if self.storms and self.populations:
            raise InputError("Give storms inside each of the populations.", pointer="/storms")
        if self.tail and self.procedure == "direct":
            raise InputError("The direct procedure fits no tail. Leave it out.", pointer="/tail")
        return self

    @property
    def diagrams(self) -> list[tuple[ScatterDiagram, StormOccurrence | None]]:
        if self.scatter:
            return [(self.scatter, self.storms)]
        return [(part.scatter, part.storms) for part in self.populations or []]


class TailEstimates(Model):
    direct: float
    """In metres, with no sea state above the diagram's: too low if the diagram is short."""
    exponential: float
    """With an exponential tail of wave heights, in metres."""
    weibull: float
    """With a Weibull tail of wave heights, in metres."""


class CustomaryMaximum(Model):
    """The sea state that is exceeded once in the return period, and its most probable highest wave."""

    significant_height: float
    """Of that sea state, in metres."""
    zero_crossing_period: float
    """The diagram's mean Tz at that height, in seconds."""
    most_probable: float
    """The mode of its highest wave, in metres."""


class PopulationLevel(Model):
    name: str
    """As in the request."""
    value: float | None
    """The return level of this population alone. Null if it has less than one wave in the return period."""


class WaveReturnLevel(Model):
    stands_for: ClassVar = {"value": "wave_height"}

    return_period_years: float
    """In years."""
    value: float
    """The height exceeded by one wave in the return period on average, in metres."""
    estimates: TailEstimates | None
    """For `extrapolated`: the level by each tail."""
    customary: CustomaryMaximum | None
    """Lower as a rule, since lesser seas also bring high waves. Null if the diagram cannot give it."""
    populations: list[PopulationLevel]
    """Empty for a single diagram."""


class IndividualWavesResult(Result):
    kind: Literal["individual_waves"]
    procedure: Procedure
    """As in the request."""
    distribution: WaveLaw
    """Of the wave heights in a sea state."""
    waves_per_year: float
    """The mean number of waves in a year, over all populations."""
    years_covered: float
    """The return period of the highest row, or the length of the data if shorter. The least of all."""
    return_levels: list[WaveReturnLevel]
    """One for each of `return_periods_years`."""


def find_wave_return_levels(request: IndividualWavesRequest) -> IndividualWavesResult:
    """Return levels of individual waves from a scatter diagram (Battjes, after Challenor 1983)."""
    parts = _populations(request)
    levels = [_level(request, parts, index) for index in range(len(request.return_periods_years))]
    covered = min(part.scatter.years_covered(part.hours_per_year) for part in parts)
    warnings = [caution for part in parts for caution in part.scatter.cautions()]
    longest, extrapolated = max(request.return_periods_years), request.procedure == "extrapolated"
    warnings += _season_cautions(request) + reach_cautions(longest, covered, extrapolated=extrapolated)
    warnings += _tail_cautions(levels)
    sea_states = [level.customary.significant_height for level in levels if level.customary]
    warnings += height_cautions(max(sea_states, default=0), "The sea state of the longest return period")
    return IndividualWavesResult(
        kind="individual_waves",
        warnings=warnings,
        procedure=request.procedure,
        distribution=request.distribution,
        waves_per_year=sum(part.waves_per_year for part in parts),
        years_covered=covered,
        return_levels=levels,
    )


def _populations(request: IndividualWavesRequest) -> list[Population]:
    given = request.diagrams
    pointer = "/storms" if request.scatter else "/populations"
    storm_hours = sum(storms.hours_per_year for _, storms in given if storms)
    all_year = sum(storms is None for _, storms in given)
    if all_year > 1:
        raise InputError(
            "Only one population can fill the rest of the year. Give storms for the others.", pointer=pointer
        )
    if storm_hours > HOURS_PER_YEAR - all_year:
        raise InputError(
            f"The storms take up {storm_hours:g} hours a year, and a year has {HOURS_PER_YEAR:g}. "
            "Lower events_per_year or duration_hours.",
            pointer=pointer,
        )
    rest = HOURS_PER_YEAR - storm_hours
    return [
        Population(diagram.to_engine(), storms.hours_per_year if storms else rest, request.distribution)
        for diagram, storms in given
    ]


def _level(request: IndividualWavesRequest, parts: list[Population], index: int) -> WaveReturnLevel:
    years, extrapolated = request.return_periods_years[index], request.procedure == "extrapolated"
    chosen: Tail = (request.tail or "exponential") if extrapolated else "direct"
    tails: list[Tail] = ["direct", "exponential", "weibull"] if extrapolated else ["direct"]
    values = {tail: value for tail in tails if (value := return_level(parts, years, tail)) is not None}
    if not values:
        raise InputError(
            f"Less than one wave is expected in {years:g} years. Ask for a longer return period.",
            code="return_period_too_short",
            pointer=f"/return_periods_years/{index}",
        )
    return WaveReturnLevel(
        return_period_years=years,
        value=values[chosen],
        estimates=TailEstimates.model_validate(values) if extrapolated else None,
        customary=_customary(design_sea_state(parts, years, extrapolated=extrapolated)),
        populations=[
            PopulationLevel(name=given.name, value=return_level([part], years, chosen))
            for given, part in zip(request.populations or [], parts, strict=False)
        ],
    )


def _customary(sea: DesignSeaState | None) -> CustomaryMaximum | None:
    return CustomaryMaximum.model_validate(sea, from_attributes=True) if sea else None


def _season_cautions(request: IndividualWavesRequest) -> list[Caution]:
    message = "A diagram of {:.2g} years may miss the stormy season, and then gives too low a height."
    return [
        Caution("part_of_a_year", message.format(diagram.years))
        for diagram, storms in request.diagrams
        if not storms and diagram.years and diagram.years < 0.9
    ]


def _tail_cautions(levels: list[WaveReturnLevel]) -> list[Caution]:
    """Only for the longest return period at which the tails disagree."""
    for level in sorted(levels, key=lambda level: -level.return_period_years):
        if level.estimates and (found := tail_cautions(level.return_period_years, **dict(level.estimates))):
            return found
    return []
