"""Every error leaves as application/problem+json."""

from collections.abc import Mapping
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import ValidationError
from starlette.exceptions import HTTPException

from waverisk.calculations.framework.problems import (
    MAX_LISTED_ERRORS,
    Problem,
    invalid_fields,
    problem,
    problem_of,
)
from waverisk.engine.errors import InputError

MEDIA_TYPE = "application/problem+json"


class ProblemError(Exception):
    """Raise it in a route or a dependency to answer with a status other than 422."""

    def __init__(
        self, status: int, detail: str, *, code: str = "", headers: Mapping[str, str] | None = None
    ) -> None:
        super().__init__(detail)
        self.problem = problem(status, detail, code=code)
        self.headers = headers


def too_large(detail: str) -> ProblemError:
    # The name of status 413 differs between Python versions, so the code is given.
    return ProblemError(413, detail, code="body_too_large")


def problem_response(document: Problem, headers: Mapping[str, str] | None = None) -> Response:
    return Response(document.model_dump_json(), document.status, headers, MEDIA_TYPE)


def documented(descriptions: Mapping[int, str]) -> dict[int | str, dict[str, Any]]:
    """The `responses` of a route that can answer with these problems."""
    return {status: {"model": Problem, "description": text} for status, text in descriptions.items()}


def install_problem_handlers(app: FastAPI) -> None:
    for kind in (InputError, ValidationError):
        app.add_exception_handler(kind, _refused)
    app.exception_handler(ProblemError)(_raised)
    app.exception_handler(RequestValidationError)(_invalid)
    app.exception_handler(HTTPException)(_from_framework)


async def _refused(request: Request, error: Exception) -> Response:
    if document := problem_of(error):
        return problem_response(document)
    raise error


async def _raised(request: Request, error: ProblemError) -> Response:
    return problem_response(error.problem, error.headers)


async def _invalid(request: Request, error: RequestValidationError) -> Response:
    if isinstance(error.body, bytes):
        return await _refused(
            request, InputError("Send the body as JSON, with Content-Type: application/json.")
        )
    # A location starts with where the value came from: body, query, path or header.
    listed = error.errors()[:MAX_LISTED_ERRORS]
    source = listed[0]["loc"][0]
    faults = [{**fault, "loc": fault["loc"][1:]} for fault in listed if fault["loc"][0] == source]
    document = error.body if source == "body" else {fault["loc"][0]: None for fault in faults if fault["loc"]}
    return problem_response(invalid_fields(faults, document))


async def _from_framework(request: Request, error: HTTPException) -> Response:
    if error.status_code == 400:
        return await _refused(request, InputError(f"The body could not be read: {error.detail}"))
    docs = f"{request.scope.get('root_path', '')}/docs"
    remedy = f" The routes are listed at {docs}." if error.status_code in (404, 405) else ""
    return problem_response(problem(error.status_code, f"{error.detail}.{remedy}"), error.headers)
