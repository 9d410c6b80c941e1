from fastapi import APIRouter

from waverisk.calculations.fits import compare as comparison
from waverisk.calculations.fits import diagnostics, thresholds

router = APIRouter(prefix="/fits", tags=["Design heights"])


@router.post("/compare")
def compare_fits(request: comparison.FitComparisonRequest) -> comparison.FitComparisonResult:
    """Rank distributions by AICc or by Goda's criteria, test each, and compare their return levels."""
    return comparison.compare_fits(request)


@router.post("/diagnostics")
def diagnose_fit(request: diagnostics.DiagnosticsRequest) -> diagnostics.DiagnosticsResult:
    """QQ and return-level points with their bands, and a goodness-of-fit test."""
    return diagnostics.diagnose_fit(request)


@router.post("/thresholds")
def scan_thresholds(request: thresholds.ThresholdsRequest) -> thresholds.ThresholdsResult:
    """Mean excess, parameters and a return level across thresholds, and the threshold to take."""
    return thresholds.scan_sample(request)
