"""The program of a direct worker: the service's own routes without its guards, one request at a time.

It gets the settings, and answers when it is ready. A request is its ASGI scope, the pieces of its body and
an empty message. The reply is the status, headers and route template, then the body.
"""

import asyncio
import gc
import pickle
from collections.abc import Callable
from contextlib import closing
from typing import Any

from fastapi import FastAPI
from starlette.types import Message

from waverisk.api.guards.faults import Faults
from waverisk.api.guards.logs import configure_logs, request_id
from waverisk.api.routing import add_api_routes
from waverisk.api.uploads import keep_uploads_on_disk
from waverisk.jobs.database import Database
from waverisk.jobs.pipes import Parent, serve_parent
from waverisk.jobs.service import JobService
from waverisk.jobs.store import JobStore

# FastAPI prepares its routes when a request first passes them, so one for no route warms them all.
WARM_UP = {"type": "http", "method": "GET", "path": "/", "headers": [], "query_string": b""}


def main(parent: Parent) -> None:
    settings = pickle.loads(parent.receive())
    configure_logs(settings.log_level)
    keep_uploads_on_disk()
    app = FastAPI(openapi_url=None)
    app.add_middleware(Faults)
    add_api_routes(app)
    with closing(Database(settings)) as database, asyncio.Runner() as loop:
        app.state.jobs = JobService(database, JobStore(database, settings), runner=None)
        loop.run(_answer(app, dict(WARM_UP), bytes))
        gc.freeze()
        parent.send(b"")
        while True:
            scope, name = pickle.loads(parent.receive())
            head, body = loop.run(_answer(app, scope, parent.receive, name))
            parent.send(pickle.dumps(head))
            parent.send(body)
            del body


async def _answer(
    app: FastAPI, scope: dict[str, Any], next_piece: Callable[[], bytes], name: str | None = None
) -> tuple[object, bytes]:
    request_id.set(name)
    sent: list[Message] = []
    more = True

    async def receive() -> Message:
        nonlocal more
        if not more:
            await asyncio.Event().wait()  # the service sees the client leave, and then ends this process
        piece = next_piece()
        more = bool(piece)
        return {"type": "http.request", "body": piece, "more_body": more}

    async def send(message: Message) -> None:
        sent.append(message)

    await app(scope, receive, send)
    while more:
        await receive()
    head = (sent[0]["status"], list(sent[0]["headers"]), getattr(scope.get("route"), "path", None))
    return head, b"".join(message.get("body", b"") for message in sent[1:])


if __name__ == "__main__":
    serve_parent(main)
