"""A part of the catalogue."""

from waverisk.calculations.framework.calculation import Calculation, short
from waverisk.calculations.sea_state.annual_load import assess_annual_load
from waverisk.calculations.sea_state.crest import find_highest_crest
from waverisk.calculations.sea_state.individual_waves import find_wave_return_levels
from waverisk.calculations.sea_state.load import assess_storm_load
from waverisk.calculations.sea_state.maximum import find_highest_wave
from waverisk.calculations.sea_state.scatter.long_term import extend_scatter
from waverisk.calculations.sea_state.storm_maxima import STORM_MAXIMA_UPLOAD, find_storm_maxima

ENTRIES: tuple[Calculation, ...] = (
    short("/sea-state/maximum", "find_highest_wave", find_highest_wave),
    short("/sea-state/crest", "find_highest_crest", find_highest_crest),
    short("/sea-state/storm-maxima", "find_storm_maxima", find_storm_maxima, upload=STORM_MAXIMA_UPLOAD),
    short("/sea-state/load", "assess_storm_load", assess_storm_load),
    short("/sea-state/annual-load", "assess_annual_load", assess_annual_load),
    short("/sea-state/individual-waves", "find_wave_return_levels", find_wave_return_levels),
    short("/sea-state/scatter/long-term", "extend_scatter", extend_scatter),
)
