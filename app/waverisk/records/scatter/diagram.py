"""A scatter diagram from a table of cells: labels along the top and down the side, counts inside."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from waverisk.engine.arrays import Floats, floats
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.seastate.scatter import MAX_BINS, MAX_COUNT
from waverisk.records.column_names import Column, units_in, words
from waverisk.records.formats.uploads import printable
from waverisk.records.reader_interface import PeriodKind, Units
from waverisk.records.scatter.bin_labels import BinLabel, LabelMeaning, centres_of, read_label

Quantity = Literal["heights", "periods"]

MAX_CAPTION_LENGTH = 300  # the time that a pattern takes may grow with the square of the length

_TOTAL = re.compile(r"((row|col|column|grand) )?(sum|summe|tot|totals?|all|σ|marginal)\b.*")
_STATISTIC = re.compile(r"(a?c?cum|mean|average|min|max|exceed|prob|percent|pct|std|p\d).*")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(\.\d{3})+")
_GROUP_MARK = re.compile(r"(?<=\d)([\s'’](?=\d{3}\b)|\.(?=\d{3}\.\d))")
_BLANK = ("", "-", "–", "—", ".")


@dataclass(frozen=True)
class Axis:
    cells: list[str]
    labels: list[BinLabel]
    totals: Floats
    """As the table states them, in the labels or a margin; 0 where it does not."""

    def centres(self, meaning: LabelMeaning) -> Floats:
        centres = centres_of(self.labels, meaning)
        for index, (cell, centre) in enumerate(zip(self.cells, centres, strict=True)):
            if not centre > 0:
                raise InputError(
                    f"The label {printable(cell)!r} gives no bin centre above 0. If the labels are edges of "
                    "their bins, set labels to lower_edges or upper_edges.",
                    code="unreadable_table",
                    pointer="/labels",
                )
            if centre in centres[:index]:
                raise _unreadable(f"The bin {printable(cell)!r} comes twice. Upload one diagram at a time.")
        return centres


@dataclass(frozen=True)
class ScatterTable:
    heights: Axis
    periods: Axis
    counts: Floats
    """A row for each height, in the order of the file."""
    captions: list[str]
    """The words around the table, nearest first."""
    grouped: str | None
    """A cell such as 1.234, if those were read as thousands."""

    @property
    def period_kind(self) -> PeriodKind | None:
        """By the nearest caption that names a period, unless it names two kinds."""
        for caption in self.captions:
            parts = [caption, *re.split(r"[/\\,;|=]| vs | and ", caption)]
            if kinds := {Column(0, part).period_kind for part in parts} - {None, "unknown"}:
                return kinds.pop() if len(kinds) == 1 else None
        return None

    @property
    def units(self) -> set[Units]:
        in_labels = units_in(" ".join(re.findall(r"[a-z]+", " ".join(self.heights.cells).lower())))
        return in_labels.union(*(units_in(c) for c in self.captions if "depth" not in c.lower()))

    def cautions(self, meaning: LabelMeaning | None) -> list[Caution]:
        cautions, axis = [], self.heights
        order = np.argsort(centres_of(axis.labels, meaning or "centres"))
        top = np.flatnonzero(self.counts[order].any(axis=1))[-1]
        highest = axis.labels[order[top]]
        if lost := [printable(axis.cells[row]) for row in order[top + 1 :] if axis.totals[row] > 0]:
            message = (
                f"Every cell of the height {lost[-1]!r} is 0, though its total is not. Rounding has removed "
                "the highest sea states, so return levels come out too low. Export counts, or more decimals."
            )
            cautions.append(Caution("rounded_away", message))
        if highest.lower is not None and highest.upper is None:
            message = (
                f"The bin {printable(axis.cells[order[top]])!r} has no upper end, and was taken as wide "
                "as the one below. If it holds higher sea states, return levels come out too low."
            )
            cautions.append(Caution("open_ended_bin", message))
        numbers = sorted(label.number for label in axis.labels if label.number is not None)
        if (
            not meaning
            and len(numbers) > 1
            and abs(math.remainder(numbers[0] / (numbers[1] - numbers[0]), 1)) < 0.01
        ):
            message = (
                f"The heights {numbers[0]:g}, {numbers[1]:g}, … were taken as bin centres, but look like "
                "edges. Set labels to centres, lower_edges or upper_edges."
            )
            cautions.append(Caution("labels_assumed", message))
        if self.grouped:
            message = (
                f"Cells such as {printable(self.grouped)!r} were read as thousands, since no other cell has "
                "three decimals. If that is wrong, write every cell with as many decimals."
            )
            cautions.append(Caution("thousands_assumed", message))
        return cautions


def read_scatter_table(cells: Sequence[Sequence[str]], rows: Quantity | None = None) -> ScatterTable:
    """`rows` says what runs down the side: heights, unless the corner suggests otherwise."""
    start = _header_index(cells)
    header, body = list(cells[start]), cells[start + 1 :]
    if read_label(header[0]):
        if not any(len(row) == len(header) + 1 for row in body):
            raise _unreadable(
                "The first row of numbers has no corner cell. Put the periods there, after 'Hs/Tz'."
            )
        header.insert(0, "")
    side = next(place for place, cell in enumerate(header) if read_label(cell)) - 1
    columns, total_column = _columns(header, side)
    captions = [cell for cell in header[: side + 1] if cell]
    corner = " ".join(captions)
    row_cells, row_totals, inside, column_totals = [], [], [], [0.0] * len(columns)
    for row in body:
        captions += [cell for cell in row[:side] if cell]
        name, values = (row[side] if len(row) > side else ""), row[side + 1 :]
        if read_label(name):
            _check_row(row, header, side)
            row_cells.append(name)
            inside.append([row[place] for place in columns])
            row_totals.append(_stated_total(row, total_column))
        elif _TOTAL.fullmatch(words(name)):
            column_totals = [_stated_total(row, place) for place in columns]
        elif not any(map(read_label, values)):
            captions += [cell for cell in row[side:] if cell]
        elif not _is_statistic(name):
            raise _unreadable(f"A row of numbers is labelled {printable(name)!r}. {_LABEL_HELP}")
    column_cells = [header[place] for place in columns]
    down, across = _axis(row_cells, row_totals), _axis(column_cells, column_totals)
    counts, grouped = _counts(inside, row_cells, column_cells)
    if not counts.any():
        raise _unreadable("The diagram is empty: there is no count above 0 under its header. Fill it in.")
    captions += [" ".join(row) for row in reversed(cells[:start])]
    captions = [caption[:MAX_CAPTION_LENGTH] for caption in captions]
    if (rows or _rows_by_corner(corner)) == "periods":
        return ScatterTable(across, down, counts.T, captions, grouped)
    return ScatterTable(down, across, counts, captions, grouped)


_LABEL_HELP = "Label each bin by its centre (3.5) or range (3-4), and a margin as 'Total'."


def _header_index(cells: Sequence[Sequence[str]]) -> int:
    """The first row that is about as full of numbers as any. A title may hold a year or two."""
    filled = [sum(read_label(cell) is not None for cell in row) for row in cells[:30]]
    if not any(filled):
        raise _unreadable(f"No scatter diagram was found: no row holds bins of period. {_LABEL_HELP}")
    return next(index for index, count in enumerate(filled) if count >= max(1, 0.6 * (max(filled) - 1)))


def _columns(header: list[str], side: int) -> tuple[list[int], int | None]:
    bins, total = [], None
    for place, cell in enumerate(header[side + 1 :], start=side + 1):
        if read_label(cell):
            bins.append(place)
        elif _TOTAL.fullmatch(words(cell)):
            total = place
        elif cell and not _is_statistic(cell):
            raise _unreadable(f"A column is labelled {printable(cell)!r}. {_LABEL_HELP}")
    return bins, total


def _is_statistic(cell: str) -> bool:
    return cell == "%" or bool(_STATISTIC.fullmatch(words(cell)))


def _check_row(row: Sequence[str], header: list[str], side: int) -> None:
    name = printable(row[side])
    if any(map(read_label, row[:side])):
        raise _unreadable(
            f"The column headed {printable(header[side])!r} is a second one of row labels, or has no bin "
            f"label itself. {_LABEL_HELP}"
        )
    width = max(place for place, cell in enumerate(header) if cell) + 1
    unlabelled = [
        cell for place, cell in enumerate(row) if place >= width or (place > side and not header[place])
    ]
    if len(row) < width or any(unlabelled):
        raise _unreadable(
            f"The diagram is ragged: the row {name!r} has {len(row) - side - 1} cells for "
            f"{sum(map(bool, header[side + 1 :]))} column labels. Label each, and write 0 in empty cells."
        )


def _counts(inside: list[list[str]], rows: list[str], columns: list[str]) -> tuple[Floats, str | None]:
    """1.234 beside 987 is a thousand and more; beside 0.987 it is not."""
    cells = [cell for row in inside for cell in row]
    grouped = next(filter(_THOUSANDS.fullmatch, cells), None)
    others = [cell for cell in cells if not _THOUSANDS.fullmatch(cell) and _number(cell) > 0]
    if not others or any(re.search(r"\.\d{3,}\D*$|\de", cell.lower()) for cell in others):
        grouped = None
    if grouped:
        inside = [[c.replace(".", "") if _THOUSANDS.fullmatch(c) else c for c in row] for row in inside]
    counts = [
        [_count(cell, name, column) for cell, column in zip(row, columns, strict=True)]
        for row, name in zip(inside, rows, strict=True)
    ]
    return floats(counts), grouped


def _count(cell: str, row: str, column: str) -> float:
    count = 0.0 if cell in _BLANK else _number(cell)
    if not 0 <= count <= MAX_COUNT:
        fault = "negative" if count < 0 else "not a count"
        raise _unreadable(
            f"The cell {printable(cell)!r} in row {printable(row)!r} and column {printable(column)!r} is "
            f"{fault}. Write a number from 0 to {MAX_COUNT:g}, or leave it blank."
        )
    return count


def _stated_total(row: Sequence[str], place: int | None) -> float:
    return _number(row[place]) if place is not None and place < len(row) else 0.0


def _number(cell: str) -> float:
    try:
        return float(_GROUP_MARK.sub("", cell).removesuffix("%").replace("−", "-"))
    except ValueError:
        return math.nan


def _axis(cells: list[str], totals: list[float]) -> Axis:
    if len(cells) > MAX_BINS:
        raise _unreadable(
            f"The table has {len(cells)} bins along one side, and the limit is {MAX_BINS}. Merge some."
        )
    labels = [label for cell in cells if (label := read_label(cell))]
    return Axis(cells, labels, np.fmax(totals, [label.percent for label in labels]))


def _rows_by_corner(corner: str) -> Quantity:
    # `Tz/Hs` is written both for periods down the side and for periods along the top.
    if Column(0, re.split(r"[/\\|]", corner)[0]).period_kind and not re.match(
        r"(?i)\W*(h|sig|wave h)", corner
    ):
        raise InputError(
            f"The corner {printable(corner)!r} names the period first, so the rows could be either quantity. "
            "Set rows to heights or periods.",
            code="unreadable_table",
            pointer="/rows",
        )
    return "heights"


def _unreadable(detail: str) -> InputError:
    return InputError(detail, code="unreadable_table", pointer="/files")
