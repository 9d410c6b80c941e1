"""A part of the catalogue."""

from waverisk.calculations.breakwater.armour import design_armour
from waverisk.calculations.breakwater.comparison import COMPARISON
from waverisk.calculations.breakwater.governing_armour import find_governing_armour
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
from waverisk.calculations.framework.calculation import Calculation, long, short
from waverisk.calculations.hurricane.category import classify_hurricane
from waverisk.calculations.hurricane.water_level import compute_water_level
from waverisk.calculations.hurricane.wind_speeds import estimate_wind_speeds
from waverisk.calculations.inputs.breakwater_storms import read_breakwater_study
from waverisk.calculations.waves.foreshore import transform_waves
from waverisk.calculations.waves.growth import grow_waves
from waverisk.calculations.waves.shallow_heights import compute_shallow_heights
from waverisk.calculations.waves.steepness import solve_steepness
from waverisk.calculations.waves.storm_exceedance import fit_storm_exceedance
from waverisk.calculations.waves.swell import spread_swell

ENTRIES: tuple[Calculation, ...] = (
    short("/hurricane/water-level", "compute_water_level", compute_water_level),
    short("/hurricane/category", "classify_hurricane", classify_hurricane),
    short("/hurricane/wind-speeds", "estimate_wind_speeds", estimate_wind_speeds),
    short("/waves/growth", "grow_waves", grow_waves),
    short("/waves/swell", "spread_swell", spread_swell),
    short("/waves/steepness", "solve_steepness", solve_steepness),
    short("/waves/storm-exceedance", "fit_storm_exceedance", fit_storm_exceedance),
    short("/waves/foreshore", "transform_waves", transform_waves),
    short("/waves/shallow-heights", "compute_shallow_heights", compute_shallow_heights),
    short("/breakwater/armour", "design_armour", design_armour),
    short("/breakwater/governing-armour", "find_governing_armour", find_governing_armour),
    short("/breakwater/pianc-factors", "find_pianc_factors", find_pianc_factors),
    short("/breakwater/pianc-design", "design_by_pianc", design_by_pianc),
    short("/breakwater/model", "build_breakwater_model", build_breakwater_model),
    long(BREAKWATER_RELIABILITY, "assess_breakwater", report="breakwater.armour_report"),
    long(COMPARISON, "compare_breakwater_designs", report="breakwater.comparison_report"),
    short("/breakwater/overtopping", "solve_overtopping", solve_overtopping),
    short("/breakwater/transmission", "solve_transmission", solve_transmission),
    short("/breakwater/run-up", "compute_run_up", compute_run_up),
    short("/breakwater/toe", "design_toe", design_toe),
    short("/breakwater/rear-slope", "design_rear_slope", design_rear_slope),
    long(
        BREAKWATER_STUDY,
        "run_breakwater_study",
        read_breakwater_study,
        upload=BREAKWATER_UPLOAD,
        report="breakwater_study.breakwater_study_report",
    ),
)
