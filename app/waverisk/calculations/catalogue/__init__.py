"""The list of calculations. Routes, job twins, `waverisk run` and the library all come from it."""

import difflib
from dataclasses import replace

from waverisk.calculations.catalogue import (
    basis,
    coastal,
    fits,
    heights,
    lifetime,
    records,
    reliability,
    reliability_models,
    sea_state,
    water_levels,
)
from waverisk.calculations.framework.calculation import Calculation
from waverisk.engine.errors import InputError

_PARTS = (
    heights,
    fits,
    records,
    basis,
    lifetime,
    water_levels,
    reliability_models,
    reliability,
    sea_state,
    coastal,
)
CATALOGUE: dict[str, Calculation] = {
    entry.path: replace(entry, quick=entry.path.startswith("/encounter"))
    for part in _PARTS
    for entry in part.ENTRIES
}
LONG_CALCULATIONS = tuple(entry.chunked for entry in CATALOGUE.values() if entry.chunked)


def find_calculation(route: str) -> Calculation:
    """By its path, with or without /v1 and /jobs."""
    path = "/" + route.strip("/").removeprefix("v1/").removeprefix("jobs/")
    if path not in CATALOGUE:
        nearest = ", ".join(difflib.get_close_matches(path, CATALOGUE, cutoff=0))
        raise InputError(f"There is no calculation at {path}. The nearest are {nearest}.")
    return CATALOGUE[path]
