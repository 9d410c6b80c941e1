"""A table of a web page as tab-separated text. The IOC's service sends one in place of a workbook."""

import html
import io
import re
from typing import IO

from waverisk.records.formats.uploads import refusal
from waverisk.records.text.decoding import decode

MAX_BYTES = 32_000_000
SNIFFED_BYTES = 4096


def web_table_as_text(stream: IO[bytes]) -> IO[bytes] | None:
    """None, with the stream back at its start, if the file is no such table."""
    start = stream.read(SNIFFED_BYTES)
    if not (start.lstrip().startswith(b"<") and re.search(rb"(?i)<table\b", start)):
        stream.seek(0)
        return None
    page = start + stream.read(MAX_BYTES)
    if stream.read(1):
        raise refusal(
            f"A web page is limited to {MAX_BYTES // 10**6} MB. Save it as CSV.", "record_too_large"
        )
    page = re.sub(rb"(?i)</?(?:tr|table)\b[^<>]*>", b"\n", b" ".join(page.split()))
    page = re.sub(rb"<[^<>]*>", b"", re.sub(rb"(?i)</t[dh]>", b"\t", page))
    return io.BytesIO(html.unescape(decode(re.sub(rb"\t ?\n", b"\n", page))).encode())
