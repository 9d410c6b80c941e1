"""A part of the catalogue."""

from waverisk.calculations.breakwater.life_cycle import LIFE_CYCLE
from waverisk.calculations.framework.calculation import Calculation, long
from waverisk.calculations.reliability.lifetime import LIFETIME
from waverisk.calculations.reliability.optimum import OPTIMUM

ENTRIES: tuple[Calculation, ...] = (
    long(LIFETIME, "assess_lifetime"),
    long(OPTIMUM, "find_least_cost"),
    long(LIFE_CYCLE, "assess_life_cycle"),
)
