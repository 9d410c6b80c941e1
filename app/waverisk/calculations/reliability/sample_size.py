"""The number of samples that crude sampling needs."""

from typing import Literal, Self

from pydantic import Field, model_validator

from waverisk.calculations.framework.base import Request, Result, example
from waverisk.calculations.inputs.sampling import TargetCov
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.reliability.sampling.schedule import MAX_SAMPLES, crude_cov, crude_samples

CUSTOMARY_COV = 0.05


class SampleSizeRequest(Request):
    """A probability, with the precision wanted or the number of samples drawn."""

    model_config = example(probability=0.0044)

    probability: float = Field(ge=1e-30, lt=1)
    """The failure probability that is expected."""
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
    """As in the request."""
    samples: float
    """A whole number, which may be too large for an integer type."""
    cov: float
    """Of the estimate from so many crude samples. Its 95 % interval is about twice this to either side."""
    expected_failures: float
    """Among so many samples."""


def find_sample_size(request: SampleSizeRequest) -> SampleSizeResult:
    """How many crude samples a probability needs, or how precise a given number of them is."""
    probability, cautions = request.probability, []
    samples = request.samples or crude_samples(probability, request.target_cov or CUSTOMARY_COV)
    if request.samples and samples < (needed := crude_samples(probability, CUSTOMARY_COV)):
        message = f"The customary coefficient of variation of {CUSTOMARY_COV} takes {needed:,.0f} samples."
        cautions.append(Caution("few_samples", message))
    return SampleSizeResult(
        kind="sample_size",
        warnings=cautions,
        probability=probability,
        samples=samples,
        cov=crude_cov(probability, samples),
        expected_failures=probability * samples,
    )
