"""Give each request an id, a line in the log and a place in the metrics."""

import logging
import re
import secrets
import time

from prometheus_client import CollectorRegistry, Counter, Histogram
from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from waverisk.api.guards.keys import CALLER
from waverisk.api.guards.logs import request_id
from waverisk.api.guards.paths import API_PREFIX, HEALTH_PATHS, is_api

HARMLESS_ID = re.compile(r"[A-Za-z0-9][A-Za-z0-9._-]{0,63}")
METHODS = ("GET", "HEAD", "POST", "DELETE", "OPTIONS")
SECONDS = (0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60)
CLIENT_LEFT = 499  # as nginx counts it
MAX_LOGGED_PATH = 200

log = logging.getLogger("waverisk.requests")


class Observer:
    def __init__(self, app: ASGIApp, metrics: CollectorRegistry) -> None:
        self.app = app
        self.requests = Counter(
            "waverisk_http_requests", "Requests answered.", ["method", "route", "status"], registry=metrics
        )
        self.durations = Histogram(
            "waverisk_http_request_duration_seconds",
            "Time from a request's headers to the end of its response.",
            ["route"],
            buckets=SECONDS,
            registry=metrics,
        )

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        offered = Headers(scope=scope).get("x-request-id", "")
        name = offered if HARMLESS_ID.fullmatch(offered) else secrets.token_hex(12)
        status = CLIENT_LEFT

        async def send_with_id(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                message["headers"] = [*message.get("headers", ()), (b"x-request-id", name.encode())]
            await send(message)

        start, token = time.perf_counter(), request_id.set(name)
        try:
            return await self.app(scope, receive, send_with_id)
        finally:
            self._record(scope, status, time.perf_counter() - start)
            request_id.reset(token)

    def _record(self, scope: Scope, status: int, seconds: float) -> None:
        # Labels come from our own tables, never from the request, so their number is bounded.
        method = scope["method"] if scope["method"] in METHODS else "other"
        route = "unrouted"
        if template := getattr(scope.get("route"), "path", None):
            # Whether the template has the prefix depends on the version of FastAPI.
            route = API_PREFIX + template.removeprefix(API_PREFIX) if is_api(scope) else template
        self.requests.labels(method, route, status).inc()
        self.durations.labels(route).observe(seconds)
        fields = {
            "method": method,
            "path": scope["path"][:MAX_LOGGED_PATH],
            "status": status,
            "duration_ms": round(seconds * 1000, 1),
            "caller": scope.get(CALLER),
            "client": (scope.get("client") or [None])[0],
        }
        routine = status == 200 and route in (*HEALTH_PATHS, "/metrics")
        log.log(logging.DEBUG if routine else logging.INFO, "request", extra={"fields": fields})
