"""A part of the catalogue."""

from waverisk.calculations.encounter.counts import count_exceedances
from waverisk.calculations.encounter.equal_risk import match_risk
from waverisk.calculations.encounter.evidence import weigh_evidence
from waverisk.calculations.encounter.index import solve_encounter
from waverisk.calculations.encounter.inspections import assess_inspections
from waverisk.calculations.fits.compare import compare_fits
from waverisk.calculations.fits.diagnostics import diagnose_fit
from waverisk.calculations.fits.index import FITTING
from waverisk.calculations.fits.thresholds import scan_sample
from waverisk.calculations.framework.calculation import Calculation, long, short

ENTRIES: tuple[Calculation, ...] = (
    long(FITTING, "fit_distribution"),
    short("/fits/compare", "compare_fits", compare_fits),
    short("/fits/diagnostics", "diagnose_fit", diagnose_fit),
    short("/fits/thresholds", "scan_thresholds", scan_sample),
    short("/encounter", "solve_encounter", solve_encounter),
    short("/encounter/equal-risk", "match_risk", match_risk),
    short("/encounter/counts", "count_exceedances", count_exceedances),
    short("/encounter/inspections", "assess_inspections", assess_inspections),
    short("/encounter/evidence", "weigh_evidence", weigh_evidence),
)
