"""The armour that the partial safety factors of PIANC (1992) give."""

from typing import Literal

from waverisk.calculations.framework.base import Result, example
from waverisk.calculations.inputs.pianc import PiancArmour, PiancDesign


class PiancDesignRequest(PiancArmour):
    """An armour layer, and its waves as for the factors. The rock formula is `van_der_meer_deep`."""

    model_config = example(
        formula="van_der_meer_deep",
        cot_slope=2,
        permeability=0.4,
        damage=2,
        lifetime_years=50,
        probability=0.05,
        heights={"lifetime": 6, "three_lifetimes": 6.6, "design": 7.4},
        data_cov=0.1,
        sample_size=50,
        mean_period=10,
        waves=3000,
    )


class PiancDesignResult(PiancDesign, Result):
    kind: Literal["pianc_design"]


def design_by_pianc(request: PiancDesignRequest) -> PiancDesignResult:
    """The partial safety factors of PIANC (1992), and the armour that they give."""
    design, warnings = request.design()
    return PiancDesignResult(kind="pianc_design", warnings=warnings, **dict(design))
