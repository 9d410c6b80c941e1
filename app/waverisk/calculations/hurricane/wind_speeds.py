"""Hurricane wind speed by return period."""

from typing import Annotated, Literal

from pydantic import Field

from waverisk.calculations.framework.base import Request, Result, Years, example
from waverisk.calculations.inputs.coastal_quantities import (
    WindSpeed,
)
from waverisk.calculations.inputs.hurricane_site import HurricaneStrength
from waverisk.engine.arrays import floats
from waverisk.engine.coastal import (
    hurricane,
    saffir_simpson,
)
from waverisk.engine.errors import Caution


class CategoryReturnPeriod(Request):
    category: Annotated[int, Field(ge=1, le=5)]
    """Saffir-Simpson."""
    return_period_years: Years
    """Of a hurricane of this category or more at the site, in years."""


class WindSpeedsRequest(Request):
    """The return periods of hurricane categories at a site."""

    model_config = example(
        categories=[
            {"category": 1, "return_period_years": 8},
            {"category": 2, "return_period_years": 13},
            {"category": 3, "return_period_years": 25},
            {"category": 4, "return_period_years": 56},
        ],
        return_periods_years=[10, 100, 225],
    )

    categories: Annotated[list[CategoryReturnPeriod], Field(min_length=2, max_length=5)]
    """At least two, each once."""
    return_periods_years: Annotated[list[Years], Field(min_length=1, max_length=100)]
    """At which the wind speed is wanted, in years."""
    category_speed: Literal["highest", "lowest"] = "highest"
    """The speed that stands for a category. `highest` errs on the safe side, and leaves category 5 out."""
    max_wind_speed: WindSpeed = saffir_simpson.PHYSICAL_LIMIT
    """The physical cap, in m/s."""


class WindReturnLevel(HurricaneStrength):
    return_period_years: float
    """In years."""
    capped: bool
    """Whether the speed is held at `max_wind_speed`."""


class WindSpeedsResult(Result):
    kind: Literal["hurricane_wind_speeds"]
    intercept: float
    """Of the line u = intercept + slope·ln T, in m/s."""
    slope: float
    """Of that line, in m/s."""
    return_levels: list[WindReturnLevel]
    """One for each return period asked for."""


def estimate_wind_speeds(request: WindSpeedsRequest) -> WindSpeedsResult:
    """Wind speed and central pressure by return period, from the return periods of the categories."""
    highest = request.category_speed == "highest"
    scale = saffir_simpson.HIGHEST_SPEEDS if highest else saffir_simpson.LOWEST_SPEEDS
    used = [entry for entry in request.categories if entry.category <= len(scale)]
    periods = floats([entry.return_period_years for entry in used])
    curve = saffir_simpson.fit_wind_curve(periods, floats([scale[entry.category - 1] for entry in used]))
    levels = []
    for period in request.return_periods_years:
        speed, cap = max(curve.speed(period), 0), request.max_wind_speed
        levels.append(WindReturnLevel.at(min(speed, cap), return_period_years=period, capped=speed > cap))
    warnings = []
    if len(used) < len(request.categories):
        warnings.append(Caution("category_left_out", "Category 5 has no highest speed, so it is not fitted."))
    if max(request.return_periods_years) > 3 * periods.max():
        message = f"Return periods beyond three times the longest fitted, {periods.max():g} years, are rough."
        warnings.append(Caution("extrapolation", message))
    speeds = [level.wind_speed for level in levels]
    if max(speeds) >= saffir_simpson.PHYSICAL_LIMIT:
        longest = max(request.return_periods_years)
        message = (
            f"The fitted line reaches {curve.speed(longest):.4g} m/s at {longest:g} years, beyond any "
            "hurricane, so a capped speed is no estimate. Check the return periods of the categories, or ask "
            "for a shorter one."
        )
        warnings.append(Caution("implausible_wind_speed", message))
    for speed in sorted({min(speeds), max(speeds)}):
        warnings += hurricane.wind_pressure_cautions(speed)
    return WindSpeedsResult(
        kind="hurricane_wind_speeds",
        warnings=warnings,
        intercept=curve.intercept,
        slope=curve.slope,
        return_levels=levels,
    )
