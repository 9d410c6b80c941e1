"""The period that goes with a design height, as studies, contours and design bases give it."""

from collections.abc import Iterable
from dataclasses import asdict

from waverisk.calculations.framework.base import Model
from waverisk.engine.arrays import floats
from waverisk.engine.errors import Caution
from waverisk.engine.joint.period import BAND_SCORE, PowerLaw, fit_power_law
from waverisk.engine.seastate.waves import period_at_steepness, steepness_of
from waverisk.records.reader_interface import PeriodKind
from waverisk.records.series import Series


class AssociatedPeriod(Model):
    """The period of the storms that peak at a given significant height."""

    period_kind: PeriodKind
    """As in the record: zero-crossing `tz`, peak `tp`, a mean `tm`, or `unknown`."""
    value: float
    """The median, in seconds."""
    lower: float
    """In seconds. Of the storms at this height, 5 % have a shorter period."""
    upper: float
    """In seconds. Of the storms at this height, 5 % have a longer period."""
    steepness: float
    """2π Hs/(g T²) at the median period, without a unit."""
    at_steepest: float
    """The period, in seconds, at which this height is as steep as the steepest high sea of the record."""


class PeriodRelation(Model):
    """T = coefficient × Hs^exponent at the record's storm peaks, with T in seconds and Hs in metres."""

    period_kind: PeriodKind
    """As in the record: zero-crossing `tz`, peak `tp`, a mean `tm`, or `unknown`."""
    coefficient: float
    """The median period at a significant height of 1 m, in seconds."""
    exponent: float
    """Without a unit. It is 0.5 where all storms are equally steep."""
    log_std: float
    """The standard deviation of ln T about the line."""
    exponent_error: float
    """The standard error of the exponent."""
    typical_height: float
    """The geometric mean of the peaks, in metres."""
    storms: int
    """The number of storm peaks that were fitted."""
    steepest: float
    """The largest 2π Hs/(g T²) among the record's high seas, as a rule those above its 99th percentile."""

    @property
    def law(self) -> PowerLaw:
        return PowerLaw(**self.model_dump(exclude={"period_kind"}))

    def at(self, height: float | None) -> AssociatedPeriod | None:
        """None where there is no positive height."""
        if height is None or height <= 0:
            return None
        law = self.law
        lower, median, upper = (float(law.period(height, score)) for score in (-BAND_SCORE, 0, BAND_SCORE))
        return AssociatedPeriod(
            period_kind=self.period_kind,
            value=median,
            lower=lower,
            upper=upper,
            steepness=float(steepness_of(height, median)),
            at_steepest=float(period_at_steepness(height, self.steepest)),
        )

    def cautions(self, heights: Iterable[float | None]) -> list[Caution]:
        """Call it once, with all the heights of a result."""
        return self.law.cautions(height for height in heights if height is not None)


def period_relation(series: Series) -> PeriodRelation | None:
    """None where the record has no period, or too few storms with one."""
    if series.periods is None:
        return None
    law = fit_power_law(
        series.heights, floats(series.periods), series.times if series.form == "series" else None
    )
    return PeriodRelation(period_kind=series.period_kind or "unknown", **asdict(law)) if law else None
