"""The two ways to say that something is wrong: refuse, or answer with a caution."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import get_args

from waverisk.engine.warning_codes import SEVERITIES, Severity

# How far a doubtful part of the data must move the answer, as a share of it.
CAUTION_CHANGE = 0.02
CRITICAL_CHANGE = 0.15


class InputError(ValueError):
    """Input that is refused. The message names the cause and the remedy.

    `code` tells refusals apart for programs; well-formed input that has no answer gets one of its own.
    `pointer` is the JSON pointer of the argument at fault, or empty for the request as a whole.
    """

    def __init__(self, detail: str, *, code: str = "invalid_input", pointer: str = "") -> None:
        super().__init__(detail)
        self.code = code
        self.pointer = pointer


@dataclass(frozen=True)
class Caution:
    """A reason to doubt a number that is returned all the same."""

    code: str
    """Names the cause, for programs. It means the same on every route."""
    message: str
    """The cause and the remedy, for people."""
    severity: Severity = "caution"
    """`critical`: do not use the number as it is. `caution`: check this. `note`: good to know."""

    def __post_init__(self) -> None:
        # The code decides, also for a stored result that has no severity. A graded code has none.
        if self.code in SEVERITIES:
            object.__setattr__(self, "severity", SEVERITIES[self.code])


def graded(code: str, message: str, change: float) -> Caution:
    """A doubt about the data, as severe as the relative `change` of the answer without the doubtful part."""
    if abs(change) < CAUTION_CHANGE:
        return Caution(code, message, "note")
    return Caution(code, message, "caution" if abs(change) < CRITICAL_CHANGE else "critical")


def worst_first(cautions: Iterable[Caution]) -> list[Caution]:
    """In order of severity, and each only once."""
    return sorted(dict.fromkeys(cautions), key=lambda caution: get_args(Severity).index(caution.severity))


def any_critical(cautions: Iterable[Caution]) -> bool:
    return any(caution.severity == "critical" for caution in cautions)


def json_pointer(*parts: str | int) -> str:
    return "".join("/" + str(part).replace("~", "~0").replace("/", "~1") for part in parts)


@contextmanager
def within(*parts: str | int) -> Iterator[None]:
    """Place the refusals of a block under a field of the request."""
    try:
        yield
    except InputError as error:
        error.pointer = json_pointer(*parts) + error.pointer
        raise
