"""API keys, checked before any of the body is read."""

import hashlib
import hmac
from collections.abc import Sequence
from typing import Annotated

from fastapi import Depends, Request
from pydantic import SecretStr
from starlette.datastructures import Headers
from starlette.types import ASGIApp, Receive, Scope, Send

from waverisk.api.guards.paths import is_api
from waverisk.api.problems import ProblemError

ANONYMOUS = "anonymous"
CALLER = "waverisk.caller"


class KeyCheck:
    def __init__(self, app: ASGIApp, keys: Sequence[SecretStr]) -> None:
        self.app = app
        secrets = [key.get_secret_value() for key in keys]
        self.callers = [(_digest(key), caller_name(key)) for key in secrets]

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if is_api(scope):
            scope[CALLER] = self._caller(scope) if self.callers else ANONYMOUS
        await self.app(scope, receive, send)

    def _caller(self, scope: Scope) -> str:
        scheme, _, key = Headers(scope=scope).get("authorization", "").partition(" ")
        if scheme.lower() != "bearer":
            raise _unauthorized("This service needs an API key. Send it as `Authorization: Bearer KEY`.")
        # Digests have one length and all are compared, so the time tells nothing about any key.
        offered = _digest(key.strip())
        names = [name for digest, name in self.callers if hmac.compare_digest(digest, offered)]
        if not names:
            raise _unauthorized("The API key is not one of this service's. Ask its operator for one.")
        return names[0]


def caller_name(key: str) -> str:
    """Stored jobs belong to this name, so it must never change. The hash is slow because logs show it."""
    return "key-" + hashlib.pbkdf2_hmac("sha256", key.encode(), b"waverisk caller", 20_000, 8).hex()


async def identify_caller(request: Request) -> str:
    """A stable name for whoever calls, fit to store. Everyone is one caller when there are no keys."""
    return str(request.scope[CALLER])


Caller = Annotated[str, Depends(identify_caller)]


def _digest(key: str) -> bytes:
    return hashlib.sha256(key.encode()).digest()


def _unauthorized(detail: str) -> ProblemError:
    return ProblemError(401, detail, headers={"WWW-Authenticate": "Bearer"})
