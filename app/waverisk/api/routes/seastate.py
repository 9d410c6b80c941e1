from typing import Annotated

from fastapi import APIRouter

from waverisk.api.uploads import MULTIPART, Upload
from waverisk.calculations.sea_state import individual_waves
from waverisk.calculations.sea_state import load as loads
from waverisk.calculations.sea_state import maximum as waves
from waverisk.calculations.sea_state import scatter_long_term as long_term
from waverisk.calculations.sea_state import scatter_table as uploads

router = APIRouter(prefix="/sea-state", tags=["Sea states"])


class ScatterTableUpload(uploads.ScatterTableOptions, Upload):
    """One table of counts, with periods along the top and heights down the side."""


class ScatterRecordUpload(uploads.ScatterRecordOptions, Upload):
    """A record of times, significant heights and periods, in one or more files."""


@router.post("/maximum")
def find_highest_wave(request: waves.HighestWaveRequest) -> waves.HighestWaveResult:
    """The distribution of the highest of N waves in a sea state, by Rayleigh or Forristall."""
    return waves.find_highest_wave(request)


@router.post("/load")
def assess_storm_load(request: loads.StormLoadRequest) -> loads.StormLoadResult:
    """The probability that a power-law wave load is exceeded in one storm."""
    return loads.assess_storm_load(request)


@router.post("/annual-load")
def assess_annual_load(request: loads.AnnualLoadRequest) -> loads.AnnualLoadResult:
    """Load exceedance in a year or a lifetime of storms, or the design height for a target probability."""
    return loads.assess_annual_load(request)


@router.post("/individual-waves")
def find_wave_return_levels(
    request: individual_waves.IndividualWavesRequest,
) -> individual_waves.IndividualWavesResult:
    """Return levels of individual waves from a scatter diagram (Battjes, after Challenor 1983)."""
    return individual_waves.find_wave_return_levels(request)


@router.post("/scatter/table")
def read_scatter_table(form: Annotated[ScatterTableUpload, MULTIPART]) -> uploads.ScatterTableResult:
    """A scatter diagram from a delimited or Excel table, labelled by bin centres or ranges."""
    return uploads.read_scatter(form.uploaded(), form)


@router.post("/scatter/record")
def build_scatter(form: Annotated[ScatterRecordUpload, MULTIPART]) -> uploads.ScatterRecordResult:
    """A scatter diagram of the hours that a record spends at each height and period."""
    return uploads.build_scatter(form.uploaded(), form)


@router.post("/scatter/long-term")
def extend_scatter(request: long_term.LongTermRequest) -> long_term.LongTermResult:
    """A long-term scatter diagram from a distribution of significant height and a steepness."""
    return long_term.extend_scatter(request)
