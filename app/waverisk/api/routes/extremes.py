from fastapi import APIRouter

from waverisk.calculations.design_height import index as design_height
from waverisk.calculations.design_height import instruments, populations, sectors
from waverisk.calculations.design_height import update as revision
from waverisk.calculations.fits import index as fits

router = APIRouter(tags=["Design heights"])


@router.post("/design-height")
def find_design_height(request: design_height.DesignHeightRequest) -> design_height.DesignHeightResult:
    """The height for a probability in a lifetime, and the probability of a height."""
    return design_height.DESIGN_HEIGHT.run(request, direct=True)


@router.post("/design-height/populations")
def combine_populations(request: populations.PopulationsRequest) -> populations.PopulationsResult:
    """Fit kinds of storm apart, such as hurricanes and winter storms, and join them into one risk."""
    return populations.combine_populations(request)


@router.post("/design-height/sectors")
def design_by_sector(request: sectors.SectorsRequest) -> populations.PopulationsResult:
    """Design heights for direction sectors and seasons, each alone and all together."""
    return sectors.design_by_sector(request)


@router.post("/design-height/update")
def update_design_height(request: revision.RevisionRequest) -> revision.RevisionResult:
    """Revise it by later storms, or by the fact that a height was or was not exceeded."""
    return revision.revise_design_height(request)


@router.get("/design-height/instruments")
def list_instruments() -> instruments.InstrumentTable:
    """The measurement error of each kind of instrument (Liu and Burcharth 1998, table 1)."""
    return instruments.list_instruments()


@router.post("/fits")
def fit_distribution(request: fits.FitRequest) -> fits.FitResult:
    """Fit a distribution to storm peaks or annual maxima, and give its return levels."""
    return fits.FITTING.run(request, direct=True)
