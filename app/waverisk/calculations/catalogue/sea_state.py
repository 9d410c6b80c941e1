"""A part of the catalogue."""

from waverisk.calculations.framework.calculation import Calculation, short
from waverisk.calculations.sea_state.individual_waves import find_wave_return_levels
from waverisk.calculations.sea_state.load import assess_annual_load, assess_storm_load
from waverisk.calculations.sea_state.maximum import find_highest_wave
from waverisk.calculations.sea_state.scatter_long_term import extend_scatter

ENTRIES: tuple[Calculation, ...] = (
    short("/sea-state/maximum", "find_highest_wave", find_highest_wave),
    short("/sea-state/load", "assess_storm_load", assess_storm_load),
    short("/sea-state/annual-load", "assess_annual_load", assess_annual_load),
    short("/sea-state/individual-waves", "find_wave_return_levels", find_wave_return_levels),
    short("/sea-state/scatter/long-term", "extend_scatter", extend_scatter),
)
