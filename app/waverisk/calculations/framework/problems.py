"""Refusals as RFC 9457 problem documents, for responses and for failed jobs alike."""

from collections.abc import Iterable, Mapping, Sequence
from http import HTTPStatus
from typing import Any

from pydantic import ValidationError

from waverisk.calculations.framework.base import Model
from waverisk.engine.errors import InputError, json_pointer

MAX_LISTED_ERRORS = 20
MAX_DETAIL_LENGTH = 2000


class FieldError(Model):
    pointer: str
    """JSON pointer to the field at fault; empty for the request as a whole."""
    detail: str
    """What is wrong with it."""


class Problem(Model):
    """Why there is no answer."""

    type: str
    """`urn:waverisk:problem:` and a code that programs can rely on."""
    title: str
    """The code in words."""
    status: int
    """The HTTP status."""
    detail: str
    """The cause and the remedy."""
    errors: list[FieldError]
    """The fields at fault, for status 422."""


def problem(status: int, detail: str, *, code: str = "", errors: Sequence[FieldError] = ()) -> Problem:
    code = code or HTTPStatus(status).name.lower()
    return Problem(
        type=f"urn:waverisk:problem:{code}",
        title=code.replace("_", " ").capitalize(),
        status=status,
        detail=_printable(detail),
        errors=list(errors),
    )


def problem_of(error: Exception) -> Problem | None:
    """The 422 for an exception that a calculation raised, or None if it is our own fault."""
    if isinstance(error, InputError):
        return problem(422, str(error), code=error.code, errors=[_field_error(error.pointer, str(error))])
    if isinstance(error, ValidationError) and all(e["type"] == "finite_number" for e in error.errors()):
        figure = ".".join(map(str, error.errors()[0]["loc"]))
        detail = f"These inputs give no finite value for {figure}. Check their units and orders of magnitude."
        return problem_of(InputError(detail, code="no_finite_result"))
    return None


def invalid_fields(faults: Iterable[Mapping[str, Any]], document: object) -> Problem:
    """The 422 for Pydantic's faults in a document. Values are never echoed: they need not be valid JSON."""
    errors = [_describe(fault, document) for fault in list(faults)[:MAX_LISTED_ERRORS]]
    detail = " ".join(f"{e.pointer}: {e.detail}" if e.pointer else e.detail for e in errors[:3])
    return problem(422, detail, code="invalid_input", errors=errors)


def _describe(fault: Mapping[str, Any], document: object) -> FieldError:
    pointer = _locate(fault["loc"], document, missing=fault["type"] == "missing")
    context = fault.get("ctx", {})
    if isinstance(cause := context.get("error"), InputError):
        return _field_error(pointer + cause.pointer, str(cause))
    if fault["type"] == "json_invalid":
        return _field_error("", f"The body is not valid JSON: {cause}.")
    if fault["type"] == "extra_forbidden":
        return _field_error(pointer, "Unknown field. Check its spelling against /docs.")
    if fault["type"].startswith("union_tag"):
        tag = context["discriminator"].strip("'")
        choices = f"one of {context['expected_tags']}" if "expected_tags" in context else "given"
        return _field_error(pointer + json_pointer(tag), f"The {tag} must be {choices}.")
    return _field_error(pointer, fault["msg"].removeprefix("Value error, ").rstrip(".") + ".")


def _locate(location: Sequence[str | int], node: Any, *, missing: bool) -> str:
    """Follow the location through the document, which leaves out the union tags that Pydantic puts in."""
    path: list[str | int] = []
    for position, part in enumerate(location, start=1):
        places = range(len(node)) if isinstance(node, list) else node if isinstance(node, Mapping) else ()
        if part in places:
            node = node[part]
        elif not (missing and position == len(location)):
            continue
        path.append(part)
    return json_pointer(*path)


def _field_error(pointer: str, detail: str) -> FieldError:
    return FieldError(pointer=_printable(pointer), detail=_printable(detail))


def _printable(text: str) -> str:
    # Users' text can be long, and can hold lone surrogates that UTF-8 cannot carry.
    return text[:MAX_DETAIL_LENGTH].encode(errors="backslashreplace").decode()
