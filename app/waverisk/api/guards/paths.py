"""Which guards apply to a request. They run before routing, so they go by its path."""

import re

from starlette.types import Scope

API_PREFIX = "/v1"
HEALTH_PATHS = ("/healthz", "/readyz")
_JOB_READING = re.compile(rf"{API_PREFIX}/jobs(/[^/]+(/result|/record|/events)?)?")
_JOB_CANCELLING = re.compile(rf"{API_PREFIX}/jobs/[^/]+/cancel")


def route_path(scope: Scope) -> str:
    """As Starlette routes it: the prefix comes off only as whole segments."""
    path, prefix = str(scope.get("path", "")), scope.get("root_path", "")
    return path.removeprefix(prefix) if f"{path}/".startswith(f"{prefix}/") else path


def is_api(scope: Scope) -> bool:
    return scope["type"] == "http" and route_path(scope).startswith(f"{API_PREFIX}/")


def is_calculation(scope: Scope) -> bool:
    """Everything in the API but following, stopping and removing jobs, which must work under any load."""
    if not is_api(scope):
        return False
    light = _JOB_CANCELLING if scope["method"] == "POST" else _JOB_READING
    return not light.fullmatch(route_path(scope))
