"""Uploads as streams: archives unpacked, formats told by content, and the limits kept."""

import bz2
import gzip
import hashlib
import io
import lzma
import re
import tarfile
import time
import zipfile
import zlib
from collections.abc import Generator, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from tempfile import SpooledTemporaryFile
from typing import IO, Literal

from waverisk.engine.errors import InputError
from waverisk.records.limits import (
    MAX_FILES,
    MAX_READING_SECONDS,
    MAX_ROWS,
    MAX_UNPACKED_BYTES,
    MAX_UPLOAD_BYTES,
)

Format = Literal["text", "json", "workbook", "netcdf", "matlab", "parquet", "grib", "dfs"]

BLOCK_BYTES = 1 << 19
MAX_NESTING = 3
MAX_NAME_LENGTH = 200
MAX_ZIP_DIRECTORY_BYTES = 2_000_000
# How each binary format starts.
MARKS: dict[Format, bytes] = {
    "netcdf": rb"CDF[\x01\x02\x05]|\x89HDF",
    "workbook": rb"\xd0\xcf\x11\xe0",
    "parquet": rb"PAR1[\0-\x08\x15]",
    "dfs": rb"DHI_DFS_",
    # Version 4 has no mark, but starts with the type, size and name of a real matrix.
    "matlab": rb"MATLAB \d\.\d MAT-file|.{124}(\0[\1\2]IM|[\1\2]\0MI)"
    rb"|[\0\1\n\x14\x1e(23]\0{3}...\0...\0\0{4}[\2-@]\0{3}[A-Za-z]\w*\0",
    "grib": rb".{0,200}?GRIB...[\1\2]",  # after the heading of a bulletin
}
WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
OTHER_FORMATS = {
    b"%PDF": "a PDF document",
    b"7z\xbc\xaf": "a 7-Zip archive",
    b"Rar!": "a RAR archive",
    b"\xfd7zXZ": "an xz archive",
}
# Endings of the documents, pictures, maps and programs that come with a record in an archive.
NO_RECORDS = re.compile(
    r"pdf|md|html?|xml|xslt?|xsd|css|js|docx?|odt|rtf|pptx|png|jpe?g|gif|svg|tiff?|bmp|ico|km[lz]"
    r"|sh[px]|dbf|prj|cpg|sb[nx]|py|m|r|ipynb|url"
)
DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError)


@dataclass(frozen=True)
class UploadedFile:
    name: str
    content: bytes | IO[bytes] | Path
    """A stream or a path is read in blocks, so a large file never sits in memory."""

    def open(self) -> AbstractContextManager[IO[bytes]]:
        if isinstance(self.content, Path):
            if self.content.is_fifo():
                return io.BytesIO(self.content.read_bytes())
            return self.content.open("rb")
        if isinstance(self.content, bytes):
            return io.BytesIO(self.content)
        self.content.seek(0)
        return nullcontext(self.content)

    def read(self) -> bytes:
        with self.open() as stream:
            return stream.read()


@dataclass(frozen=True)
class RecordFile:
    """A file as it was uploaded."""

    name: str
    """As the caller gave it."""
    bytes: int
    """Its size."""
    sha256: str
    """The checksum of its content, in hexadecimal."""


@dataclass(frozen=True)
class Member:
    """A file that is no archive. Its stream is open until the next member is asked for."""

    name: str
    format: Format
    stream: IO[bytes]


def refusal(detail: str, code: str, option: str = "files") -> InputError:
    """The pointer names the option that settles the matter, if there is one."""
    return InputError(detail, code=code, pointer=f"/{option}")


def too_slow() -> InputError:
    return refusal(
        f"Reading takes more than the limit of {MAX_READING_SECONDS} s. Save the times and heights as plain "
        "CSV.",
        "record_too_large",
    )


def printable(text: str, limit: int = 60) -> str:
    """Users' text, fit for a message or a result."""
    start = text[:limit]
    shown = start if start.isprintable() else "".join(c if c.isprintable() else "?" for c in start)
    return shown + "…" * (len(text) > limit)


@contextmanager
def reading(name: str) -> Iterator[None]:
    """Say which file a refusal is about."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}", code=error.code, pointer=error.pointer) from None


class Allowance:
    """What is left of the limits, over all the files of a request."""

    def __init__(self) -> None:
        self._left = {
            "bytes": MAX_UPLOAD_BYTES,
            "unpacked bytes": MAX_UNPACKED_BYTES,
            "files": MAX_FILES,
            "rows": MAX_ROWS,
            "lines": 2 * MAX_ROWS,
        }
        self._limits = dict(self._left)
        self._deadline = time.thread_time() + MAX_READING_SECONDS

    def spend(self, amount: int, what: str) -> None:
        if time.thread_time() > self._deadline:
            raise too_slow()
        self._left[what] -= amount
        if self._left[what] < 0:
            raise refusal(
                f"The upload is over the limit of {self._limits[what]:,} {what}. "
                "Leave out columns or years, or thin the record to hourly values.",
                "record_too_large",
            )


def unpack(file: UploadedFile, allowance: Allowance, seen: list[RecordFile]) -> Generator[Member]:
    """The members of an upload. Its size and checksum are added to `seen`."""
    name = printable(file.name, MAX_NAME_LENGTH) or "file"
    with file.open() as stream:
        size = stream.seek(0, io.SEEK_END)
        allowance.spend(size, "bytes")
        stream.seek(0)
        digest = hashlib.sha256()
        while block := stream.read(BLOCK_BYTES):
            digest.update(block)
        seen.append(RecordFile(name, size, digest.hexdigest()))
        try:
            yield from _members(name, stream, allowance, 0)
        except InputError:
            raise
        except (*DAMAGE, RuntimeError, ValueError) as error:
            raise refusal(
                f"{name}: The archive is truncated, damaged or encrypted. Pack and upload it again.",
                "damaged_file",
            ) from error


def _members(name: str, stream: IO[bytes], allowance: Allowance, depth: int) -> Iterator[Member]:
    stream.seek(0)
    head = stream.read(512)
    stream.seek(0)
    with reading(name):
        kind = _format(head, stream, allowance)
        if kind in ("compressed", "zip", "tar") and depth == MAX_NESTING:
            raise refusal("Archives are nested too deeply. Unpack them first.", "record_too_large")
    stream.seek(0)
    if kind == "compressed" or kind == "zip" or kind == "tar":
        for inner, packed in _entries(name, kind, head, stream, allowance):
            with packed, SpooledTemporaryFile(8 * BLOCK_BYTES) as plain:
                while block := packed.read(BLOCK_BYTES):
                    allowance.spend(len(block), "unpacked bytes")
                    plain.write(block)
                yield from _members(inner, plain, allowance, depth + 1)
    else:
        allowance.spend(not depth, "files")
        yield Member(name, kind, stream)


def _format(
    head: bytes, stream: IO[bytes], allowance: Allowance
) -> Format | Literal["compressed", "zip", "tar"]:
    if head.startswith(b"\x1f\x8b") or (head.startswith(b"BZh") and head[4:10] == b"1AY&SY"):
        return "compressed"
    if head[257:262] == b"ustar":
        return "tar"
    if head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        _check_zip_directory(stream)
        with zipfile.ZipFile(stream) as archive:
            if WORKBOOK_PARTS.isdisjoint(archive.namelist()):
                return "zip"
            allowance.spend(sum(entry.file_size for entry in archive.infolist()), "unpacked bytes")
            return "workbook"
    for kind, start in MARKS.items():
        if re.match(start, head, re.DOTALL):
            return kind
    for mark, what in OTHER_FORMATS.items():
        if head.startswith(mark):
            raise refusal(f"This binary file is {what}. Save the record as CSV or NetCDF.", "unknown_format")
    start = re.sub(rb"(?m)^(//|```).*", b"", head).translate(None, b"\0\xef\xbb\xbf\xff\xfe \t\r\n")
    return (
        "json" if start[:1] == b"{" or (start[:1] == b"[" and start[1:2] in b'{["-0123456789]n') else "text"
    )


def _check_zip_directory(stream: IO[bytes]) -> None:
    # zipfile makes an object of every entry before anyone can count them.
    stream.seek(max(0, stream.seek(0, io.SEEK_END) - 70_000))
    tail = stream.read()
    ends = ((b"PK\x05\x06", 12, 4), (b"PK\x06\x06", 40, 8))
    sizes = [
        int.from_bytes(tail[at + skip : at + skip + width], "little")
        for mark, skip, width in ends
        if (at := tail.rfind(mark)) >= 0
    ]
    if any(MAX_ZIP_DIRECTORY_BYTES < size != 0xFFFFFFFF for size in sizes):
        raise refusal(f"The archive is over the limit of {MAX_FILES:,} files.", "record_too_large")


def _entries(
    name: str, kind: str, head: bytes, stream: IO[bytes], allowance: Allowance
) -> Iterator[tuple[str, IO[bytes] | io.BufferedIOBase]]:
    def wanted(path: str) -> bool:
        allowance.spend(1, "files")
        inner = PurePosixPath(path)
        return not (
            path.startswith("__MACOSX")
            or inner.name.lower().startswith((".", "readme", "licen", "thumbs.db", "desktop.ini"))
            or NO_RECORDS.fullmatch(inner.suffix.lower()[1:])
        )

    def called(path: str) -> str:
        return printable(f"{name}/{path}", 2 * MAX_NAME_LENGTH)

    if kind == "compressed":
        yield (
            name,
            bz2.BZ2File(stream) if head.startswith(b"BZh") else gzip.GzipFile(fileobj=stream, mode="rb"),
        )
    elif kind == "zip":
        with zipfile.ZipFile(stream) as archive:
            for entry in archive.infolist():
                if not entry.filename.endswith("/") and wanted(entry.filename):
                    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                        # zipfile puts no bound on what the other methods unpack in one step.
                        raise refusal(
                            f"{name}: Pack the zip with the usual deflate method.", "unknown_format"
                        )
                    yield called(entry.filename), archive.open(entry)
    else:
        with tarfile.open(fileobj=stream, mode="r:") as bundle:
            for item in bundle:
                if wanted(item.name) and item.isfile() and (content := bundle.extractfile(item)):
                    yield called(item.name), content
