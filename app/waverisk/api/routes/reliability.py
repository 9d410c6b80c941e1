from fastapi import APIRouter

from waverisk.calculations.reliability import design, form, monte_carlo, safety_factors, sample_size
from waverisk.calculations.reliability import safety_factors_apply as given_factors
from waverisk.calculations.reliability import validate as validation

router = APIRouter(prefix="/reliability", tags=["Reliability"])


@router.post("/validate")
def validate_model(request: validation.ModelCheckRequest) -> validation.ModelCheckResult:
    """Check a model without running it, and show how its variables and formulas were understood."""
    return validation.validate_model(request)


@router.post("/form")
def find_design_points(request: form.FormRequest) -> form.FormResult:
    """β and every design point that matters, with SORM, a system estimate and a check by sampling."""
    return form.find_design_points(request)


@router.post("/monte-carlo")
def run_monte_carlo(request: monte_carlo.MonteCarloRequest) -> monte_carlo.MonteCarloResult:
    """The failure probability and its interval, by crude or importance sampling or subset simulation."""
    return monte_carlo.MONTE_CARLO.run(request, direct=True)


@router.post("/design")
def design_to_target(request: design.DesignRequest) -> design.DesignResult:
    """The value of one parameter that meets a target failure probability, with its interval."""
    return design.DESIGN.run(request, direct=True)


@router.post("/safety-factors")
def derive_safety_factors(request: safety_factors.SafetyFactorsRequest) -> safety_factors.SafetyFactorsResult:
    """The factors on load and strength that meet a target probability, and tables of them."""
    return safety_factors.SAFETY_FACTORS.run(request, direct=True)


@router.post("/safety-factors/apply")
def apply_safety_factors(request: given_factors.GivenFactorsRequest) -> given_factors.GivenFactorsResult:
    """The size that given factors lead to, and its failure probability."""
    return given_factors.apply_safety_factors(request)


@router.post("/sample-size")
def find_sample_size(request: sample_size.SampleSizeRequest) -> sample_size.SampleSizeResult:
    """How many crude samples a probability needs, or how precise a given number of them is."""
    return sample_size.find_sample_size(request)
