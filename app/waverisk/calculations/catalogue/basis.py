"""A part of the catalogue."""

from waverisk.calculations.contours.index import CONTOURS_UPLOAD, find_contours
from waverisk.calculations.contours.model import find_model_contour
from waverisk.calculations.framework.calculation import Calculation, short

ENTRIES: tuple[Calculation, ...] = (
    short("/contours", "find_contours", find_contours, upload=CONTOURS_UPLOAD),
    short("/contours/model", "find_model_contour", find_model_contour),
)
