"""Without keys, keep foreign web pages from using the service through their visitor's browser.

CORS alone would not: it hides the answer, but a form or an upload is sent without a preflight.
"""

import ipaddress
import re

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Receive, Scope, Send

from waverisk.api.guards.paths import HEALTH_PATHS, is_api, route_path
from waverisk.api.guards.settings import GuardSettings
from waverisk.api.problems import ProblemError


class BrowserGuard:
    def __init__(self, app: ASGIApp, settings: GuardSettings) -> None:
        self.app = app
        self.names = {"localhost", settings.host.lower(), *settings.allowed_hosts}
        self.origins = settings.cors_origins

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http" and route_path(scope) not in HEALTH_PATHS:
            headers = Headers(scope=scope)
            host = headers.get("host", "localhost").lower()
            if not self._is_our_name(re.sub(r"\.?(:\d*)?$", "", host, count=1)):
                raise ProblemError(
                    403,
                    f"Without API keys this service does not answer to the name {host!r}. "
                    "Call it by IP address or as localhost, or add the name to --allowed-hosts.",
                    code="host_not_allowed",
                )
            if is_api(scope) and self._is_from_foreign_page(headers, host):
                raise ProblemError(
                    403,
                    "The request comes from another site's page. Add that site to --cors-origins.",
                    code="origin_not_allowed",
                )
        await self.app(scope, receive, send)

    def _is_our_name(self, name: str) -> bool:
        # A page can point its own name at this machine (DNS rebinding), but not one of these.
        if name in self.names or name.endswith(".localhost"):
            return True
        try:
            ipaddress.ip_address(name.strip("[]"))
        except ValueError:
            return False
        return True

    def _is_from_foreign_page(self, headers: Headers, host: str) -> bool:
        origin = headers.get("origin")
        if origin in self.origins:
            return False
        if site := headers.get("sec-fetch-site"):
            return site not in ("same-origin", "none")
        # Browsers leave that header out on plain HTTP beyond loopback. Other clients send neither.
        return origin is not None and origin.lower().partition("://")[2] != host
