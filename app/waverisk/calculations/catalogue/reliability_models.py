"""A part of the catalogue."""

from waverisk.calculations.framework.calculation import Calculation, long, short
from waverisk.calculations.reliability.safety_factors import SAFETY_FACTORS
from waverisk.calculations.reliability.safety_factors_apply import apply_safety_factors
from waverisk.calculations.reliability.sensitivity import SOBOL
from waverisk.calculations.reliability.validate import validate_model

ENTRIES: tuple[Calculation, ...] = (
    short("/reliability/validate", "validate_model", validate_model),
    long(SOBOL, "find_sobol_indices"),
    long(SAFETY_FACTORS, "derive_safety_factors"),
    short("/reliability/safety-factors/apply", "apply_safety_factors", apply_safety_factors),
)
