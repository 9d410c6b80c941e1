"""Hand an admitted request to a worker as bytes, and end the worker if the client leaves."""

import asyncio
import pickle
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from types import SimpleNamespace
from typing import IO, Any

from starlette.requests import ClientDisconnect
from starlette.types import Receive, Scope, Send

from waverisk.api.direct.pool import WorkerPool
from waverisk.api.guards.bodies import PIECE_BYTES
from waverisk.api.guards.gate import overloaded
from waverisk.api.guards.keys import CALLER
from waverisk.api.guards.logs import request_id
from waverisk.jobs.pipes import Child

FORWARDED = ("type", "method", "scheme", "server", "root_path", "path", "query_string", "headers", CALLER)
# Most work ends sooner than a new process could start. Meanwhile the slot stays taken, so that clients who
# leave together do not each cost a worker.
GRACE_SECONDS = 0.25


class Exchange:
    """One request at a worker. `run` blocks, and `abandon` ends it from another thread."""

    def __init__(self, pool: WorkerPool, scope: Scope, body: IO[bytes]) -> None:
        self._pool, self._body = pool, body
        self._head = pickle.dumps(({key: scope[key] for key in FORWARDED if key in scope}, request_id.get()))
        self._running: list[Child] = []  # whoever takes the worker from here decides its fate
        self._abandoned = False

    def run(self) -> tuple[Any, bytes] | None:
        if (worker := self._pool.take()) is None:
            return None
        self._running.append(worker)
        reply, sound = None, False
        with suppress(OSError, EOFError, ValueError, IndexError):  # the last two after `abandon`
            if not self._abandoned:
                worker.send(self._head)
                while piece := self._body.read(PIECE_BYTES):
                    worker.send(piece)
                worker.send(b"")
                reply = pickle.loads(worker.receive()), worker.receive()
            sound = bool(self._running.pop())
        (self._pool.give_back if sound else self._pool.discard)(worker)
        return reply

    def abandon(self) -> None:
        self._abandoned = True
        with suppress(IndexError):
            self._running.pop().kill()


class Relay:
    def __init__(self, slots: int, settings: Any) -> None:
        self.pool = WorkerPool(slots + 1, settings)
        self._threads = ThreadPoolExecutor(2 * slots, "waverisk-relay")

    async def __call__(self, scope: Scope, body: IO[bytes], receive: Receive, send: Send) -> None:
        exchange = Exchange(self.pool, scope, body)
        work = asyncio.wrap_future(self._threads.submit(exchange.run))
        gone = asyncio.ensure_future(receive())  # with the body read, nothing else can come
        try:
            events: list[asyncio.Future[Any]] = [work, gone]
            await asyncio.wait(events, return_when="FIRST_COMPLETED")
            if not work.done():
                await asyncio.wait([work], timeout=GRACE_SECONDS)
                raise ClientDisconnect
        finally:
            gone.cancel()
            if not work.done():
                exchange.abandon()
        if (reply := work.result()) is None:
            raise overloaded("The calculation's process ended: the service is stopping or short of memory.")
        (status, headers, route), content = reply
        scope["route"] = SimpleNamespace(path=route)
        if status == 202:
            scope["app"].state.jobs.wake()
        await send({"type": "http.response.start", "status": status, "headers": headers})
        await send({"type": "http.response.body", "body": content})
