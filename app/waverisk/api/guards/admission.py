"""Read a calculation's body, wait for a slot, and only then let it be parsed and run.

In this order a slow client holds no slot, and no more bodies are parsed at once than there are slots.
"""

import asyncio
from collections.abc import Awaitable, Callable, Container
from dataclasses import dataclass
from functools import partial
from typing import IO

from starlette.datastructures import Headers
from starlette.requests import ClientDisconnect
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from waverisk.api.guards.bodies import replay, spooled_body
from waverisk.api.guards.gate import Gate, Ticket, overloaded
from waverisk.api.guards.keys import CALLER
from waverisk.api.guards.paths import is_calculation, route_path

QUICK_BYTES = 2**14

Relay = Callable[[Scope, IO[bytes], Receive, Send], Awaitable[None]]


@dataclass(frozen=True)
class Admission:
    app: ASGIApp
    gate: Gate
    quick_gate: Gate  # a lane for small requests to `quick_paths`, which run in this process
    quick_paths: Container[str]
    relay: Relay | None  # runs all the others elsewhere
    body_timeout_seconds: float

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if not is_calculation(scope):
            await self.app(scope, receive, send)
            return
        quick = route_path(scope) in self.quick_paths and _is_small(Headers(scope=scope))
        gate = self.quick_gate if quick else self.gate
        with gate.enter(scope[CALLER]) as ticket:

            async def free_slot_and_send(message: Message) -> None:
                gate.step_aside(ticket)  # the work is done, however slowly the client reads
                await send(message)

            reserve = partial(gate.reserve, ticket)
            async with spooled_body(scope, receive, reserve, self.body_timeout_seconds) as body:
                await _await_turn(gate, ticket, receive)
                if self.relay and not quick:
                    await self.relay(scope, body, receive, free_slot_and_send)
                else:
                    await self.app(scope, replay(body, receive), free_slot_and_send)


def _is_small(headers: Headers) -> bool:
    return "transfer-encoding" not in headers and int(headers.get("content-length", 0)) <= QUICK_BYTES


async def _await_turn(gate: Gate, ticket: Ticket, receive: Receive) -> None:
    gate.line_up(ticket)
    if not ticket.turn.done():
        # With the body read, the only message left is that the client has gone.
        gone = asyncio.ensure_future(receive())
        try:
            events: list[asyncio.Future[bool] | asyncio.Future[Message]] = [ticket.turn, gone]
            await asyncio.wait(events, timeout=gate.patience_seconds, return_when="FIRST_COMPLETED")
            if gone.done():
                raise ClientDisconnect
        finally:
            gone.cancel()
    if not ticket.turn.done():
        raise overloaded(f"No calculation slot came free in {gate.patience_seconds:g} s.")
    if not ticket.turn.result():
        raise overloaded("The service is stopping.")
