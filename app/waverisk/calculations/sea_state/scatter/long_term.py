"""A scatter diagram extended to the long term: Challenor (1983), section 4.4."""

from typing import Literal

from pydantic import Field

from waverisk.calculations.framework.base import Model, Request, example
from waverisk.calculations.inputs.scatter_diagram import DiagramResult, HeightStep, ScatterDiagram
from waverisk.calculations.inputs.variables import ConstantVariable, Variable
from waverisk.engine.distributions.base import Distribution
from waverisk.engine.distributions.weibull import Weibull
from waverisk.engine.errors import InputError
from waverisk.engine.seastate.long_term import climate_cautions, extension_cautions, long_term_scatter
from waverisk.engine.seastate.scatter import MIN_ROWS_TO_FIT, Scatter
from waverisk.engine.seastate.waves import BREAKING_STEEPNESS


class LongTermRequest(Request):
    """A distribution of significant height, a measured diagram, or both."""

    model_config = example(
        significant_height={"distribution": "weibull", "location": 0.7, "scale": 2.2, "shape": 1.4},
        steepness=0.055,
    )

    significant_height: Variable | None = None
    """Hs at a random time, in metres: of all sea states, not of storm peaks. Default: fitted to `scatter`."""
    scatter: ScatterDiagram | None = None
    """A measured diagram. It gives the periods as far up as it reaches."""
    steepness: float = Field(ge=0.005, le=BREAKING_STEEPNESS)
    """2π Hs / (g Tz²), which gives the other periods. Severe seas have about 0.05 to 0.07."""
    height_step: HeightStep = 0.25


class HeightFit(Model):
    distribution: Literal["weibull"]
    location: float
    """The lowest significant height, in metres."""
    scale: float
    """In metres."""
    shape: float
    """The exponent k."""


class LongTermResult(DiagramResult):
    kind: Literal["long_term_scatter"]
    fit: HeightFit | None
    """Of significant height, by least squares, where none was given."""


def extend_scatter(request: LongTermRequest) -> LongTermResult:
    """A long-term scatter diagram from a distribution of significant height and a steepness."""
    measured = request.scatter.to_engine() if request.scatter else None
    hours = measured.sea_state_hours if measured else 3.0
    warnings = measured.cautions() if measured else []
    fit = None
    climate: Distribution
    if isinstance(request.significant_height, ConstantVariable):
        raise InputError(
            "A constant height has no tail to extend. Give a distribution, or write a diagram of one cell.",
            pointer="/significant_height",
        )
    if request.significant_height:
        climate = request.significant_height.build()
    elif measured:
        climate = _fit(measured)
        fit = HeightFit(distribution="weibull", **vars(climate))
        warnings += extension_cautions(fit.shape, measured.years_covered())
    else:
        raise InputError("Give significant_height, scatter or both.", pointer="/significant_height")
    scatter = long_term_scatter(
        climate,
        request.steepness,
        height_step=request.height_step,
        measured=measured,
        tail_only=fit is not None,
    )
    warnings += climate_cautions(climate, hours)
    return LongTermResult(
        kind="long_term_scatter",
        warnings=warnings,
        scatter=ScatterDiagram.from_engine(scatter, years=None, sea_state_hours=hours),
        fit=fit,
    )


def _fit(measured: Scatter) -> Weibull:
    if fit := measured.fit_heights():
        return fit
    raise InputError(
        f"A fit needs {MIN_ROWS_TO_FIT} rows that are not empty above the calmest tenth of the time. "
        "Use narrower bins, or give significant_height.",
        code="too_few_rows",
        pointer="/scatter/heights",
    )
