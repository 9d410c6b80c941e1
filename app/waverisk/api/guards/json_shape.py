"""Refuse JSON that is cheap to send but dear to parse.

Parsing and validation hold the interpreter, so no thread would keep them from stalling other requests.
Their cost goes by the number of values and objects, which can be counted without parsing.
"""

from waverisk.api.problems import too_large

MAX_JSON_VALUES = 1_000_000
MAX_JSON_STRUCTURES = 100_000


class JsonShape:
    """Counts the punctuation outside strings as the pieces of a document arrive."""

    def __init__(self) -> None:
        self.commas = 0
        self.structures = 0  # objects, lists and named fields
        self._in_string = False
        self._open_escape = b""
        self._is_wide = False

    def check(self, piece: bytes) -> None:
        outside = self._outside_strings(piece)
        self.commas += outside.count(b",")
        self.structures += sum(outside.count(mark) for mark in b"{[:")
        if self.commas >= MAX_JSON_VALUES:
            raise too_large(f"The body holds more than {MAX_JSON_VALUES:,} values. Send shorter lists.")
        if self.structures > MAX_JSON_STRUCTURES:
            raise too_large(
                f"The body holds more than {MAX_JSON_STRUCTURES:,} objects, lists and fields. Send fewer."
            )

    def _outside_strings(self, piece: bytes) -> bytes:
        # The parser accepts UTF-16 too, where a quote's byte can be half of a letter. There, all counts.
        self._is_wide |= 0 in piece
        if self._is_wide:
            return piece
        text = (self._open_escape + piece).replace(b"\\\\", b"").replace(b'\\"', b"")
        self._open_escape = b"\\" if text.endswith(b"\\") else b""
        parts = text.split(b'"')
        outside = b"".join(parts[self._in_string :: 2])
        self._in_string ^= len(parts) % 2 == 0
        return outside
