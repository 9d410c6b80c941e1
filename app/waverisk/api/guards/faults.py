"""Turn the guards' refusals, and our own faults, into problem documents."""

import logging

from starlette.requests import ClientDisconnect
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from waverisk.api.guards.logs import request_id
from waverisk.api.problems import ProblemError, problem_response
from waverisk.calculations.framework.problems import problem

log = logging.getLogger(__name__)


class Faults:
    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        started = False

        async def send_and_note(message: Message) -> None:
            nonlocal started
            started = True
            await send(message)

        try:
            return await self.app(scope, receive, send_and_note)
        except ClientDisconnect:
            return None
        except ProblemError as refusal:
            response = problem_response(refusal.problem, refusal.headers)
        except Exception:
            log.exception("unexpected error")
            detail = f"This is a fault in waverisk. Its log has the details under request {request_id.get()}."
            response = problem_response(problem(500, detail))
        # The server drops the connection of an unfinished response, so the client sees that it is cut short.
        if not started:
            await response(scope, receive, send)
        return None
