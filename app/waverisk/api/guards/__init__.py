"""What stands between the network and a route: one ASGI middleware a job."""

import inspect
from collections.abc import Container
from typing import Any

from fastapi import FastAPI
from prometheus_client import CollectorRegistry, ProcessCollector
from starlette.middleware import Middleware
from starlette.middleware.cors import CORSMiddleware

from waverisk.api.guards.admission import Admission, Relay
from waverisk.api.guards.browsers import BrowserGuard
from waverisk.api.guards.faults import Faults
from waverisk.api.guards.gate import Gate
from waverisk.api.guards.headers import SecurityHeaders
from waverisk.api.guards.keys import Caller, KeyCheck, identify_caller
from waverisk.api.guards.mounting import HeadAsGet, RootPath
from waverisk.api.guards.observer import Observer
from waverisk.api.guards.settings import GuardSettings
from waverisk.api.guards.streams import EventStreams, OpenStreams

__all__ = ["Caller", "GuardSettings", "identify_caller", "install_guards", "release_clients"]


def install_guards(
    app: FastAPI, settings: GuardSettings, quick_paths: Container[str] = (), relay: Relay | None = None
) -> None:
    app.state.metrics = metrics = CollectorRegistry()
    ProcessCollector(registry=metrics)
    app.state.gate = Gate(settings)
    app.state.gate.measure(metrics)
    app.state.quick_gate = Gate(settings)
    app.state.open_streams = OpenStreams()
    # Outermost first: a refusal from any guard below Faults is logged, and a portal's page can read it.
    app.user_middleware += [
        *([Middleware(RootPath, settings.root_path)] if settings.root_path else []),
        Middleware(Observer, metrics),
        Middleware(HeadAsGet),
        Middleware(SecurityHeaders, settings.cors_origins),
        *_cors(settings.cors_origins),
        Middleware(Faults),
        *([] if settings.api_keys else [Middleware(BrowserGuard, settings)]),
        Middleware(KeyCheck, settings.api_keys),
        Middleware(EventStreams, app.state.open_streams),
        Middleware(
            Admission, app.state.gate, app.state.quick_gate, quick_paths, relay, settings.body_timeout_seconds
        ),
    ]


def release_clients(app: FastAPI) -> None:
    """End event streams and turn away waiting requests, so that the server can stop."""
    app.state.gate.close()
    app.state.quick_gate.close()
    app.state.open_streams.close()


def _cors(origins: list[str]) -> list[Middleware]:
    if not origins:
        return []
    # Starlette knows this option from 0.51.
    known = inspect.signature(CORSMiddleware).parameters
    private: dict[str, Any] = {"allow_private_network": True} if "allow_private_network" in known else {}
    return [
        Middleware(
            CORSMiddleware,
            allow_origins=origins,
            allow_methods=["GET", "HEAD", "POST", "DELETE"],
            allow_headers=["Authorization", "Idempotency-Key", "Last-Event-ID", "X-Request-ID"],
            expose_headers=["Content-Disposition", "Location", "Retry-After", "X-Request-ID"],
            **private,
        )
    ]
