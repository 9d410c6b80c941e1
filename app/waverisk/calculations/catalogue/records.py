"""A part of the catalogue."""

from waverisk.calculations.framework.calculation import Calculation, short
from waverisk.calculations.records.peaks import PEAKS_UPLOAD, find_peaks
from waverisk.calculations.sea_state.scatter.record import RECORD_UPLOAD, build_scatter
from waverisk.calculations.sea_state.scatter.table import TABLE_UPLOAD, read_scatter

ENTRIES: tuple[Calculation, ...] = (
    short("/records/peaks", "find_peaks", find_peaks, upload=PEAKS_UPLOAD),
    short("/sea-state/scatter/table", "read_scatter_table", read_scatter, upload=TABLE_UPLOAD),
    short("/sea-state/scatter/record", "build_scatter", build_scatter, upload=RECORD_UPLOAD),
)
