"""The return levels that contours and design bases rest on. They are those of a study."""

from dataclasses import dataclass, replace
from typing import Annotated, ClassVar

import numpy as np
from pydantic import AfterValidator, Field

from waverisk.calculations.framework.base import Model, Seed
from waverisk.calculations.inputs.periods import AssociatedPeriod, PeriodRelation, period_relation
from waverisk.calculations.inputs.record import Record
from waverisk.calculations.inputs.record_options import PeakOptions
from waverisk.calculations.inputs.storm_model import BiasCov, MeasurementCov, ModelChoices, WavePriors
from waverisk.calculations.inputs.study_storms import StudyStorms, study_storms
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.extremes.predictive.averaged import AveragedModel, average_model

ReturnPeriods = Annotated[
    list[Annotated[float, Field(ge=1, le=10_000)]],
    Field(min_length=1, max_length=8),
    AfterValidator(lambda periods: sorted(set(periods))),
]


class HeightOptions(PeakOptions):
    """How to read the files, and which return levels to take from them."""

    return_periods_years: ReturnPeriods = Field([1.0, 10.0, 50.0, 100.0])
    """In years. Repeat the field for each."""
    ceiling: float | None = Field(None, ge=0.01, le=100)
    """A significant height that cannot be exceeded, such as a depth limit, in metres."""
    wave_priors: WavePriors = True
    measurement_cov: MeasurementCov = 0
    bias_cov: BiasCov = 0
    seed: Seed = 0


class HeightLevel(Model):
    """The significant height that one storm exceeds in a return period, on average."""

    stands_for: ClassVar = {"value": "significant_height"}

    return_period_years: float
    """In years."""
    value: float
    """The median over the climates that the record allows, in metres."""
    lower: float
    """The lower end of its 95 % interval, in metres."""
    upper: float
    """The upper end of its 95 % interval, in metres."""
    period: AssociatedPeriod | None
    """The wave period that goes with `value`. Null where the record has none."""


@dataclass(frozen=True)
class RecordHeights:
    storms: StudyStorms
    model: AveragedModel
    relation: PeriodRelation | None
    levels: list[HeightLevel]
    warnings: list[Caution]  # of the record and the selection, without those of the model


def record_heights(record: Record, options: HeightOptions, design_period: float = 100) -> RecordHeights:
    """`design_period` is the return period, in years, for which the study would scan its thresholds."""
    storms = study_storms(record, design_period, options.seed)
    try:
        prepared = ModelChoices(wave_priors=options.wave_priors).prepare(storms.sample)
        prepared.check_heights([], options.ceiling)
        model = average_model(storms.sample.storms(), prepared.priors)
    except InputError as error:
        if error.pointer != "/ceiling":
            error.pointer = "/files" if options.threshold is None else "/threshold"
        raise
    model = replace(model, measurement_cov=options.measurement_cov)
    relation, periods = period_relation(record.series), options.return_periods_years
    levels = height_levels(model, relation, periods, options)
    warnings = [*record.warnings, *storms.warnings]
    if len(levels) < len(periods):
        message = (
            f"Storms are too rare for a return period of {periods[len(periods) - len(levels) - 1]:g} years "
            "or less. Lower the threshold, or ask for longer periods."
        )
        if not levels:
            raise InputError(message, code="return_period_too_short", pointer="/return_periods_years")
        warnings.append(Caution("return_period_left_out", message))
    return RecordHeights(storms, model, relation, levels, warnings)


def height_levels(
    model: AveragedModel, relation: PeriodRelation | None, periods: list[float], options: HeightOptions
) -> list[HeightLevel]:
    """Without the periods for which storms are too rare."""
    rows = model.return_levels(periods, bias_cov=options.bias_cov, ceiling=options.ceiling or np.inf).tolist()
    return [
        HeightLevel(
            return_period_years=period,
            value=value,
            lower=lower,
            upper=upper,
            period=relation.at(value) if relation else None,
        )
        for period, (value, lower, upper) in zip(periods, rows, strict=True)
        if value > 0 and np.isfinite(lower + upper)
    ]
