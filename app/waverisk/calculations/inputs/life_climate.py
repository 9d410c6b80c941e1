"""The climate of a breakwater's load, with as much of its uncertainty as the request makes known."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Literal

from waverisk.calculations.inputs.breakwater_loads import ClimateLoad
from waverisk.calculations.inputs.fit_options import FitChoices, FittedDistribution, SummarySample
from waverisk.calculations.inputs.samples import MAX_SAMPLE_SIZE
from waverisk.engine.errors import Caution, InputError, within
from waverisk.engine.extremes.fit import Fit
from waverisk.engine.extremes.inference.cautions import assumed_value_cautions, extrapolation_cautions
from waverisk.engine.extremes.predictive.averaged import average_model
from waverisk.engine.extremes.predictive.averaged_cautions import averaged_cautions
from waverisk.engine.reliability.life_cycle.climates import StormClimates

ClimateSource = Literal["averaged_model", "one_family", "taken_as_true"]
TAKEN_AS_TRUE = Caution(
    "climate_taken_as_true",
    "The climate is taken as true. The error of a fit to some decades of storms can make the real risk "
    "several times higher. To include it, give a climate load a study's `sample`, or the `size` of its fit.",
)


@dataclass(frozen=True)
class LifeClimate:
    source: ClimateSource
    storms: StormClimates
    cautions: Callable[[list[float], list[float]], list[Caution]]  # of deciding heights and return periods


def life_climate(load: ClimateLoad, lifetime_years: float) -> LifeClimate:
    """Every chunk of a simulation asks for it, so the last few are kept."""
    with within("load"):
        return _life_climate(load.model_dump_json(), lifetime_years)


@lru_cache(maxsize=4)
def _life_climate(text: str, lifetime_years: float) -> LifeClimate:
    load = ClimateLoad.model_validate_json(text)
    if load.sample:
        model = average_model(load.sample.storms())
        return LifeClimate(
            "averaged_model", StormClimates.of(model, lifetime_years), partial(averaged_cautions, model)
        )
    if not load.fitted.size:
        return LifeClimate(
            "taken_as_true", StormClimates.known(load.fitted.climate), lambda *_: [TAKEN_AS_TRUE]
        )
    try:
        fit = _published(load.fitted, load.fitted.size)
        storms = StormClimates.around(fit, lifetime_years)
    except InputError as error:
        raise InputError(
            f"The uncertainty of this fit cannot be found. {error} Or give the sample, or leave out the size "
            "to take the fit as true.",
            code=error.code,
            pointer="/fit/size",
        ) from None
    return LifeClimate(
        "one_family",
        storms,
        lambda _, periods: [*assumed_value_cautions(fit), *extrapolation_cautions(fit.record_years, periods)],
    )


def _published(fit: FittedDistribution, size: int) -> Fit:
    summary = SummarySample.model_construct(
        kind="summary",
        size=min(size, MAX_SAMPLE_SIZE),
        years=min(size, MAX_SAMPLE_SIZE) / (fit.events_per_year or 1),
        parameters=fit.parameters,
        annual_maxima=fit.events_per_year is None,
        threshold=fit.truncated_at,
    )
    return FitChoices(distribution=fit.distribution).fit(summary)
