"""The table of measurement errors, for callers who offer it as a choice."""

from typing import Literal

from waverisk.calculations.framework.base import Model, Result
from waverisk.engine.extremes.predictive.lifetime_form import MEASUREMENT_COVS, Instrument


class InstrumentError(Model):
    instrument: Instrument
    """The name to give as `instrument`."""
    lower: float
    """Of the range of `measurement_cov`."""
    upper: float
    """The value that naming the instrument sets."""


class InstrumentTable(Result):
    kind: Literal["instruments"]
    instruments: list[InstrumentError]
    """Coefficients of variation, without a unit."""


def list_instruments() -> InstrumentTable:
    """The measurement error of each kind of instrument (Liu and Burcharth 1998, table 1)."""
    rows = [
        InstrumentError(instrument=name, lower=low, upper=high)
        for name, (low, high) in MEASUREMENT_COVS.items()
    ]
    return InstrumentTable(kind="instruments", warnings=[], instruments=rows)
