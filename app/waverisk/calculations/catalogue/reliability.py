"""A part of the catalogue."""

from waverisk.calculations.framework.calculation import Calculation, long, short
from waverisk.calculations.reliability.design import DESIGN
from waverisk.calculations.reliability.form import find_design_points
from waverisk.calculations.reliability.monte_carlo import MONTE_CARLO
from waverisk.calculations.reliability.sample_size import find_sample_size

ENTRIES: tuple[Calculation, ...] = (
    short("/reliability/form", "find_design_points", find_design_points, report="reliability.form_report"),
    long(MONTE_CARLO, "run_monte_carlo", report="reliability.monte_carlo_report"),
    long(DESIGN, "design_to_target", report="reliability.design_report"),
    short("/reliability/sample-size", "find_sample_size", find_sample_size),
)
