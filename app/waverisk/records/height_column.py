"""Which column is the significant wave height of the whole sea."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from waverisk.engine.arrays import Flags, Floats
from waverisk.records.column_names import Column, listed, named
from waverisk.records.formats.uploads import refusal
from waverisk.records.producers import recognise

Numbers = Callable[[Column], Floats]

_SPECTRAL = re.compile(r"\b(hm0|hmo|h m0|hm 0|spectral|spectrale)\b")
_FROM_WAVES = re.compile(r"\b(h1 3|h 1 3|h13|third)\b")
_PLAIN = re.compile(r"hs|hsig|significant wave height")


@dataclass(frozen=True)
class Height:
    column: Column
    others: Sequence[Column] = ()
    """Other measures of the same significant height, which were passed over."""


def height_candidates(columns: Sequence[Column]) -> list[Column]:
    significant = [column for column in columns if column.is_significant_height]
    plain = [column for column in significant if not column.is_maximum]
    return plain or [column for column in columns if column.is_significant_height or column.is_wave_height]


def has_height(names: Sequence[str]) -> bool:
    """Whether a header with these names has a wave height."""
    return bool(height_candidates(recognise([Column(n, name) for n, name in enumerate(names)])[1]))


def find_height(
    columns: Sequence[Column], numeric: Sequence[Column], wanted: str | None, sample: Numbers
) -> Height:
    """`numeric` are the columns of numbers that are no part of the time."""
    if wanted:
        return Height(named(columns, wanted, "column"))
    if not columns:
        raise refusal(
            "There is no column of wave heights beside the time. Add one, or set time_columns to none if "
            "the file has no times.",
            "no_height_column",
        )
    _refuse_table_of_bins(columns)
    candidates = height_candidates(columns)
    if not candidates and (len(numeric) == 1 or not any(column.name for column in columns)):
        candidates = [column for column in numeric if not column.is_other_quantity]
    if len(candidates) == 1:
        return Height(candidates[0])
    if not candidates and (others := [column for column in columns if column.is_other_statistic]):
        raise refusal(
            f"No column is a significant wave height: by its name, {others[0].label} is another statistic. "
            "In deep water, Hs is 1.60 times the mean height, 1.41 times Hrms, 0.79 times H1/10 and 0.71 "
            "times H2%. Convert the heights, or set column to it if it does hold significant heights.",
            "no_height_column",
            "column",
        )
    if not candidates:
        raise refusal(
            "No column is a significant wave height (Hs, Hm0, SWH, WVHT, VHM0). The columns are: "
            f"{listed(columns)}. If one of them is, set column to its name or number.",
            "no_height_column",
            "column",
        )
    if found := _best_measure(candidates, sample) or _total_sea(candidates, sample):
        return found
    numbered = ", ".join(f"{column.label} ({column.number + 1})" for column in candidates[:20])
    raise refusal(
        f"More than one column could be the significant wave height: {numbered}. "
        "Set column to the name or number of the right one.",
        "ambiguous_column",
        "column",
    )


def _best_measure(candidates: Sequence[Column], sample: Numbers) -> Height | None:
    """Hm0 before a plain Hs before H1/3, if those are all that tells the columns apart."""

    def rank(column: Column) -> int | None:
        if column.role:
            return 0 if column.role == "height" else 2
        if _SPECTRAL.search(column.said) or _FROM_WAVES.search(column.said):
            return 0 if _SPECTRAL.search(column.said) else 2
        return 1 if _PLAIN.fullmatch(column.english) else None

    ranks = {column: order for column in candidates if (order := rank(column)) is not None}
    if len(ranks) < len(candidates) or list(ranks.values()).count(min(ranks.values())) > 1:
        return None
    best, *others = sorted(ranks, key=lambda column: (not is_height(sample(column)).any(), ranks[column]))
    return Height(best, others)


def is_height(values: Floats) -> Flags:
    """Above zero, and none of the usual codes."""
    return (values > 0) & ~np.isin(np.floor(values), (99, 999, 9999))


def _total_sea(candidates: Sequence[Column], sample: Numbers) -> Height | None:
    """The one that is called the total, whose square is the sum of the others' squares, or that is a plain
    Hs and never below the others."""
    totals = [column for column in candidates if re.search(r"\b(total|tot|combined)\b", column.said)]
    if len(totals) != 1 and 2 < len(candidates) < 10 and all(column.name for column in candidates):
        samples = [sample(column) for column in candidates]
        energies = np.square(np.clip([values[: min(map(len, samples))] for values in samples], 0, 1e6))
        energies = energies[:, (energies > 0).all(axis=0)]
        if energies.shape[1] >= 10:
            misfits = np.quantile(np.abs(energies.sum(axis=0) / energies - 2), 0.8, axis=1)
            totals = [column for column, misfit in zip(candidates, misfits, strict=True) if misfit < 0.15]
            plain = [
                n for n, column in enumerate(candidates) if column.english in ("hs", "hsig", "hm0", "swh")
            ]
            if not totals and len(plain) == 1 and (1.1 * energies[plain[0]] >= energies).all():
                totals = [candidates[plain[0]]]
    return Height(totals[0]) if len(totals) == 1 else None


def _refuse_table_of_bins(columns: Sequence[Column]) -> None:
    """The header of a scatter diagram is a row of numbers or ranges."""
    if sum(bool(re.fullmatch(r"\d*\.?\d+( ?- ?\d.*)?", column.name, re.ASCII)) for column in columns) >= 6:
        raise refusal(
            f"No column is a significant wave height. The columns {listed(columns)} are the bins of a table "
            "such as a scatter diagram. Upload one height to a row, or post it to /sea-state/scatter/table.",
            "no_height_column",
            "column",
        )
