from fastapi import APIRouter

from waverisk.calculations.waves import foreshore, storm_exceedance
from waverisk.calculations.waves import growth as waves

router = APIRouter(prefix="/waves", tags=["Coast and breakwater"])


@router.post("/growth")
def grow_waves(request: waves.GrowthRequest) -> waves.GrowthResult:
    """Waves from wind, fetch and depth (Young and Verhagen 1996; Breugem and Holthuijsen 2007)."""
    return waves.grow_waves(request)


@router.post("/swell")
def spread_swell(request: waves.SwellRequest) -> waves.SwellResult:
    """The height of swell that has spread from a gap (Tsimopoulou 2010, eq. 2.2)."""
    return waves.spread_swell(request)


@router.post("/steepness")
def solve_steepness(request: waves.SteepnessRequest) -> waves.SteepnessResult:
    """Height, period or steepness, from the other two."""
    return waves.solve_steepness(request)


@router.post("/storm-exceedance")
def fit_storm_exceedance(
    request: storm_exceedance.StormExceedanceRequest,
) -> storm_exceedance.StormExceedanceResult:
    """Significant height by return period, from binned statistics and a storm duration."""
    return storm_exceedance.fit_storm_exceedance(request)


@router.post("/foreshore")
def transform_waves(request: foreshore.ForeshoreRequest) -> foreshore.ForeshoreResult:
    """Waves from offshore to the toe along a depth profile (Battjes and Janssen 1978, or Goda 1975)."""
    return foreshore.transform_waves(request)


@router.post("/shallow-heights")
def compute_shallow_heights(request: foreshore.ShallowHeightsRequest) -> foreshore.ShallowHeightsResult:
    """H2% and other single wave heights on a shallow foreshore (Battjes and Groenendijk 2000)."""
    return foreshore.compute_shallow_heights(request)
