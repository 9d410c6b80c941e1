"""Written by `make openapi`, from the fields of the routes."""

from collections.abc import Iterable, Mapping
from typing import Any, Literal

from pydantic import BaseModel

from waverisk._library.data import FilePath, Record
from waverisk._library.functions import ResultWarning, calculate, report
from waverisk.calculations.breakwater.studies import BreakwaterStudyResult
from waverisk.calculations.design_basis.result import BasisResult
from waverisk.calculations.design_height.index import DesignHeightResult
from waverisk.calculations.encounter.index import EncounterResult
from waverisk.calculations.fits.index import FitResult
from waverisk.calculations.records.peaks import PeaksResult
from waverisk.calculations.reliability.form import FormResult
from waverisk.calculations.reliability.monte_carlo import MonteCarloResult
from waverisk.calculations.studies import StudyResult
from waverisk.engine.errors import InputError

__version__: str
__all__ = [
    "InputError",
    "ResultWarning",
    "breakwater_study",
    "calculate",
    "design_basis",
    "design_height",
    "encounter",
    "fit",
    "form",
    "monte_carlo",
    "report",
    "storm_peaks",
    "study",
]

def breakwater_study(
    files: Record,
    /,
    *,
    site: Mapping[str, Any] | BaseModel | FilePath,
    column: str | None = ...,
    period_column: str | None = ...,
    direction_column: str | None = ...,
    wind_column: str | None = ...,
    time_columns: str | None = ...,
    units: Literal["m", "dm", "cm", "mm", "ft", "in"] | None = ...,
    date_order: Literal["day_first", "month_first", "year_first"] | None = ...,
    utc_offset_hours: float | None = ...,
    missing_values: str | None = ...,
    sheet: str | None = ...,
    latitude: float | None = ...,
    longitude: float | None = ...,
    station: str | None = ...,
    flag_column: str | None = ...,
    good_flags: str | None = ...,
    keep_flagged: bool = ...,
    remove_spikes: bool = ...,
    remove_flat_lines: bool = ...,
    remove_doubtful: bool = ...,
    sample_kind: Literal["peaks", "annual_maxima"] | None = ...,
    threshold: float | None = ...,
    separation_hours: float = ...,
    years: float | None = ...,
    year_start_month: int = ...,
    min_coverage: float = ...,
    level_column: str | None = ...,
    tide_column: str | None = ...,
    level_time_columns: str | None = ...,
    level_date_order: Literal["day_first", "month_first", "year_first"] | None = ...,
    level_units: Literal["m", "dm", "cm", "mm", "ft", "in"] | None = ...,
    datum: str | None = ...,
    level_utc_offset_hours: float | None = ...,
    keep_flagged_levels: bool = ...,
    target_cov: float = ...,
    seed: int = ...,
    level_files: Record | None = ...,
    progress: bool = ...,
) -> BreakwaterStudyResult:
    """From a wave record and a site to the section of a rubble mound, as `/v1/breakwater/studies`."""

def design_basis(
    files: Record,
    /,
    *,
    column: str | None = ...,
    period_column: str | None = ...,
    direction_column: str | None = ...,
    wind_column: str | None = ...,
    time_columns: str | None = ...,
    units: Literal["m", "dm", "cm", "mm", "ft", "in"] | None = ...,
    date_order: Literal["day_first", "month_first", "year_first"] | None = ...,
    utc_offset_hours: float | None = ...,
    missing_values: str | None = ...,
    sheet: str | None = ...,
    latitude: float | None = ...,
    longitude: float | None = ...,
    station: str | None = ...,
    flag_column: str | None = ...,
    good_flags: str | None = ...,
    keep_flagged: bool = ...,
    remove_spikes: bool = ...,
    remove_flat_lines: bool = ...,
    remove_doubtful: bool = ...,
    sample_kind: Literal["peaks", "annual_maxima"] | None = ...,
    threshold: float | None = ...,
    separation_hours: float = ...,
    years: float | None = ...,
    year_start_month: int = ...,
    min_coverage: float = ...,
    return_periods_years: Iterable[float] = ...,
    ceiling: float | None = ...,
    wave_priors: bool = ...,
    measurement_cov: float = ...,
    bias_cov: float = ...,
    seed: int = ...,
    spreading: Literal["long_crested", "short_crested"] = ...,
    mean_period_ratio: float | None = ...,
    zero_crossing_ratio: float | None = ...,
    steepness: float | None = ...,
    level_column: str | None = ...,
    tide_column: str | None = ...,
    level_time_columns: str | None = ...,
    level_date_order: Literal["day_first", "month_first", "year_first"] | None = ...,
    level_units: Literal["m", "dm", "cm", "mm", "ft", "in"] | None = ...,
    datum: str | None = ...,
    level_utc_offset_hours: float | None = ...,
    keep_flagged_levels: bool = ...,
    lifetime_years: float = ...,
    probability: float | None = ...,
    sectors: int = ...,
    depth: float | None = ...,
    level_files: Record | None = ...,
) -> BasisResult:
    """Heights, periods, contours, crests and water levels of one site, as `/v1/design-basis`."""

def design_height(
    *,
    sample: Mapping[str, Any] | BaseModel,
    lifetime_years: float,
    distribution: Literal[
        "gumbel", "gev", "generalized_pareto", "weibull", "exponential", "frechet", "lognormal"
    ]
    | None = ...,
    method: Literal["maximum_likelihood", "l_moments", "moments", "least_squares"] = ...,
    shape: float | None = ...,
    shape_bounds: Mapping[str, Any] | BaseModel | None = ...,
    wave_priors: bool = ...,
    probabilities: Iterable[float] = ...,
    heights: Iterable[float] = ...,
    return_periods_years: Iterable[float] = ...,
    curve: bool = ...,
    approaches: Iterable[Literal["plug_in", "form", "calibrated"]] = ...,
    measurement_cov: float = ...,
    instrument: Literal[
        "buoy",
        "pressure_cell",
        "vertical_radar",
        "horizontal_radar",
        "spm_hindcast",
        "numerical_hindcast",
        "visual",
    ]
    | None = ...,
    bias_cov: float = ...,
    ceiling: float | None = ...,
    correlated: bool = ...,
    replicates: int = ...,
    confidence: float = ...,
    seed: int = ...,
    progress: bool = ...,
) -> DesignHeightResult:
    """Heights for probabilities in a lifetime, and the other way round, as `/v1/design-height`."""

def encounter(
    *,
    model: Literal["poisson", "annual", "events"] = ...,
    events_per_year: float | None = ...,
    max_annual_probability: float | None = ...,
    return_period_years: float | None = ...,
    lifetime_years: float | None = ...,
    probability: float | None = ...,
) -> EncounterResult:
    """The return period, the lifetime or the probability, from the other two, as `/v1/encounter`."""

def fit(
    *,
    distribution: Literal[
        "gumbel", "gev", "generalized_pareto", "weibull", "exponential", "frechet", "lognormal"
    ],
    sample: Mapping[str, Any] | BaseModel,
    method: Literal["maximum_likelihood", "l_moments", "moments", "least_squares"] = ...,
    shape: float | None = ...,
    shape_bounds: Mapping[str, Any] | BaseModel | None = ...,
    return_periods_years: Iterable[float] = ...,
    interval: Mapping[str, Any] | BaseModel | None = ...,
    trend: Literal["location"] | None = ...,
    reference_year: float | None = ...,
    future: Mapping[str, Any] | BaseModel | None = ...,
    seed: int = ...,
    progress: bool = ...,
) -> FitResult:
    """A distribution fitted to a sample, with its return levels, as `/v1/fits`."""

def form(*, model: Mapping[str, Any] | BaseModel, seed: int = ...) -> FormResult:
    """β and the design points of a model, checked by sampling, as `/v1/reliability/form`."""

def monte_carlo(
    *,
    model: Mapping[str, Any] | BaseModel,
    undefined: Literal["error", "failure", "safe", "discard"] = ...,
    seed: int = ...,
    method: Literal["auto", "crude", "importance", "subset"] = ...,
    samples: int | None = ...,
    target_cov: float | None = ...,
    exceedance_curves: Iterable[Mapping[str, Any] | BaseModel] = ...,
    lifetime_years: float | None = ...,
    progress: bool = ...,
) -> MonteCarloResult:
    """The failure probability of a model, with its interval, as `/v1/reliability/monte-carlo`."""

def storm_peaks(
    files: Record,
    /,
    *,
    column: str | None = ...,
    period_column: str | None = ...,
    direction_column: str | None = ...,
    wind_column: str | None = ...,
    time_columns: str | None = ...,
    units: Literal["m", "dm", "cm", "mm", "ft", "in"] | None = ...,
    date_order: Literal["day_first", "month_first", "year_first"] | None = ...,
    utc_offset_hours: float | None = ...,
    missing_values: str | None = ...,
    sheet: str | None = ...,
    latitude: float | None = ...,
    longitude: float | None = ...,
    station: str | None = ...,
    flag_column: str | None = ...,
    good_flags: str | None = ...,
    keep_flagged: bool = ...,
    remove_spikes: bool = ...,
    remove_flat_lines: bool = ...,
    remove_doubtful: bool = ...,
    sample_kind: Literal["peaks", "annual_maxima"] | None = ...,
    threshold: float | None = ...,
    separation_hours: float = ...,
    years: float | None = ...,
    year_start_month: int = ...,
    min_coverage: float = ...,
) -> PeaksResult:
    """Storm peaks or annual maxima, with a `sample` to pass on, as `/v1/records/peaks`."""

def study(
    files: Record,
    /,
    *,
    lifetime_years: float,
    probability: float,
    column: str | None = ...,
    period_column: str | None = ...,
    direction_column: str | None = ...,
    wind_column: str | None = ...,
    time_columns: str | None = ...,
    units: Literal["m", "dm", "cm", "mm", "ft", "in"] | None = ...,
    date_order: Literal["day_first", "month_first", "year_first"] | None = ...,
    utc_offset_hours: float | None = ...,
    missing_values: str | None = ...,
    sheet: str | None = ...,
    latitude: float | None = ...,
    longitude: float | None = ...,
    station: str | None = ...,
    flag_column: str | None = ...,
    good_flags: str | None = ...,
    keep_flagged: bool = ...,
    remove_spikes: bool = ...,
    remove_flat_lines: bool = ...,
    remove_doubtful: bool = ...,
    sample_kind: Literal["peaks", "annual_maxima"] | None = ...,
    threshold: float | None = ...,
    separation_hours: float = ...,
    years: float | None = ...,
    year_start_month: int = ...,
    min_coverage: float = ...,
    return_periods_years: Iterable[float] = ...,
    sectors: Iterable[str] = ...,
    seasons: Iterable[str] = ...,
    distribution: Literal[
        "gumbel", "gev", "generalized_pareto", "weibull", "exponential", "frechet", "lognormal"
    ]
    | None = ...,
    method: Literal["maximum_likelihood", "l_moments", "moments", "least_squares"] = ...,
    shape: float | None = ...,
    shape_lower: float | None = ...,
    shape_upper: float | None = ...,
    wave_priors: bool = ...,
    ceiling: float | None = ...,
    measurement_cov: float = ...,
    instrument: Literal[
        "buoy",
        "pressure_cell",
        "vertical_radar",
        "horizontal_radar",
        "spm_hindcast",
        "numerical_hindcast",
        "visual",
    ]
    | None = ...,
    bias_cov: float = ...,
    correlated: bool = ...,
    replicates: int = ...,
    confidence: float = ...,
    seed: int = ...,
    progress: bool = ...,
) -> StudyResult:
    """From a wave record, a lifetime and a probability to a design height, as `/v1/studies`."""
