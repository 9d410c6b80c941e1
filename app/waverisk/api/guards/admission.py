"""Read a calculation's body, wait for a slot, and only then let it be parsed and run.

In this order a slow client holds no slot, and no more bodies are parsed at once than there are slots.
"""

import asyncio
from functools import partial

from starlette.requests import ClientDisconnect
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from waverisk.api.guards.bodies import spooled_body
from waverisk.api.guards.gate import Gate, Ticket, overloaded
from waverisk.api.guards.keys import CALLER
from waverisk.api.guards.paths import is_calculation


class Admission:
    def __init__(self, app: ASGIApp, gate: Gate, body_timeout_seconds: float) -> None:
        self.app = app
        self.gate = gate
        self.body_timeout_seconds = body_timeout_seconds

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if not is_calculation(scope):
            await self.app(scope, receive, send)
            return
        with self.gate.enter(scope[CALLER]) as ticket:

            async def free_slot_and_send(message: Message) -> None:
                self.gate.step_aside(ticket)  # the work is done, however slowly the client reads
                await send(message)

            reserve = partial(self.gate.reserve, ticket)
            async with spooled_body(scope, receive, reserve, self.body_timeout_seconds) as replay:
                await self._await_turn(ticket, receive)
                await self.app(scope, replay, free_slot_and_send)

    async def _await_turn(self, ticket: Ticket, receive: Receive) -> None:
        self.gate.line_up(ticket)
        if not ticket.turn.done():
            # With the body read, the only message left is that the client has gone.
            gone = asyncio.ensure_future(receive())
            try:
                events: list[asyncio.Future[bool] | asyncio.Future[Message]] = [ticket.turn, gone]
                await asyncio.wait(events, timeout=self.gate.patience_seconds, return_when="FIRST_COMPLETED")
                if gone.done():
                    raise ClientDisconnect
            finally:
                gone.cancel()
        if not ticket.turn.done():
            raise overloaded(f"No calculation slot came free in {self.gate.patience_seconds:g} s.")
        if not ticket.turn.result():
            raise overloaded("The service is stopping.")
