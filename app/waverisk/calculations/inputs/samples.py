"""The samples that distributions are fitted to."""

from contextlib import suppress
from dataclasses import replace
from typing import Annotated, Literal, Self, cast

import numpy as np
from pydantic import Field, model_validator

from waverisk.calculations.framework.base import Number, Request
from waverisk.calculations.framework.screening import Observations
from waverisk.engine.arrays import Floats, finite, floats
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.extremes.fit import Fit
from waverisk.engine.extremes.predictive.averaged import NOT_WAVES
from waverisk.engine.extremes.predictive.storm_sample import StormSample
from waverisk.engine.extremes.predictive.tail_priors import Priors
from waverisk.records.screen.samples.screening import RETURN_PERIODS, averaged_levels, screen_sample

MAX_SAMPLE_SIZE = 100_000

ObservedYears = Annotated[float, Field(ge=1e-6, le=1e7)]
DecimalYear = Annotated[float, Field(ge=-1e6, le=1e6)]
Direction = Annotated[float, Field(ge=0, le=360)]


class TimedValues(Request):
    values: list[Number] = Field(max_length=MAX_SAMPLE_SIZE)
    """Heights in metres, or any other quantity in its own unit."""
    times: list[DecimalYear] | None = Field(None, max_length=MAX_SAMPLE_SIZE)
    """When each value occurred, in decimal years. Trends and seasons need them."""
    directions: list[Direction | None] | None = Field(None, max_length=MAX_SAMPLE_SIZE)
    """Where each value's waves came from, in degrees; null where unknown. Sectors need them."""

    @model_validator(mode="after")
    def _one_entry_per_value(self) -> Self:
        for name, entries in (("times", self.times), ("directions", self.directions)):
            if entries is not None and len(entries) != len(self.values):
                raise InputError(
                    f"There are {len(entries)} {name} for {len(self.values)} values. Give one for each.",
                    pointer=f"/{name}",
                )
        return self


class LowerStorms(TimedValues):
    """The storms at and below a threshold that a study chose, down to about ten storms a year in all."""

    threshold: Number
    """That the study chose, in metres. If the sample has another, that one counts as given."""


class ValueSample(TimedValues, Observations):
    kind: str

    def as_stated(self) -> StormSample:
        return StormSample(floats(self.values))

    def screened(self, holder: Request | None) -> tuple[Self, list[Caution]]:
        model = holder if isinstance(holder, SampleHolder) else SampleHolder()

        def levels(storms: StormSample) -> Floats:
            other = self.model_copy(update={**vars(storms), "values": storms.values.tolist()})
            with suppress(InputError):
                if fit := model.named_fit(cast(Sample, other)):
                    return fit.climate.return_level(floats(RETURN_PERIODS))
            return averaged_levels(storms, model.priors)

        times, directions = (None if each is None else floats(each) for each in (self.times, self.directions))
        found = screen_sample(self.as_stated(), times, directions, levels)
        values = floats(self.values)[found.kept]
        if model.priors == "waves" and values.size and (median := np.median(values)) >= NOT_WAVES:
            message = (
                f"With a median of {median:.3g}, these are not significant wave heights in metres. Check the "
                "unit, or set wave_priors to false."
            )
            found.warnings.append(Caution("not_wave_heights", message))
        if not found.warnings:
            return self, []
        if model.uses_directions:
            found.warnings[:] = [
                replace(each, severity="critical") if each.code == "directions_turn" else each
                for each in found.warnings
            ]
        columns = {"values": floats(self.values), "times": times, "directions": found.directions}
        kept = {
            name: [finite(entry) for entry in column[found.kept]]
            for name, column in columns.items()
            if column is not None
        }
        if model.is_fitted and not found.kept.all():
            first, *others = found.warnings
            message = f"{first.message} The given fit may still rest on them. Fit again, or leave it out."
            return self.model_copy(update=kept), [Caution(first.code, message, "critical"), *others]
        return self.model_copy(update=kept), found.warnings


class PeaksSample(ValueSample):
    """The peaks of independent storms."""

    kind: Literal["peaks"]
    years: ObservedYears
    """Observed time, in years: gaps in the record do not count."""
    threshold: Number | None = None
    """Only values strictly above it count."""
    total_events: int | None = Field(None, ge=1, le=10**7)
    """The number of storms before the smaller ones were censored. For least squares only (Goda)."""
    below_threshold: LowerStorms | None = None
    """A study sets it when it chose the threshold itself. Without a distribution, the calibrated height then
    averages over thresholds, as the study did. A named distribution ignores it."""

    @model_validator(mode="after")
    def _lower_storms_are_lower(self) -> Self:
        lower = self.below_threshold
        if lower and max(lower.values, default=lower.threshold) > lower.threshold:
            raise InputError("These storms must not be above their threshold.", pointer="/below_threshold")
        return self

    def pooled(self) -> "PeaksSample":
        """As the averaged model sees it: with the lower storms and no threshold, if a study chose that."""
        lower = self.below_threshold
        if lower is None or lower.threshold != self.threshold:
            return self
        joined = {
            name: None if own is None or more is None else own + more
            for name in TimedValues.model_fields
            for own, more in [(getattr(self, name), getattr(lower, name))]
        }
        return self.model_copy(update={**joined, "threshold": None, "below_threshold": None})

    def storms(self) -> StormSample:
        return self.pooled().as_stated()

    def as_stated(self) -> StormSample:
        return StormSample(floats(self.values), self.years, self.threshold)


class AnnualMaximaSample(ValueSample):
    """The largest value of each year."""

    kind: Literal["annual_maxima"]

    def storms(self) -> StormSample:
        return self.as_stated()


Sample = Annotated[PeaksSample | AnnualMaximaSample, Field(discriminator="kind")]


class SampleHolder(Request):
    # A request that says how its sample is fitted, so that the screen measures a fault by that model.

    def named_fit(self, sample: Sample) -> Fit | None:
        """None stands for the averaged model."""
        return None

    @property
    def priors(self) -> Priors:
        return "neutral"

    @property
    def uses_directions(self) -> bool:
        return False

    @property
    def is_fitted(self) -> bool:
        """Whether it comes with a fit, which dropping values from the sample does not mend."""
        return False
