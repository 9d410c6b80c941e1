"""A part of the catalogue."""

from waverisk.calculations.design_height.index import DESIGN_HEIGHT
from waverisk.calculations.design_height.instruments import list_instruments
from waverisk.calculations.design_height.populations import combine_populations
from waverisk.calculations.design_height.sectors import design_by_sector
from waverisk.calculations.design_height.update import revise_design_height
from waverisk.calculations.framework.calculation import Calculation, long, short
from waverisk.calculations.studies import STUDY, STUDY_UPLOAD, read_study

ENTRIES: tuple[Calculation, ...] = (
    long(STUDY, "run_study", read_study, upload=STUDY_UPLOAD, report="study.study_report"),
    long(DESIGN_HEIGHT, "find_design_height"),
    short("/design-height/populations", "combine_populations", combine_populations),
    short("/design-height/sectors", "design_by_sector", design_by_sector),
    short("/design-height/update", "update_design_height", revise_design_height),
    short("/design-height/instruments", "list_instruments", list_instruments),
)
