"""Headers that tell a browser what a response may do."""

import base64
import hashlib
import re
from collections.abc import Sequence

from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from waverisk.api.guards.paths import is_api, route_path

# Reports and plots hold users' text, so they run no script and fetch nothing.
RESULT_POLICY = (
    "default-src 'none'; style-src 'unsafe-inline'; img-src data:; font-src data:; form-action 'none'"
)
PAGE_POLICY = (
    "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
    "frame-src 'self' blob:; object-src 'none'; form-action 'self'"
)


class SecurityHeaders:
    def __init__(self, app: ASGIApp, portals: Sequence[str]) -> None:
        self.app = app
        self.common_policy = " ".join(["base-uri 'none'; frame-ancestors 'self'", *portals])

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        start: Message = {}

        async def send_secured(message: Message) -> None:
            if message["type"] == "http.response.start":
                if route_path(scope) == "/docs":
                    return start.update(message)  # its policy depends on the body
                self._secure(message, scope)
            elif start:
                self._secure(start, scope, _allow_inline_scripts(message["body"]))
                await send(dict(start))
                start.clear()
            return await send(message)

        return await self.app(scope, receive, send_secured)

    def _secure(self, start: Message, scope: Scope, scripts: str = "") -> None:
        headers = MutableHeaders(scope=start)
        policy = RESULT_POLICY if is_api(scope) else PAGE_POLICY
        headers.setdefault("content-security-policy", f"{policy}; {self.common_policy}{scripts}")
        headers.append("x-content-type-options", "nosniff")
        headers.append("referrer-policy", "same-origin")
        headers.setdefault("cache-control", "no-store" if is_api(scope) else "no-cache")


def _allow_inline_scripts(page: bytes) -> str:
    """Swagger UI starts from an inline script. Its hash allows that one and no other."""
    scripts = re.findall(rb"<script>(.*?)</script>", page, re.DOTALL)
    hashes = (base64.b64encode(hashlib.sha256(script).digest()).decode() for script in scripts)
    return "; script-src 'self'" + "".join(f" 'sha256-{digest}'" for digest in hashes)
