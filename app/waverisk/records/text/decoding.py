"""Bytes to lines. Numbers are ASCII in every code page, so only names need decoding."""

import codecs
import re
from collections.abc import Iterator
from typing import IO

import numpy as np

from waverisk.records.formats.uploads import BLOCK_BYTES, refusal
from waverisk.records.glossary import EAST_ASIAN
from waverisk.records.limits import MAX_LINE_BYTES

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_FULL_WIDTH = re.compile(rb"\xef\xbc[\x8d-\x9a]")  # digits and - . / : from East Asian keyboards
_EAST_ASIAN_DATE = re.compile(
    r"(\d{4})(?:年|년) ?(\d\d?)(?:月|월) ?(\d\d?)(?:日|일)".encode()
    + r"(?: ?(\d\d?)(?:時|时|시)(?: ?(\d\d?)(?:分|분))?)?".encode()
)
_EAST_ASIAN_ENCODINGS = ("cp949", "cp932", "euc_jp", "gb18030", "cp950")
_KNOWN_WORDS = re.compile("|".join([*EAST_ASIAN.values(), r"\d[年년]|[年년]\W+[月월]"]))
_CONTROLS = bytes([*range(9), *range(14, 26), *range(28, 32)])


def decode(text: bytes) -> str:
    try:
        return text.decode()
    except UnicodeDecodeError:
        return text.decode("cp1252", errors="replace")


def blocks(stream: IO[bytes]) -> Iterator[bytes]:
    """Whole lines that end in LF, in an encoding that extends ASCII. Only the file's last may lack its LF."""
    rest = b""
    for chunk in _chunks(stream):
        text = rest + chunk
        # A CR at the very end may be half of a line end.
        held = 2 if text.endswith(b"\r\r") else text.endswith(b"\r")
        text, tail = text[: len(text) - held], text[len(text) - held :]
        text = _line_feeds(text)
        if b"\xef" in text:
            text = _FULL_WIDTH.sub(lambda match: bytes([match[0][2] - 0x60]), text)
        end = _last_row_end(text)
        rest = text[end:] + tail
        if len(rest) > MAX_LINE_BYTES:
            raise refusal(
                f"A line is longer than {MAX_LINE_BYTES:,} bytes. A record has one row for each time.",
                "unknown_format",
            )
        if end:
            yield _plain_dates(text[:end])
    if rest := _line_feeds(rest).rstrip(b"\x1a\0"):
        yield _plain_dates(rest)


def _plain_dates(text: bytes) -> bytes:
    """2019年1月13日 6時 becomes 2019-1-13 6:00."""
    if text.isascii():
        return text

    def plain(match: re.Match[bytes]) -> bytes:
        clock = b" %b:%b" % (match[4], (match[5] or b"").zfill(2)) if match[4] else b""
        return b"-".join(match.group(1, 2, 3)) + clock

    return _EAST_ASIAN_DATE.sub(plain, text) if "年".encode() in text or "년".encode() in text else text


def _line_feeds(text: bytes) -> bytes:
    if b"\r" not in text:
        return text
    characters = np.frombuffer(text, np.uint8)
    if text[-1:] != b"\r" and not ((characters[:-1] == ord("\r")) & (characters[1:] != ord("\n"))).any():
        return text.replace(b"\r", b"")  # several times quicker than a search for two bytes
    return text.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _last_row_end(text: bytes) -> int:
    """After the last LF, or one shortly before it if that is inside quotes."""
    end = text.rfind(b"\n") + 1
    if b'"' in text and text.count(b'"', 0, end) % 2:
        opened = text.rfind(b"\n", 0, text.rfind(b'"', 0, end)) + 1
        if opened and end - opened < 4096:
            return opened
    return end


def _chunks(stream: IO[bytes]) -> Iterator[bytes]:
    chunk = stream.read(BLOCK_BYTES)
    encoding = _wide_encoding(chunk[:4096]) or _east_asian_encoding(chunk[:MAX_LINE_BYTES])
    decoder = codecs.getincrementaldecoder(encoding)(errors="replace") if encoding else None
    first = True
    while chunk:
        if decoder:
            chunk = decoder.decode(chunk).encode()
        if first:
            chunk, first = chunk.removeprefix(codecs.BOM_UTF8).removeprefix(codecs.BOM_UTF8), False
            chunk = chunk.removeprefix(b"<pre>")  # CDIP's tables, saved from a browser
            head = chunk[:4096].rstrip(b"\0") or chunk[:4096]
            if len(head) - len(head.translate(None, _CONTROLS)) > 0.02 * len(head):
                raise refusal(
                    "This is a binary file of an unknown kind. Upload delimited text, a workbook, NetCDF "
                    "or JSON.",
                    "unknown_format",
                )
        yield chunk
        chunk = stream.read(BLOCK_BYTES)


def _east_asian_encoding(head: bytes) -> str | None:
    """The same bytes are valid in several of these, so the one that gives known words is taken."""
    if head.isascii() or _decoded(head, "utf-8"):
        return None
    known = {name: len(_KNOWN_WORDS.findall(_decoded(head, name))) for name in _EAST_ASIAN_ENCODINGS}
    return max(known, key=known.__getitem__) if any(known.values()) else None


def _decoded(head: bytes, encoding: str) -> str:
    """Empty if the bytes are not of this encoding. They may end in the middle of a character."""
    try:
        return codecs.getincrementaldecoder(encoding)().decode(head)
    except UnicodeDecodeError:
        return ""


def _wide_encoding(head: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 3 and min(even, odd) < len(head) / 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None
