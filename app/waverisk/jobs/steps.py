"""The unit of work that goes to a worker, and what comes back. Both are plain text."""

import json
from concurrent.futures import Future
from typing import Literal, NamedTuple, Protocol

import numpy as np
import scipy

from waverisk import __version__
from waverisk.calculations.framework.chunked import AnyCalculation


class Step(NamedTuple):
    calculation: str  # module:class
    versions: str
    action: Literal["plan", "chunk", "finish"]
    request: str
    plan: str
    tally: str
    position: int  # of the chunk in its round
    timeout_seconds: float


class Outcome(NamedTuple):
    """The text is a JSON document, or for the last two kinds a reason.

    A crash may be the step's fault. A step that is postponed never began, so it is not.
    """

    kind: Literal["plan", "tally", "result", "problem", "crash", "postponed"]
    text: str


class Workers(Protocol):
    """Local processes or a cluster. No method waits for a worker or the network."""

    count: int
    absence: str  # what to tell callers while the count is 0

    def submit(self, step: Step) -> Future[Outcome]: ...

    def abandon(self, future: Future[Outcome]) -> None: ...

    def close(self) -> None: ...


def versions_of(calculation: AnyCalculation) -> str:
    """Work is mixed only where all of these agree: numpy, for one, may change its random streams."""
    return json.dumps(
        {
            "waverisk": __version__,
            "calculation": str(calculation.version),
            "numpy": np.__version__,
            "scipy": scipy.__version__,
        }
    )
