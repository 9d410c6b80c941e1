"""The two ways to say that something is wrong: refuse, or answer with a caution."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass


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
    message: str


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
