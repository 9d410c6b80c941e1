"""The partial safety factors of PIANC (1992)."""

from typing import Literal

from waverisk.calculations.framework.base import Result, example
from waverisk.calculations.inputs.coastal_quantities import refuse
from waverisk.calculations.inputs.pianc import PiancCase, PiancFactors


class PiancFactorsRequest(PiancCase):
    """Three heights or a fit, their accuracy, and either `formula` or `k_alpha` and `k_beta`."""

    model_config = example(
        lifetime_years=50,
        probability=0.05,
        heights={"lifetime": 6, "three_lifetimes": 6.6, "design": 7.4},
        data_cov=0.1,
        sample_size=50,
        formula="van_der_meer_plunging",
    )

    formula: Literal["van_der_meer_plunging", "van_der_meer_surging"] | None = None
    """Sets `k_alpha` and `k_beta`."""


class PiancFactorsResult(PiancFactors, Result):
    kind: Literal["pianc_factors"]


def find_pianc_factors(request: PiancFactorsRequest) -> PiancFactorsResult:
    """The partial safety factors of PIANC (1992), from three wave heights or a fit."""
    if request.formula:
        refuse(request, ["k_alpha", "k_beta"], "A request with a formula")
    factors, warnings = request.factors(request.formula)
    return PiancFactorsResult(kind="pianc_factors", warnings=warnings, **dict(factors))
