"""Uvicorn, set up to run the service."""

import asyncio
import ipaddress
import signal
import socket
from collections.abc import Sequence
from typing import Any

import uvicorn
from fastapi import FastAPI
from uvicorn.protocols.http.h11_impl import H11Protocol

from waverisk.api.guards import release_clients
from waverisk.api.settings import Settings
from waverisk.engine.errors import InputError

# Longer than the minute after which proxies drop an idle connection, so that they close it first.
IDLE_SECONDS = 75
# Shorter than the ten seconds that Docker waits before it kills.
GRACE_SECONDS = 8
CALCULATION_GRACE_SECONDS = 5  # then they are ended, in time to tell their clients


def listen(settings: Settings) -> socket.socket:
    """Take the port before anything else starts, so that a mistake is told at once."""
    host, port = settings.host.strip("[]"), settings.port
    try:
        choices = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
    except (socket.gaierror, UnicodeError) as error:
        raise InputError(f"--host {host!r} is neither an IP address nor a known name.") from error
    family, *_, address = min(choices, key=lambda choice: choice[0] != socket.AF_INET)
    if not (ipaddress.ip_address(address[0]).is_loopback or settings.api_keys or settings.allow_anonymous):
        raise InputError(
            f"Listening on {host} opens the service to the network. Set WAVERISK_API_KEYS, "
            "or pass --allow-anonymous to let anyone who reaches the port use it."
        )
    try:
        listener = socket.create_server(address, family=family)
    except OSError as error:
        cause = (error.strerror or "").partition(" (")[0]  # os.strerror does not know Winsock's codes
        raise InputError(
            f"Cannot listen on {host}:{port}: {cause}. Choose another --port or --host."
        ) from error
    # Connections inherit it. Without it, each response waits 40 ms for the acknowledgement of its headers.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def url_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


class Connection(H11Protocol):
    """Closes when no request is under way for too long. Uvicorn would wait for ever for unfinished headers.

    It builds on h11, as httptools sets no limit on headers and loses the body of a request that
    offers an upgrade to HTTP/2, which Java's client does by default.
    """

    deadline_timer: asyncio.TimerHandle | None = None

    def connection_made(self, transport: Any) -> None:
        super().connection_made(transport)
        self._expect_request()

    def on_response_complete(self) -> None:
        super().on_response_complete()
        self._expect_request()

    def connection_lost(self, exc: Exception | None) -> None:
        super().connection_lost(exc)
        self._cancel_deadline()

    def _expect_request(self) -> None:
        self._cancel_deadline()
        self.deadline_timer = self.loop.call_later(self.timeout_keep_alive, self._drop_if_idle)

    def _cancel_deadline(self) -> None:
        if self.deadline_timer:
            self.deadline_timer.cancel()

    def _drop_if_idle(self) -> None:
        if self.cycle is None or self.cycle.response_complete:
            self.transport.abort()


class Server(uvicorn.Server):
    def __init__(self, app: FastAPI, idle_seconds: int = IDLE_SECONDS, proxies: Sequence[str] = ()) -> None:
        super().__init__(
            uvicorn.Config(
                app,
                http=Connection,
                ws="none",
                loop="asyncio",
                lifespan="on",
                log_config=None,
                access_log=False,
                server_header=False,
                proxy_headers=bool(proxies),
                forwarded_allow_ips=list(proxies),
                timeout_keep_alive=idle_seconds,
                timeout_graceful_shutdown=GRACE_SECONDS,
            )
        )
        self.app = app

    def run_until_signal(self, listener: socket.socket) -> None:
        # Uvicorn raises the signal again once it has stopped. Handled, it ends the process with status 0.
        signal.signal(signal.SIGTERM, lambda *_: setattr(self, "should_exit", True))
        self.run([listener])

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        release_clients(self.app)
        if relay := getattr(self.app.state, "relay", None):
            asyncio.get_running_loop().call_later(CALCULATION_GRACE_SECONDS, relay.pool.close)
        await super().shutdown(sockets)
