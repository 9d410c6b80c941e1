"""Text in which a cell is known by its place under the header, so that it may be left blank."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from waverisk.engine.arrays import Integers

NAME_WITH_UNIT = re.compile(r"(?:[^\s(\[]+|[(\[][^)\]]{0,200}[)\]])+(?:\s[(\[][^)\]]{0,200}[)\]])*")
FEWEST_CELLS = 5


@dataclass(frozen=True)
class Ruler:
    """Where the names of a header stand."""

    names: list[str]
    starts: Integers
    ends: Integers
    has_blanks: bool = False
    """The first rows leave cells blank. Only then may a row stop short of the last columns."""

    def places(self, starts: Integers, ends: Integers) -> Integers:
        """The column whose name is nearest to each cell; -1 if the cell does not touch that name."""
        middles = self.starts + self.ends
        nearest = np.searchsorted((middles[1:] + middles[:-1]) / 2, starts + ends)
        return np.where((starts <= self.ends[nearest]) & (ends >= self.starts[nearest]), nearest, -1)

    def cells(self, line: str) -> list[str] | None:
        """One for each column, or None if the line does not stand under the names."""
        found = list(re.finditer(r"[^ ]+", line))
        places = self.places(*np.array([match.span() for match in found], np.int64).reshape(-1, 2).T)
        if "\t" in line or (places < 0).any() or (np.diff(places) <= 0).any():
            return None
        cells = [""] * len(self.names)
        for place, match in zip(places, found, strict=True):
            cells[place] = match[0]
        return cells


def find_ruler(header: str, rows: Sequence[str]) -> Ruler | None:
    """The ruler of a header, if nearly all of these rows stand under its names."""
    found = list(NAME_WITH_UNIT.finditer(re.sub(r"^ *[#%!]+", lambda m: " " * len(m[0]), header[:4000])))
    if len(found) < 3 or "\t" in header:
        return None
    ruler = Ruler([match[0] for match in found], *np.array([match.span() for match in found]).T)
    fitting = [cells for row in rows if (cells := ruler.cells(row[:4000]))]
    if not fitting or len(fitting) < 0.8 * len(rows):
        return None
    # Few cells under the first words of a title are a coincidence; a blank between cells is none.
    gaps = any(re.search(r"-x", "".join("x" if cell else "-" for cell in cells)) for cells in fitting)
    short = all(not cells[-1] and sum(map(bool, cells)) >= FEWEST_CELLS for cells in fitting)
    return Ruler(ruler.names, ruler.starts, ruler.ends, gaps or (short and len(fitting) > 1))
