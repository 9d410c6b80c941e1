"""A part of the catalogue."""

from waverisk.calculations.framework.calculation import Calculation

ENTRIES: tuple[Calculation, ...] = ()
