"""The sample size of crude sampling: n = (1/p − 1)/cov², which at 5 % is eq. 4.19 of Tsimopoulou (2010)."""

import math
from typing import Literal, Self

from pydantic import Field, model_validator

from waverisk.calculations.framework.base import Request, Result, example
from waverisk.calculations.reliability.sampling import MAX_SAMPLES, TargetCov
from waverisk.engine.errors import Caution, InputError

CUSTOMARY_COV = 0.05


class SampleSizeRequest(Request):
    """A probability, with the precision wanted or the number of samples drawn."""

    model_config = example(probability=0.0044)

    probability: float = Field(ge=1e-30, lt=1)
    target_cov: TargetCov | None = None
    """The coefficient of variation wanted. By default 0.05, which is the rule n > 400·(1/p − 1)."""
    samples: int | None = Field(None, ge=1, le=MAX_SAMPLES)
    """In place of `target_cov`: the number whose precision is wanted."""

    @model_validator(mode="after")
    def _one_unknown(self) -> Self:
        if self.target_cov and self.samples:
            raise InputError("Give target_cov or samples; the other is the answer.", pointer="/samples")
        return self


class SampleSizeResult(Result):
    kind: Literal["sample_size"]
    probability: float
    samples: float
    """A whole number, which may be too large for an integer type."""
    cov: float
    """Of the estimate from so many crude samples. Its 95 % interval is about twice this to either side."""
    expected_failures: float


def crude_samples(probability: float, cov: float = CUSTOMARY_COV) -> float:
    # Without the allowance, rounding error would turn an exact 3,600 into 3,601.
    return float(math.ceil((1 - probability) / (probability * cov**2) * (1 - 1e-14)))


def find_sample_size(request: SampleSizeRequest) -> SampleSizeResult:
    """How many crude samples a probability needs, or how precise a given number of them is."""
    probability, cautions = request.probability, []
    samples = request.samples or crude_samples(probability, request.target_cov or CUSTOMARY_COV)
    if request.samples and samples < (needed := crude_samples(probability)):
        message = f"The customary coefficient of variation of {CUSTOMARY_COV} takes {needed:,.0f} samples."
        cautions.append(Caution("few_samples", message))
    return SampleSizeResult(
        kind="sample_size",
        warnings=cautions,
        probability=probability,
        samples=samples,
        cov=math.sqrt((1 - probability) / (probability * samples)),
        expected_failures=probability * samples,
    )
