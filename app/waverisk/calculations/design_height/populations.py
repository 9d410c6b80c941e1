"""Populations of storms, such as hurricanes and winter storms, fitted apart and joined into one risk."""

from pydantic import Field

from waverisk.calculations.framework.base import example
from waverisk.calculations.inputs.example_sample import EXAMPLE_PEAKS
from waverisk.calculations.inputs.fit_options import SampleOrSummary
from waverisk.calculations.inputs.populations import LifetimeQuestion, PopulationsResult, fitted_apart
from waverisk.calculations.inputs.samples import MAX_SAMPLE_SIZE, ValueSample
from waverisk.calculations.inputs.sectors import MAX_POPULATIONS, PopulationName
from waverisk.calculations.inputs.storm_model import ModelChoices
from waverisk.engine.arrays import floats
from waverisk.engine.errors import InputError, within, worst_first
from waverisk.engine.extremes.predictive.storm_model import StormModel
from waverisk.records.screen.samples.joined import shared_storm_cautions


class Population(ModelChoices):
    name: PopulationName
    """It labels the population's answers and warnings."""
    sample: SampleOrSummary
    """Storm peaks, annual maxima or a published fit, in metres."""


class PopulationsRequest(LifetimeQuestion):
    """Kinds of storm that occur independently of one another, each with its own sample."""

    model_config = example(
        populations=[
            {"name": "winter storms", "sample": EXAMPLE_PEAKS, "distribution": "exponential"},
            {
                "name": "hurricanes",
                "sample": {
                    "kind": "summary",
                    "size": 17,
                    "years": 90,
                    "parameters": {"location": 6, "scale": 2},
                },
                "distribution": "gumbel",
            },
        ],
        lifetime_years=50,
        probabilities=[0.2],
    )

    populations: list[Population] = Field(min_length=1, max_length=MAX_POPULATIONS)
    """No storm may be in two of them."""


def combine_populations(request: PopulationsRequest) -> PopulationsResult:
    """Fit kinds of storm apart, such as hurricanes and winter storms, and join them into one risk."""
    models: dict[str, StormModel] = {}
    size = 0
    for index, population in enumerate(request.populations):
        with within("populations", index):
            if population.name in models:
                raise InputError("Two populations have this name.", pointer="/name")
            prepared = population.prepare(population.sample)
            if (size := size + prepared.fit.size) > MAX_SAMPLE_SIZE:
                raise InputError(f"The populations hold over {MAX_SAMPLE_SIZE:,} values in all.")
            models[population.name] = prepared.built(request.seed)
        prepared.check_heights(request.heights, request.ceiling)
    samples = [
        (floats(sample.values), floats(sample.times) if sample.times else None)
        for population in request.populations
        if isinstance(sample := population.sample, ValueSample)
    ]
    result = fitted_apart(models, request)
    warnings = worst_first([*shared_storm_cautions(samples), *result.warnings])
    return result.model_copy(update={"warnings": warnings})
