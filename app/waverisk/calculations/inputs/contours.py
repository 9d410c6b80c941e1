"""The contours of a record, as /contours and /design-basis give them."""

from collections.abc import Sequence
from typing import Annotated, Any

from pydantic import Field

from waverisk.calculations.framework.base import Model
from waverisk.calculations.inputs.record_heights import HeightLevel
from waverisk.calculations.inputs.reliability_model import ReliabilityModel
from waverisk.engine.arrays import floats
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.extremes.peaks import HOUR, YEAR
from waverisk.engine.joint.conditional_model import ConditionalModel
from waverisk.engine.joint.occurrence import thinned
from waverisk.engine.joint.record_contours import ContourMethod, PairedRecord, Place, Variable
from waverisk.records.reader_interface import PeriodKind
from waverisk.records.series import Series

StateHours = Annotated[
    float, Field(ge=0.01, le=168, description="The duration of one sea state, in hours, such as 1 or 3.")
]
SYMBOLS = {"tz": "Tz", "tp": "Tp", "tm": "Tm", "unknown": "T", None: "U"}


class ContourPoint(Model):
    significant_height: float
    """In metres."""
    period: float | None = None
    """In seconds, of the result's `period_kind`. Null on a contour with wind."""
    wind_speed: float | None = None
    """In m/s, at the height and averaging time of the record. Null on a contour with a period."""


class DesignSeaState(ContourPoint):
    place: Place
    """`top`: the highest sea. `lower_side` and `upper_side`: the least and the greatest period or wind speed
    at this height. `far_end`: the greatest of the whole contour, unless another point is as good as that."""


class Contour(Model):
    return_period_years: float
    """In years."""
    return_level: HeightLevel
    """Of the significant height alone, as /v1/studies gives it. It is the top of a `direct_iform` contour."""
    model_return_level: float | None
    """The return level of the conditional `model`, in metres. Null where there is none."""
    design_sea_states: list[DesignSeaState]
    """A short list of points at which to check a structure."""
    points: list[ContourPoint]
    """In order around the curve."""


class RecordContours(Model):
    method: ContourMethod
    """How the contours were drawn."""
    variable: Variable
    """What is paired with the significant height."""
    period_kind: PeriodKind | None
    """Zero-crossing `tz`, peak `tp`, a mean `tm`, or `unknown`. Null for wind."""
    observed_years: float
    """The time in which both variables were observed, in years."""
    state_hours: float
    """The duration of one sea state of `model`, in hours."""
    contours: list[Contour]
    """One for each return period."""
    model: ReliabilityModel | None
    """The conditional model of DNV-RP-C205 for one sea state, ready for the reliability routes. Its limit
    state is a placeholder, that Hs passes the highest return level: put your own in its place. Lifetime
    figures count sea states and not storms, which overstates a risk. Null if the record does not allow it."""
    observations: list[ContourPoint]
    """For plots: one observed sea state from each occupied cell of a fine grid."""


def paired_record(series: Series, variable: Variable) -> PairedRecord:
    second = series.periods if variable == "period" else series.wind_speeds
    if series.form != "series" or series.times is None:
        raise InputError(
            "A contour needs a series of sea states at regular times, and this is a list of extremes.",
            code="series_needed",
            pointer="/files",
        )
    if second is None:
        option = "period_column" if variable == "period" else "wind_column"
        raise InputError(
            f"No {variable.replace('_', ' ')} was found in the record. Upload files that hold one, or name "
            f"its column with {option}.",
            code=f"{variable}_needed",
            pointer=f"/{option}",
        )
    return PairedRecord(series.times, series.heights, floats(second), variable)


def record_contours(
    paired: PairedRecord,
    series: Series,
    levels: Sequence[HeightLevel],
    method: ContourMethod = "direct_iform",
    state_hours: float | None = None,
) -> tuple[RecordContours, list[Caution]]:
    hours, variable = state_hours or paired.step_hours, paired.variable
    kind = series.period_kind if variable == "period" else None
    tops = {level.return_period_years: level.value for level in levels}
    found, cautions = paired.contours(method, tops, hours)

    def point(height: float, second: float) -> dict[str, Any]:
        return {"significant_height": height, variable: second}

    contours = [
        Contour(
            return_period_years=level.return_period_years,
            return_level=level,
            model_return_level=paired.model_height(level.return_period_years, hours),
            design_sea_states=[DesignSeaState(place=place, **point(*at)) for place, *at in each.sea_states],
            points=[ContourPoint(**point(*at)) for at in each.points.tolist()],
        )
        for level, each in zip(levels, found, strict=True)
    ]
    result = RecordContours(
        method=method,
        variable=variable,
        period_kind=kind,
        observed_years=paired.years,
        state_hours=hours,
        contours=contours,
        model=_as_model(paired.model, SYMBOLS[kind], hours, max(tops.values())) if paired.model else None,
        observations=[
            ContourPoint(**point(*at)) for at in thinned(paired.heights, paired.second).round(3).tolist()
        ],
    )
    return result, cautions


def _as_model(fitted: ConditionalModel, symbol: str, state_hours: float, limit: float) -> ReliabilityModel:
    given = {parameter: curve.expression("Hs") for parameter, curve in fitted.curves.items()}
    variables = {
        "Hs": {"distribution": "weibull", **vars(fitted.height)},
        symbol: {"distribution": fitted.family, "given": given},
    }
    return ReliabilityModel.model_validate(
        {
            "variables": variables,
            "limit_state": f"{limit:.3f} - Hs",
            "events_per_year": YEAR / HOUR / state_hours,
        }
    )
