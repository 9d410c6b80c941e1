from fastapi import APIRouter

from waverisk.calculations.hurricane import water_level as hurricane

router = APIRouter(prefix="/hurricane", tags=["Coast and breakwater"])


@router.post("/water-level")
def compute_water_level(request: hurricane.WaterLevelRequest) -> hurricane.WaterLevelResult:
    """Tide, pressure set-up and wind set-up, from a storm's parameters or its track (Tsimopoulou 2010)."""
    return hurricane.compute_water_level(request)


@router.post("/category")
def classify_hurricane(request: hurricane.CategoryRequest) -> hurricane.CategoryResult:
    """The Saffir-Simpson category, and wind speed or central pressure from the other."""
    return hurricane.classify_hurricane(request)


@router.post("/wind-speeds")
def estimate_wind_speeds(request: hurricane.WindSpeedsRequest) -> hurricane.WindSpeedsResult:
    """Wind speed and central pressure by return period, from the return periods of the categories."""
    return hurricane.estimate_wind_speeds(request)
