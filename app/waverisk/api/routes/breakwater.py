from fastapi import APIRouter

from waverisk.calculations.coastal import armour, crest

router = APIRouter(prefix="/breakwater", tags=["Coast and breakwater"])


@router.post("/armour")
def design_armour(request: armour.ArmourRequest) -> armour.ArmourResult:
    """The mass of rock or concrete armour for a damage level, or the damage to a mass."""
    return armour.design_armour(request)


@router.post("/governing-armour")
def find_governing_armour(request: armour.GoverningArmourRequest) -> armour.GoverningArmourResult:
    """The same for several sea states, and which of them governs."""
    return armour.find_governing_armour(request)


@router.post("/overtopping")
def solve_overtopping(request: crest.OvertoppingRequest) -> crest.OvertoppingResult:
    """Mean overtopping at a freeboard, or the freeboard for an allowed discharge (EurOtop 2018)."""
    return crest.solve_overtopping(request)


@router.post("/transmission")
def solve_transmission(request: crest.TransmissionRequest) -> crest.TransmissionResult:
    """The waves behind a low crest, or the freeboard for an allowed height (d'Angremond et al. 1996)."""
    return crest.solve_transmission(request)
