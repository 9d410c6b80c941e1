"""A part of the catalogue."""

from waverisk.calculations.contours.model import find_model_contour
from waverisk.calculations.framework.calculation import Calculation, short

ENTRIES: tuple[Calculation, ...] = (short("/contours/model", "find_model_contour", find_model_contour),)
