"""Read a body within limits of size and time, whether its length is declared or it comes in chunks."""

import asyncio
import logging
import os
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from tempfile import SpooledTemporaryFile
from typing import IO

from starlette.datastructures import Headers
from starlette.requests import ClientDisconnect
from starlette.types import Message, Receive, Scope

from waverisk.api.guards.gate import overloaded
from waverisk.api.guards.json_shape import JsonShape
from waverisk.api.problems import ProblemError, too_large
from waverisk.records.limits import MAX_UPLOAD_BYTES

MAX_JSON_BYTES = 8 * 2**20
SLOWEST_BYTES_PER_SECOND = 50_000
PIECE_BYTES = 2**18

log = logging.getLogger(__name__)


@asynccontextmanager
async def spooled_body(
    scope: Scope, receive: Receive, reserve: Callable[[int], None], timeout_seconds: float
) -> AsyncIterator[IO[bytes]]:
    """Take in the whole body, on disk unless it is small.

    `reserve` is told each size that the body is about to reach, and may refuse it.
    """
    headers = Headers(scope=scope)
    is_upload = headers.get("content-type", "").lower().startswith("multipart/form-data")
    shape = JsonShape()

    def admit(size: int) -> None:
        _check_size(size, is_upload=is_upload)
        reserve(size)

    admit(int(headers.get("content-length", 0)))
    with SpooledTemporaryFile(PIECE_BYTES) as spool:

        def keep(piece: bytes) -> None:
            admit(spool.tell() + len(piece))
            if not is_upload:
                shape.check(piece)
            _write(spool, piece)

        await _collect(receive, keep, timeout_seconds)
        spool.seek(0)
        yield spool


def _check_size(size: int, *, is_upload: bool) -> None:
    if is_upload and size > MAX_UPLOAD_BYTES:
        raise too_large(f"The upload is larger than {MAX_UPLOAD_BYTES:,} bytes. Leave out unused columns.")
    if not is_upload and size > MAX_JSON_BYTES:
        raise too_large(f"The body is larger than {MAX_JSON_BYTES:,} bytes. Upload a long record as files.")


def _write(spool: IO[bytes], piece: bytes) -> None:
    try:
        spool.write(piece)
    except OSError as error:
        log.error("cannot write to the temporary folder: %s", error)
        raise overloaded("The service has no room on its disk for this body.") from error


async def _collect(receive: Receive, keep: Callable[[bytes], None], timeout_seconds: float) -> None:
    clock = asyncio.get_running_loop().time
    deadline = clock() + timeout_seconds
    try:
        async with asyncio.timeout_at(deadline) as timeout:
            while (message := await receive())["type"] == "http.request":
                keep(piece := message.get("body", b""))
                if not message.get("more_body"):
                    return
                # Data buys time, but a quick start does not pay for a long pause.
                deadline = min(deadline + len(piece) / SLOWEST_BYTES_PER_SECOND, clock() + timeout_seconds)
                timeout.reschedule(deadline)
    except TimeoutError:
        detail = "The body came too slowly. Send it again, without pauses."
        raise ProblemError(408, detail, headers={"Connection": "close"}) from None
    raise ClientDisconnect


def replay(spool: IO[bytes], receive: Receive) -> Receive:
    """Gives the body again, in pieces, so that the event loop serves others while an upload is parsed."""
    size = spool.seek(0, os.SEEK_END)
    spool.seek(0)

    async def next_piece() -> Message:
        if spool.closed:
            return await receive()
        piece = spool.read(PIECE_BYTES)
        if more := spool.tell() < size:
            await asyncio.sleep(0)
        else:
            spool.close()
        return {"type": "http.request", "body": piece, "more_body": more}

    return next_piece
