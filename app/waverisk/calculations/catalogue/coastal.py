"""A part of the catalogue."""

from waverisk.calculations.breakwater.armour import design_armour, find_governing_armour
from waverisk.calculations.breakwater.comparison import COMPARISON
from waverisk.calculations.breakwater.model import build_breakwater_model
from waverisk.calculations.breakwater.overtopping import solve_overtopping, solve_transmission
from waverisk.calculations.breakwater.pianc_factors import design_by_pianc, find_pianc_factors
from waverisk.calculations.breakwater.reliability import BREAKWATER_RELIABILITY
from waverisk.calculations.framework.calculation import Calculation, long, short
from waverisk.calculations.hurricane.water_level import (
    classify_hurricane,
    compute_water_level,
    estimate_wind_speeds,
)
from waverisk.calculations.waves.foreshore import compute_shallow_heights, transform_waves
from waverisk.calculations.waves.growth import grow_waves, solve_steepness, spread_swell
from waverisk.calculations.waves.storm_exceedance import fit_storm_exceedance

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
)
