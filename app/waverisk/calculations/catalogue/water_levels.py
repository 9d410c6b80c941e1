"""A part of the catalogue."""

from waverisk.calculations.framework.calculation import Calculation, short
from waverisk.calculations.joint.dependence import find_dependence
from waverisk.calculations.records.water_levels import GAUGE_UPLOAD, find_water_levels

ENTRIES: tuple[Calculation, ...] = (
    short("/records/water-levels", "find_water_levels", find_water_levels, upload=GAUGE_UPLOAD),
    short("/joint/dependence", "find_dependence", find_dependence),
)
