from fastapi import APIRouter

from waverisk.calculations import encounter

router = APIRouter(prefix="/encounter", tags=["Encounter probability"])


# Endpoints are plain functions, which FastAPI runs off the event loop.
@router.post("")
def solve_encounter(request: encounter.EncounterRequest) -> encounter.EncounterResult:
    """Return period, lifetime or probability, from the other two (Liu and Burcharth 1998)."""
    return encounter.solve_encounter(request)
