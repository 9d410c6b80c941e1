from fastapi import APIRouter

from waverisk.calculations.breakwater import armour, comparison, reliability
from waverisk.calculations.breakwater import model as breakwater_model
from waverisk.calculations.breakwater import overtopping as crest
from waverisk.calculations.breakwater import pianc_factors as pianc

router = APIRouter(prefix="/breakwater", tags=["Coast and breakwater"])


@router.post("/armour")
def design_armour(request: armour.ArmourRequest) -> armour.ArmourResult:
    """The mass of rock or concrete armour for a damage level, or the damage to a mass."""
    return armour.design_armour(request)


@router.post("/governing-armour")
def find_governing_armour(request: armour.GoverningArmourRequest) -> armour.GoverningArmourResult:
    """The same for several sea states, and which of them governs."""
    return armour.find_governing_armour(request)


@router.post("/pianc-factors")
def find_pianc_factors(request: pianc.PiancFactorsRequest) -> pianc.PiancFactorsResult:
    """The partial safety factors of PIANC (1992), from three wave heights or a fit."""
    return pianc.find_pianc_factors(request)


@router.post("/pianc-design")
def design_by_pianc(request: pianc.PiancDesignRequest) -> pianc.PiancDesignResult:
    """Those factors, and the armour that they give."""
    return pianc.design_by_pianc(request)


@router.post("/model")
def build_breakwater_model(
    request: breakwater_model.BreakwaterModelRequest,
) -> breakwater_model.BreakwaterModelResult:
    """The reliability model of an armour layer at a site, to edit and post to /v1/reliability."""
    return breakwater_model.build_breakwater_model(request)


@router.post("/reliability")
def assess_breakwater(
    request: reliability.BreakwaterReliabilityRequest,
) -> reliability.BreakwaterReliabilityResult:
    """Annual and lifetime failure probability of armour, its sensitivities, and the mass for a target."""
    return reliability.BREAKWATER_RELIABILITY.run(request, direct=True)


@router.post("/comparison")
def compare_breakwater_designs(request: comparison.ComparisonRequest) -> comparison.ComparisonResult:
    """The deterministic, PIANC and probabilistic designs, with their failure probabilities under one load."""
    return comparison.COMPARISON.run(request, direct=True)


@router.post("/overtopping")
def solve_overtopping(request: crest.OvertoppingRequest) -> crest.OvertoppingResult:
    """Mean overtopping at a freeboard, or the freeboard for an allowed discharge (EurOtop 2018)."""
    return crest.solve_overtopping(request)


@router.post("/transmission")
def solve_transmission(request: crest.TransmissionRequest) -> crest.TransmissionResult:
    """The waves behind a low crest, or the freeboard for an allowed height (d'Angremond et al. 1996)."""
    return crest.solve_transmission(request)
