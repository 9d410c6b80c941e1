"""A block of lines, cut into cells with numpy. Only the columns that are asked for get copied."""

import re

import numpy as np

from waverisk.engine.arrays import Flags, Integers
from waverisk.records.text.cell_patterns import CELL_BYTES, GLUE, Cells, Characters
from waverisk.records.text.fixed_width import Ruler

SPACES = " "
COMMENT_MARKS = "#%!`"
LABEL_BYTES = 256
# Cells for each byte of text. It bounds the memory that a wide header over short rows can claim.
MAX_BLANKS = 4

_LINE_FEED, _QUOTE, _SPACE = b'\n" '
_BREAK_IN_CELL = b"\v"
_ALL = slice(None)
_MASKS = np.tril(np.full((LABEL_BYTES + 1, LABEL_BYTES), 255, np.uint8), -1)
_SPACED_STAMP = re.compile(
    rb'"[^"\n]{0,200}"|(?<![^\s])(?:\d{1,5}[-/.]\w{1,9}[-/.]\d{1,4}|\d{8}'
    rb"|\d\d? [A-Za-z]{3,9} \d{4}|[A-Za-z]{3,9} \d\d?, \d{4})"
    rb"(?: {1,2}\d\d?:\d\d[-+:.\dZ]{0,20}(?: [AaPp][Mm]\b)?"
    rb"(?: (?:UTC|GMT|Z|[-+]\d\d:\d\d|[-+][01]\d[03]0)\b)?)?"
)
_SPACED_CLOCK = re.compile(rb'"[^"\n]{0,200}"|(?<=:\d\d) [AaPp][Mm]\b')


def glue(text: bytes, *, stamps: bool) -> bytes:
    """Keep quoted text and `1:00 PM` in one space-separated cell; with `stamps`, date and time too."""
    spaced = _SPACED_STAMP if stamps else _SPACED_CLOCK
    return spaced.sub(lambda match: match[0].replace(b" ", GLUE), text)


def join_quoted_lines(text: bytes, separator: str) -> bytes:
    """Hide the line ends inside quoted cells. A stray quote, as in 5", stays an ordinary character."""
    edge = re.escape(separator.encode()) + rb"\n"
    quoted = rb'(?<![^%b])"(?>(?:[^"]|""){0,2000})"(?![^%b])' % (edge, edge)

    def hide(match: re.Match[bytes]) -> bytes:
        # Two stray quotes would swallow the rows between them.
        holds_rows = re.search(rb"\n\d[^\n]*" + re.escape(separator.encode()) + rb" ?\d", match[0])
        return match[0] if holds_rows else match[0].replace(b"\n", _BREAK_IN_CELL)

    return re.sub(quoted, hide, text)


class Block:
    """The lines of a text that ends in LF. Blank lines are left out."""

    def __init__(self, text: bytes, separator: str) -> None:
        if b'"' in text and separator != SPACES and _has_open_quotes(text):
            text = join_quoted_lines(text, separator)
        self._text = text
        self._characters = np.frombuffer(text + bytes(LABEL_BYTES), np.uint8)
        characters = self._characters[: len(text)]
        feeds = characters == _LINE_FEED
        if separator == SPACES:
            line_ends = np.flatnonzero(feeds)
            ink = characters > _SPACE
            if GLUE in text:
                ink |= characters == ord(GLUE)
            edges = np.flatnonzero(np.diff(ink, prepend=False))
            self._starts, self._ends = edges[::2], edges[1::2]
            after = np.searchsorted(self._ends, line_ends, side="right")
        else:
            cuts = characters == ord(separator)
            if b'"' in text:
                cuts &= ~_inside_quotes(characters, np.flatnonzero(feeds))
            self._ends = np.flatnonzero(cuts | feeds)
            self._starts = np.r_[0, self._ends[:-1] + 1]
            after = np.flatnonzero(feeds[self._ends]) + 1
            line_ends = self._ends[after - 1]
        counts = np.diff(after, prepend=0)
        line_starts = np.r_[0, line_ends[:-1] + 1]
        filled = np.flatnonzero((counts > 0) & (line_ends - line_starts >= np.maximum(counts, 1)))
        self.line_count = line_ends.size
        self.lines: Integers = filled
        """From 0, counting every line of the text."""
        if _BREAK_IN_CELL in text:
            hidden = np.flatnonzero(characters == ord(_BREAK_IN_CELL))
            self.lines = filled + np.searchsorted(hidden, line_starts[filled])
            self.line_count += hidden.size
        kept = _ALL if filled.size == counts.size else filled
        self.counts: Integers = counts[kept]
        self._first = (after - counts)[kept]
        self._spans = line_starts[kept], line_ends[kept]

    def align(self, ruler: Ruler) -> None:
        """Give the short rows of fixed-width text their blank cells, if they stand under the header."""
        width = len(ruler.names)
        short = np.flatnonzero(self.counts < width)
        if not short.size:
            return
        counts, line_starts = self.counts[short], self._spans[0][short]
        row, firsts = np.repeat(np.arange(short.size), counts), np.cumsum(counts) - counts
        cells = np.arange(row.size) + (self._first[short] - firsts)[row]
        starts, ends = self._starts[cells], self._ends[cells]
        places = ruler.places(starts - line_starts[row], ends - line_starts[row])
        wrong = np.diff(places, prepend=-1) <= 0
        wrong[firsts] = places[firsts] < 0
        fits = ~np.logical_or.reduceat(wrong, firsts)
        fits &= ruler.has_blanks | (places[firsts + counts - 1] >= counts)
        if int(fits.sum()) * width > MAX_BLANKS * len(self._text):
            return
        own, number = fits[row], np.cumsum(fits) - 1
        spread = np.repeat([line_starts[fits]] * 2, width, axis=1)
        spread[:, number[row[own]] * width + places[own]] = starts[own], ends[own]
        self._first[short[fits]] = self._starts.size + width * number[fits]
        self.counts[short[fits]] = width
        self._starts, self._ends = np.r_[self._starts, spread[0]], np.r_[self._ends, spread[1]]

    def line(self, row: int) -> bytes:
        return self._text[self._spans[0][row] : self._spans[1][row]]

    def comments(self) -> Flags:
        starts = self._starts[self._first]
        first, second = self._characters[starts], self._characters[starts + 1]
        marked: Flags = (first == ord("/")) & (second == ord("/"))
        for mark in COMMENT_MARKS:
            marked |= first == ord(mark)
        return marked

    def filled_beyond(self, count: int) -> Flags:
        """Which lines hold anything after their first `count` cells."""
        longer = np.flatnonzero(self.counts > count)
        beyond = np.zeros(self.counts.size, bool)
        if longer.size:
            start = self._starts[self._first[longer] + count]
            ink = np.r_[
                0, np.cumsum((self._characters > _SPACE) & (self._characters != _QUOTE), dtype=np.int32)
            ]
            separators = self.counts[longer] - count - 1
            is_tab = self._characters[start - 1] <= _SPACE
            beyond[longer] = ink[self._spans[1][longer]] - ink[start] > np.where(is_tab, 0, separators)
            beyond[longer] &= self._characters[start] != ord("#")
        return beyond

    def cells(self, column: int, rows: Integers | slice = _ALL, limit: int = CELL_BYTES) -> Cells:
        """A column's cells; empty where a line is too short to have one, and ?! if over `limit` bytes."""
        present = self.counts[rows] > column
        index = self._first[rows] + column * present
        starts = self._starts[index]
        lengths = (self._ends[index] - starts) * present
        overlong = np.flatnonzero(lengths > limit)
        width = min(-(-int(lengths.max(initial=1)) // 8) * 8, limit)
        windows = np.ndarray(len(self._text), f"S{width}", self._characters, strides=1)
        cells: Cells = windows[starts]
        masks = np.ascontiguousarray(_MASKS[: width + 1, :width]).view(np.uint64)
        cells.view(np.uint64)[:] &= masks.take(lengths, axis=0, mode="clip").ravel()
        for row in overlong:
            cell = self._text[starts[row] : starts[row] + lengths[row]].strip()
            cells[row] = cell if len(cell) <= limit else b"?!"
        return cells


def _inside_quotes(characters: Characters, line_ends: Integers) -> Flags:
    """Quotes pair up within a line; a line with an odd number of them has no quoted cells."""
    quotes = characters == _QUOTE
    inside: Flags = np.logical_xor.accumulate(quotes)
    open_at_end = inside[line_ends]
    if open_at_end.any():
        odd = np.diff(open_at_end, prepend=False)
        inside = np.logical_xor.accumulate(quotes & ~np.repeat(odd, np.diff(line_ends, prepend=-1)))
    return inside


def _has_open_quotes(text: bytes) -> bool:
    characters = np.frombuffer(text, np.uint8)
    return bool(np.logical_xor.accumulate(characters == _QUOTE)[characters == _LINE_FEED].any())
