"""Serve under a prefix that a proxy strips, and answer HEAD wherever GET is answered."""

from starlette.types import ASGIApp, Message, Receive, Scope, Send


class RootPath:
    """ASGI has the prefix in `path` as well. With it put back, routing and the guards strip the same."""

    def __init__(self, app: ASGIApp, prefix: str) -> None:
        self.app, self.prefix = app, prefix

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http" and not scope.get("root_path"):
            scope.update(root_path=self.prefix, path=self.prefix + scope["path"])
        await self.app(scope, receive, send)


class HeadAsGet:
    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope.get("method") != "HEAD":
            return await self.app(scope, receive, send)

        async def send_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                scope["method"] = "HEAD"  # the server and the log read it again
                await send(message)
                await send({"type": "http.response.body"})  # which also ends an event stream

        scope["method"] = "GET"
        return await self.app(scope, receive, send_headers)
