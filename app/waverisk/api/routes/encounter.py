from fastapi import APIRouter

from waverisk.calculations.encounter import counts as design_risk
from waverisk.calculations.encounter import evidence as experience
from waverisk.calculations.encounter import index as encounter

router = APIRouter(prefix="/encounter", tags=["Encounter probability"])


# Endpoints are plain functions, which FastAPI runs off the event loop.
@router.post("")
def solve_encounter(request: encounter.EncounterRequest) -> encounter.EncounterResult:
    """Return period, lifetime or probability, from the other two (Liu and Burcharth 1998)."""
    return encounter.solve_encounter(request)


@router.post("/equal-risk")
def match_risk(request: encounter.EqualRiskRequest) -> encounter.EqualRiskResult:
    """The return periods that give other service lives the same risk (Challenor 1983, section 5.3)."""
    return encounter.match_risk(request)


@router.post("/counts")
def count_exceedances(request: design_risk.CountsRequest) -> design_risk.CountsResult:
    """The probability of each number of exceedances, Poisson or binomial (Challenor 1983, section 2.3)."""
    return design_risk.count_exceedances(request)


@router.post("/inspections")
def assess_inspections(request: design_risk.InspectionsRequest) -> design_risk.InspectionsResult:
    """Total and remaining risk over inspections and extended phases (Challenor 1983, sections 5.4 to 5.7)."""
    return design_risk.assess_inspections(request)


@router.post("/evidence")
def weigh_evidence(request: experience.ExperienceRequest) -> experience.ExperienceResult:
    """Check a design value against how often it was exceeded, and revise it (Challenor 1983, section 3)."""
    return experience.weigh_evidence(request)
