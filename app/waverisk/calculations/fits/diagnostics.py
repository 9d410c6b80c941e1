"""The numbers behind a QQ plot and a return-level plot, and a test of the fit."""

from typing import Literal

from waverisk.calculations.framework.base import Result, Seed, example
from waverisk.calculations.inputs.diagnostics import (
    Diagnostics,
    TestReplicates,
    affordable_replicates,
    diagnose,
    goodness_cautions,
)
from waverisk.calculations.inputs.example_sample import EXAMPLE_PEAKS
from waverisk.calculations.inputs.fit_options import Confidence, FitChoices, FitSummary, summarise
from waverisk.calculations.inputs.samples import Sample
from waverisk.engine.extremes.inference.cautions import fit_cautions


class DiagnosticsRequest(FitChoices):
    """A sample and the distribution whose fit is to be judged."""

    model_config = example(sample=EXAMPLE_PEAKS, distribution="generalized_pareto")

    sample: Sample
    """Storm peaks or annual maxima."""
    confidence: Confidence = 0.95
    """Of the bands."""
    replicates: TestReplicates = None
    seed: Seed = 0


class DiagnosticsResult(Diagnostics, Result):
    kind: Literal["diagnostics"]
    fit: FitSummary
    """The fit that is judged."""
    seed: int
    """The seed that the random numbers came from."""


def diagnose_fit(request: DiagnosticsRequest) -> DiagnosticsResult:
    """QQ and return-level points with their bands, and a goodness-of-fit test."""
    fit = request.fit(request.sample)
    found = diagnose(fit, request.confidence, affordable_replicates([fit], request.replicates), request.seed)
    return DiagnosticsResult(
        **dict(found),
        kind="diagnostics",
        warnings=[*fit_cautions(fit), *goodness_cautions(found.goodness_of_fit)],
        fit=summarise(fit),
        seed=request.seed,
    )
