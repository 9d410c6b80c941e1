"""Columns with few distinct cells, such as flags, stations and parameters, held as small numbers."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from waverisk.engine.arrays import Flags
from waverisk.records.text.cell_patterns import is_empty
from waverisk.records.text.decoding import decode

MAX_LABELS = 10_000
FURTHER = "…"
"""Stands for every label beyond the limit."""


def plain_label(text: str) -> str:
    """Without quotes and padding, and with 4 for 4.0. Empty for NaN."""
    text = " ".join(unicodedata.normalize("NFC", text).split()).strip(" \"'")
    whole = re.fullmatch(r"(-?\d+)[.,]0*", text)
    return whole[1] if whole else "" if is_empty(text) and text.strip("*?") else text


@dataclass(frozen=True)
class Labels:
    names: list[str]
    codes: NDArray[np.uint16]
    """For each row, the place of its label among the names."""

    def where(self, names: Iterable[str]) -> Flags:
        wanted = set(names)
        return np.array([name in wanted for name in self.names], bool)[self.codes]

    def counts(self, rows: Flags) -> dict[str, int]:
        """The labels of these rows, the commonest first."""
        counts = np.bincount(self.codes[rows], minlength=len(self.names))
        return {self.names[n]: int(counts[n]) for n in np.argsort(-counts, kind="stable") if counts[n]}


class LabelReader:
    """Gives a label the same number in every block of a file."""

    def __init__(self) -> None:
        self._codes: dict[str, int] = {}
        self._parts: list[NDArray[np.uint16]] = []

    def add(self, cells: NDArray[Any]) -> "LabelReader":
        """The cells are bytes, strings or numbers."""
        starts = np.flatnonzero(np.r_[True, cells[1:] != cells[:-1]])
        distinct, kinds = np.unique(cells[starts], return_inverse=True)
        codes = np.full(distinct.size, self._code(FURTHER) if distinct.size > MAX_LABELS else 0, np.uint16)
        for n, cell in enumerate(distinct[:MAX_LABELS].tolist()):
            codes[n] = self._code(plain_label(decode(cell) if isinstance(cell, bytes) else str(cell)))
        self._parts.append(np.repeat(codes[kinds], np.diff(starts, append=cells.size)))
        return self

    def _code(self, label: str) -> int:
        is_known = label in self._codes or len(self._codes) < MAX_LABELS
        return self._codes.setdefault(label if is_known else FURTHER, len(self._codes))

    def labels(self) -> Labels:
        return Labels(list(self._codes), np.concatenate(self._parts))
