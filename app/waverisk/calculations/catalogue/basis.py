"""A part of the catalogue."""

from waverisk.calculations.contours.index import CONTOURS_UPLOAD, find_contours
from waverisk.calculations.contours.model import find_model_contour
from waverisk.calculations.design_basis.index import BASIS, BASIS_UPLOAD, read_basis
from waverisk.calculations.framework.calculation import Calculation, long, short

ENTRIES: tuple[Calculation, ...] = (
    long(BASIS, "make_design_basis", read_basis, upload=BASIS_UPLOAD, report="basis.summary.basis_report"),
    short("/contours", "find_contours", find_contours, upload=CONTOURS_UPLOAD),
    short("/contours/model", "find_model_contour", find_model_contour),
)
