"""Event streams last as long as their jobs, so they are ended when the service stops."""

import anyio
from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from waverisk.api.guards.paths import is_api


class OpenStreams:
    def __init__(self) -> None:
        self.streams: set[anyio.CancelScope] = set()
        self.closed = False

    def add(self, stream: anyio.CancelScope) -> None:
        self.streams.add(stream)
        if self.closed:
            stream.cancel()

    def close(self) -> None:
        self.closed = True
        for stream in self.streams:
            stream.cancel()


class EventStreams:
    def __init__(self, app: ASGIApp, open_streams: OpenStreams) -> None:
        self.app = app
        self.open = open_streams

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if not is_api(scope) or scope["method"] != "GET":
            await self.app(scope, receive, send)
            return
        stream = anyio.CancelScope()
        finished = False

        async def send_and_note(message: Message) -> None:
            nonlocal finished
            await send(message)
            if message["type"] != "http.response.start":
                finished = not message.get("more_body")
            elif Headers(raw=message["headers"]).get("content-type", "").startswith("text/event-stream"):
                self.open.add(stream)

        try:
            with stream:
                await self.app(scope, receive, send_and_note)
        finally:
            self.open.streams.discard(stream)
        if stream.cancel_called and not finished:
            await send({"type": "http.response.body"})
