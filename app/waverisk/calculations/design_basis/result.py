"""The options and the result of a design basis."""

from typing import ClassVar, Literal

from pydantic import Field

from waverisk.calculations.design_basis.tables import (
    MAX_SECTORS,
    ObservedScatter,
    PartOfRecord,
    SectorOfRecord,
    WaveRose,
)
from waverisk.calculations.framework.base import Model, Result
from waverisk.calculations.inputs.contours import RecordContours
from waverisk.calculations.inputs.fit_options import LifetimeProbability, LifetimeYears
from waverisk.calculations.inputs.periods import AssociatedPeriod, PeriodRelation
from waverisk.calculations.inputs.record import Peak, RecordSummary
from waverisk.calculations.inputs.record_heights import HeightLevel
from waverisk.calculations.inputs.samples import Sample
from waverisk.calculations.inputs.sea_states import Depth
from waverisk.calculations.inputs.water_levels import WaterLevelOptions, WaterLevels
from waverisk.calculations.inputs.wave_extremes import WaveExtremes
from waverisk.calculations.inputs.wave_options import WaveOptions
from waverisk.calculations.inputs.waves_with_level import WaveAndLevel, WavesWithWaterLevel

PartName = Literal[
    "periods",
    "contours",
    "wind_contours",
    "scatter",
    "months",
    "sectors",
    "individual_waves",
    "crests",
    "water_levels",
    "waves_with_water_level",
]
PART_TITLES: dict[PartName, str] = {
    "periods": "periods for the heights",
    "contours": "contours of height and period",
    "wind_contours": "contours of height and wind",
    "scatter": "scatter diagram",
    "months": "heights by month",
    "sectors": "sectors or wave rose",
    "individual_waves": "individual waves",
    "crests": "crests",
    "water_levels": "water levels",
    "waves_with_water_level": "joint waves and water levels",
}


class BasisOptions(WaterLevelOptions, WaveOptions):
    """How to read the files, and what to design for. None is required."""

    lifetime_years: LifetimeYears = 50
    """The service life of the design heights, in years."""
    probability: LifetimeProbability | None = None
    """Of at least one exceedance in the lifetime, 0 to 1. By default 0.2, 0.1 and 0.05 are each given."""
    sectors: int = Field(12, ge=2, le=MAX_SECTORS)
    """The number of equal direction sectors. The first is centred on north."""
    depth: Depth | None = None
    """The still-water depth at the site, in metres. Crests need it."""


class BasisHeight(Model):
    """A calibrated design height, which allows for the shortness of the record."""

    stands_for: ClassVar = {"value": "significant_height"}

    probability: float
    """That it is exceeded at least once in the lifetime, 0 to 1."""
    value: float
    """The significant height, in metres."""
    period: AssociatedPeriod | None
    """The wave period that goes with it. Null where the record has none."""


class LeftOut(Model):
    part: PartName
    """What the basis lacks."""
    reason: str
    """Why, and what would supply it."""


class BasisParts(Model):
    options: BasisOptions
    """As they were applied."""
    record: RecordSummary
    """What was read from the wave files."""
    sample: Sample
    """The storms of the wave record, ready to post to the other routes."""
    peaks: list[Peak]
    """Those of its `values`, with their times, periods and directions."""
    return_levels: list[HeightLevel] = Field(min_length=1, max_length=8)
    """Of the significant height, from all directions and months, as /v1/studies gives them."""
    return_level_curve: list[HeightLevel]
    """The same at more return periods, for plots."""
    design_heights: list[BasisHeight]
    """For the lifetime in `options`."""
    period_relation: PeriodRelation | None
    """How the period follows the height at storm peaks."""
    contours: RecordContours | None = None
    """Of significant height and period, by direct IFORM."""
    wind_contours: RecordContours | None = None
    """Of significant height and wind speed, by direct IFORM."""
    scatter: ObservedScatter | None = None
    """How often each pair of height and period was observed."""
    months: list[PartOfRecord] | None = Field(None, max_length=12)
    """From January to December."""
    sectors: list[SectorOfRecord] | None = Field(None, max_length=MAX_SECTORS)
    """Clockwise from north."""
    wave_rose: WaveRose | None = None
    """For the same sectors."""
    individual_waves: WaveExtremes | None = None
    """The T-year wave and, with a depth, the T-year crest, as /v1/sea-state/storm-maxima gives them."""
    water_levels: WaterLevels | None = None
    """Tide, surge and extreme still-water levels."""
    waves_with_water_level: WavesWithWaterLevel | None = None
    """Their dependence, joint exceedance curves, and a model for the reliability routes."""
    high_waters: list[WaveAndLevel] | None = None
    """For plots: one observed high water with its waves from each occupied cell of a fine grid."""
    left_out: list[LeftOut]
    """The parts that are null, each with its reason."""
    seed: int
    """As in the request."""


class BasisResult(BasisParts, Result):
    kind: Literal["design_basis"]
