"""The capacity for direct calculations, and each caller's share of it. Used from the event loop only."""

import asyncio
from collections import Counter, deque
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from prometheus_client import CollectorRegistry, Gauge

from waverisk.api.guards.settings import GuardSettings
from waverisk.api.problems import ProblemError

RETRY_AFTER = {"Retry-After": "2"}


def overloaded(cause: str) -> ProblemError:
    return ProblemError(
        503, f"{cause} Retry after the time in Retry-After.", code="overloaded", headers=RETRY_AFTER
    )


class Allowance:
    """An amount that callers take from and give back.

    Where callers share it, none may hold more than it leaves free. One alone thus gets half,
    and there is room for a newcomer however many keys exist.
    """

    def __init__(self, total: int, what: str, *, shared: bool) -> None:
        self.total, self.what, self.shared = total, what, shared
        self.held: Counter[str] = Counter()
        self.used = 0

    def take(self, caller: str, amount: int) -> None:
        left = self.total - self.used - amount
        if self.shared and self.held[caller] and self.held[caller] + amount > left:
            detail = f"This key has used its share of the room for {self.what}. Send fewer requests at once."
            raise ProblemError(429, detail, code="share_exceeded", headers=RETRY_AFTER)
        if left < 0:
            raise overloaded(f"The service has no more room for {self.what}.")
        self.held[caller] += amount
        self.used += amount

    def give_back(self, caller: str, amount: int) -> None:
        self.held[caller] -= amount
        self.used -= amount


@dataclass(eq=False)
class Ticket:
    """What one request holds."""

    caller: str
    turn: asyncio.Future[bool]
    """True when it may run, false when the service stops first."""
    size: int = 0
    running: bool = False


class Gate:
    def __init__(self, settings: GuardSettings) -> None:
        shared = len(set(settings.api_keys)) > 1
        self.slots = settings.max_calculations
        self.patience_seconds = settings.max_waiting_seconds
        self.places = Allowance(self.slots + settings.max_waiting_requests, "requests", shared=shared)
        self.bytes = Allowance(settings.max_buffered_megabytes * 10**6, "request bodies", shared=shared)
        self.running: Counter[str] = Counter()
        self.queues: dict[str, deque[Ticket]] = {}
        self.closed = False

    def measure(self, metrics: CollectorRegistry) -> None:
        for name, meaning, read in (
            ("calculations_running", "Direct calculations that run.", lambda: self.busy),
            ("calculations_waiting", "Requests that upload or wait.", lambda: self.places.used - self.busy),
            ("calculation_slots", "Direct calculations that can run at once.", lambda: self.slots),
            ("buffered_bytes", "Request bodies held or expected.", lambda: self.bytes.used),
        ):
            Gauge(f"waverisk_{name}", meaning, registry=metrics).set_function(read)

    @property
    def busy(self) -> int:
        return self.running.total()

    @contextmanager
    def enter(self, caller: str) -> Iterator[Ticket]:
        self.places.take(caller, 1)
        ticket = Ticket(caller, asyncio.get_running_loop().create_future())
        try:
            yield ticket
        finally:
            self.step_aside(ticket)
            self.bytes.give_back(caller, ticket.size)
            self.places.give_back(caller, 1)

    def reserve(self, ticket: Ticket, size: int) -> None:
        """Make room for the ticket's body to grow to this size."""
        if size > ticket.size:
            self.bytes.take(ticket.caller, size - ticket.size)
            ticket.size = size

    def line_up(self, ticket: Ticket) -> None:
        self.queues.setdefault(ticket.caller, deque()).append(ticket)
        self._advance()

    def step_aside(self, ticket: Ticket) -> None:
        """Give up the slot or the place in line, whichever the ticket has."""
        if ticket.running:
            ticket.running = False
            self.running[ticket.caller] -= 1
            self._advance()
        elif ticket in (queue := self.queues.get(ticket.caller, deque())):
            queue.remove(ticket)
            if not queue:
                del self.queues[ticket.caller]

    def close(self) -> None:
        self.closed = True
        self._advance()

    def _advance(self) -> None:
        while self.queues and (self.closed or self.busy < self.slots):
            # The caller with the fewest running goes first. Equals take turns, as the served go to the back.
            caller = min(self.queues, key=self.running.__getitem__)
            queue = self.queues.pop(caller)
            ticket = queue.popleft()
            if queue:
                self.queues[caller] = queue
            ticket.running = not self.closed
            self.running[caller] += ticket.running
            ticket.turn.set_result(ticket.running)
