"""The routes under /v1, which the service and its direct workers share."""

from fastapi import Depends, FastAPI

from waverisk.api.guards import identify_caller
from waverisk.api.guards.paths import API_PREFIX
from waverisk.api.problems import documented, install_problem_handlers
from waverisk.api.routes import calculations, example_record, jobs, reports

COMMON_PROBLEMS = {
    401: "The API key is missing or wrong.",
    403: "The request comes from a web page or a host name that is not allowed.",
    408: "The body arrived too slowly.",
    413: "The body is larger than the limit.",
    422: "The input is invalid, or has no answer.",
    429: "The caller's quota or the queue is full. Retry after the time in Retry-After.",
    503: "The service is overloaded, or its database is unavailable.",
}


def add_api_routes(app: FastAPI) -> None:
    install_problem_handlers(app)
    for subject in (calculations, example_record, jobs, reports):
        app.include_router(
            subject.router,
            prefix=API_PREFIX,
            dependencies=[Depends(identify_caller)],
            responses=documented(COMMON_PROBLEMS),
        )
