"""The list of calculations. Routes, job twins, `waverisk run` and the library all come from it."""

import difflib

from waverisk.calculations.breakwater.armour import design_armour
from waverisk.calculations.breakwater.comparison import COMPARISON
from waverisk.calculations.breakwater.governing_armour import find_governing_armour
from waverisk.calculations.breakwater.life_cycle import LIFE_CYCLE
from waverisk.calculations.breakwater.model import build_breakwater_model
from waverisk.calculations.breakwater.overtopping import solve_overtopping
from waverisk.calculations.breakwater.pianc_design import design_by_pianc
from waverisk.calculations.breakwater.pianc_factors import find_pianc_factors
from waverisk.calculations.breakwater.rear_slope import design_rear_slope
from waverisk.calculations.breakwater.reliability import BREAKWATER_RELIABILITY
from waverisk.calculations.breakwater.run_up import compute_run_up
from waverisk.calculations.breakwater.studies import BREAKWATER_STUDY, BREAKWATER_UPLOAD
from waverisk.calculations.breakwater.toe import design_toe
from waverisk.calculations.breakwater.transmission import solve_transmission
from waverisk.calculations.contours.index import CONTOURS_UPLOAD, find_contours
from waverisk.calculations.contours.model import find_model_contour
from waverisk.calculations.design_basis.index import BASIS, BASIS_UPLOAD, read_basis
from waverisk.calculations.design_height.index import DESIGN_HEIGHT
from waverisk.calculations.design_height.instruments import list_instruments
from waverisk.calculations.design_height.populations import combine_populations
from waverisk.calculations.design_height.sectors import design_by_sector
from waverisk.calculations.design_height.update import revise_design_height
from waverisk.calculations.encounter.counts import count_exceedances
from waverisk.calculations.encounter.equal_risk import match_risk
from waverisk.calculations.encounter.evidence import weigh_evidence
from waverisk.calculations.encounter.index import solve_encounter
from waverisk.calculations.encounter.inspections import assess_inspections
from waverisk.calculations.fits.compare import compare_fits
from waverisk.calculations.fits.diagnostics import diagnose_fit
from waverisk.calculations.fits.index import FITTING
from waverisk.calculations.fits.thresholds import scan_sample
from waverisk.calculations.framework.calculation import Calculation, long, short
from waverisk.calculations.hurricane.category import classify_hurricane
from waverisk.calculations.hurricane.water_level import compute_water_level
from waverisk.calculations.hurricane.wind_speeds import estimate_wind_speeds
from waverisk.calculations.inputs.breakwater_storms import read_breakwater_study
from waverisk.calculations.joint.dependence import find_dependence
from waverisk.calculations.records.peaks import PEAKS_UPLOAD, find_peaks
from waverisk.calculations.records.water_levels import GAUGE_UPLOAD, find_water_levels
from waverisk.calculations.reliability.design import DESIGN
from waverisk.calculations.reliability.form import find_design_points
from waverisk.calculations.reliability.lifetime import LIFETIME
from waverisk.calculations.reliability.monte_carlo import MONTE_CARLO
from waverisk.calculations.reliability.optimum import OPTIMUM
from waverisk.calculations.reliability.safety_factors import SAFETY_FACTORS
from waverisk.calculations.reliability.safety_factors_apply import apply_safety_factors
from waverisk.calculations.reliability.sample_size import find_sample_size
from waverisk.calculations.reliability.sensitivity import SOBOL
from waverisk.calculations.reliability.validate import validate_model
from waverisk.calculations.sea_state.annual_load import assess_annual_load
from waverisk.calculations.sea_state.crest import find_highest_crest
from waverisk.calculations.sea_state.individual_waves import find_wave_return_levels
from waverisk.calculations.sea_state.load import assess_storm_load
from waverisk.calculations.sea_state.maximum import find_highest_wave
from waverisk.calculations.sea_state.scatter.long_term import extend_scatter
from waverisk.calculations.sea_state.scatter.record import RECORD_UPLOAD, build_scatter
from waverisk.calculations.sea_state.scatter.table import TABLE_UPLOAD, read_scatter
from waverisk.calculations.sea_state.storm_maxima import STORM_MAXIMA_UPLOAD, find_storm_maxima
from waverisk.calculations.studies import STUDY, STUDY_UPLOAD, read_study
from waverisk.calculations.waves.foreshore import transform_waves
from waverisk.calculations.waves.growth import grow_waves
from waverisk.calculations.waves.shallow_heights import compute_shallow_heights
from waverisk.calculations.waves.steepness import solve_steepness
from waverisk.calculations.waves.storm_exceedance import fit_storm_exceedance
from waverisk.calculations.waves.swell import spread_swell
from waverisk.engine.errors import InputError

_ENTRIES = (
    long(STUDY, "run_study", read_study, upload=STUDY_UPLOAD, report="study.study_report"),
    long(DESIGN_HEIGHT, "find_design_height"),
    short("/design-height/populations", "combine_populations", combine_populations),
    short("/design-height/sectors", "design_by_sector", design_by_sector),
    short("/design-height/update", "update_design_height", revise_design_height),
    short("/design-height/instruments", "list_instruments", list_instruments, quick=True),
    long(FITTING, "fit_distribution"),
    short("/fits/compare", "compare_fits", compare_fits),
    short("/fits/diagnostics", "diagnose_fit", diagnose_fit),
    short("/fits/thresholds", "scan_thresholds", scan_sample),
    short("/records/peaks", "find_peaks", find_peaks, upload=PEAKS_UPLOAD),
    short("/records/water-levels", "find_water_levels", find_water_levels, upload=GAUGE_UPLOAD),
    short("/encounter", "solve_encounter", solve_encounter, quick=True),
    short("/encounter/equal-risk", "match_risk", match_risk, quick=True),
    short("/encounter/counts", "count_exceedances", count_exceedances, quick=True),
    short("/encounter/inspections", "assess_inspections", assess_inspections),
    short("/encounter/evidence", "weigh_evidence", weigh_evidence),
    long(BASIS, "make_design_basis", read_basis, upload=BASIS_UPLOAD, report="basis.summary.basis_report"),
    short("/contours", "find_contours", find_contours, upload=CONTOURS_UPLOAD),
    short("/contours/model", "find_model_contour", find_model_contour),
    short("/joint/dependence", "find_dependence", find_dependence),
    long(LIFETIME, "assess_lifetime"),
    long(OPTIMUM, "find_least_cost"),
    short("/reliability/validate", "validate_model", validate_model),
    long(SOBOL, "find_sobol_indices"),
    long(SAFETY_FACTORS, "derive_safety_factors"),
    short("/reliability/safety-factors/apply", "apply_safety_factors", apply_safety_factors),
    short("/reliability/form", "find_design_points", find_design_points, report="reliability.form_report"),
    long(MONTE_CARLO, "run_monte_carlo", report="reliability.monte_carlo_report"),
    long(DESIGN, "design_to_target", report="reliability.design_report"),
    short("/reliability/sample-size", "find_sample_size", find_sample_size, quick=True),
    short("/sea-state/scatter/table", "read_scatter_table", read_scatter, upload=TABLE_UPLOAD),
    short("/sea-state/scatter/record", "build_scatter", build_scatter, upload=RECORD_UPLOAD),
    short("/sea-state/maximum", "find_highest_wave", find_highest_wave, quick=True),
    short("/sea-state/crest", "find_highest_crest", find_highest_crest, quick=True),
    short("/sea-state/storm-maxima", "find_storm_maxima", find_storm_maxima, upload=STORM_MAXIMA_UPLOAD),
    short("/sea-state/load", "assess_storm_load", assess_storm_load),
    short("/sea-state/annual-load", "assess_annual_load", assess_annual_load),
    short("/sea-state/individual-waves", "find_wave_return_levels", find_wave_return_levels),
    short("/sea-state/scatter/long-term", "extend_scatter", extend_scatter),
    short("/hurricane/water-level", "compute_water_level", compute_water_level, quick=True),
    short("/hurricane/category", "classify_hurricane", classify_hurricane, quick=True),
    short("/hurricane/wind-speeds", "estimate_wind_speeds", estimate_wind_speeds),
    short("/waves/growth", "grow_waves", grow_waves, quick=True),
    short("/waves/swell", "spread_swell", spread_swell, quick=True),
    short("/waves/steepness", "solve_steepness", solve_steepness, quick=True),
    short("/waves/storm-exceedance", "fit_storm_exceedance", fit_storm_exceedance),
    short("/waves/foreshore", "transform_waves", transform_waves),
    short("/waves/shallow-heights", "compute_shallow_heights", compute_shallow_heights, quick=True),
    long(LIFE_CYCLE, "assess_life_cycle"),
    short("/breakwater/armour", "design_armour", design_armour, quick=True),
    short("/breakwater/governing-armour", "find_governing_armour", find_governing_armour),
    short("/breakwater/pianc-factors", "find_pianc_factors", find_pianc_factors, quick=True),
    short("/breakwater/pianc-design", "design_by_pianc", design_by_pianc),
    short("/breakwater/model", "build_breakwater_model", build_breakwater_model),
    long(BREAKWATER_RELIABILITY, "assess_breakwater", report="breakwater.armour_report"),
    long(COMPARISON, "compare_breakwater_designs", report="breakwater.comparison_report"),
    short("/breakwater/overtopping", "solve_overtopping", solve_overtopping, quick=True),
    short("/breakwater/transmission", "solve_transmission", solve_transmission, quick=True),
    short("/breakwater/run-up", "compute_run_up", compute_run_up, quick=True),
    short("/breakwater/toe", "design_toe", design_toe, quick=True),
    short("/breakwater/rear-slope", "design_rear_slope", design_rear_slope, quick=True),
    long(
        BREAKWATER_STUDY,
        "run_breakwater_study",
        read_breakwater_study,
        upload=BREAKWATER_UPLOAD,
        report="breakwater_study.breakwater_study_report",
    ),
)
CATALOGUE = {entry.path: entry for entry in _ENTRIES}
LONG_CALCULATIONS = tuple(entry.chunked for entry in CATALOGUE.values() if entry.chunked)


def find_calculation(route: str) -> Calculation:
    """By its path, with or without /v1 and /jobs."""
    path = "/" + route.strip("/").removeprefix("v1/").removeprefix("jobs/")
    if path not in CATALOGUE:
        nearest = ", ".join(difflib.get_close_matches(path, CATALOGUE, cutoff=0))
        raise InputError(f"There is no calculation at {path}. The nearest are {nearest}.")
    return CATALOGUE[path]
