"""A fitted wave climate and the accuracy of its data, as the breakwater designs use them."""

from typing import Annotated

from pydantic import Field

from waverisk.calculations.framework.base import Request
from waverisk.calculations.inputs.coastal_quantities import HIGHEST, LOWEST, one_of
from waverisk.calculations.inputs.fit_options import FittedDistribution
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.extremes.predictive.lifetime_form import MEASUREMENT_COVS, Instrument

Lifetime = Annotated[float, Field(ge=0.1, le=10_000)]
Cov = Annotated[float, Field(ge=0, le=0.5)]


class DataQuality(Request):
    data_cov: Cov | None = None
    """σ', the coefficient of variation of the wave heights' error."""
    instrument: Instrument | None = None
    """In place of `data_cov`: takes the upper end of this instrument's range."""

    def cov(self) -> float:
        one_of(self, "data_cov", "instrument")
        return MEASUREMENT_COVS[self.instrument][1] if self.instrument else self.data_cov or 0


def height_at(fit: FittedDistribution, return_period_years: float) -> float:
    if return_period_years * (fit.events_per_year or 1) <= 1:
        raise InputError(
            f"The fit has no return level at {return_period_years:.4g} years, as its storms are rarer than "
            "that. Fit more storms, or take a longer lifetime.",
            code="return_period_too_short",
        )
    if not LOWEST <= (height := float(fit.climate.return_level(return_period_years))) <= HIGHEST:
        raise InputError(
            f"The fit gives {height:.4g} m at {return_period_years:.4g} years, which is no wave height. "
            "Check its unit and its tail.",
            code="implausible_height",
        )
    return height


def record_cautions(fit: FittedDistribution, return_period_years: float) -> list[Caution]:
    if not fit.size or return_period_years <= 3 * (years := fit.size / (fit.events_per_year or 1)):
        return []
    message = (
        f"A fit to {years:.3g} years is read at a return period of {return_period_years:.4g} years. "
        "/v1/design-height shows how much so short a record adds to the height."
    )
    return [Caution("extrapolation", message)]
