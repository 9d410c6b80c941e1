"""Assemble the service."""

from typing import Any

from fastapi import Depends, FastAPI
from fastapi.routing import APIRoute
from fastapi_offline import FastAPIOffline

from waverisk import __version__
from waverisk.api.guards import identify_caller, install_guards
from waverisk.api.guards.paths import API_PREFIX
from waverisk.api.problems import MEDIA_TYPE, documented, install_problem_handlers
from waverisk.api.routes import calculations, example_record, health, jobs, metrics, page, reports
from waverisk.api.settings import Settings
from waverisk.api.submit import run_jobs
from waverisk.calculations.framework.threads import use_one_blas_thread

COMMON_PROBLEMS = {
    401: "The API key is missing or wrong.",
    403: "The request comes from a web page or a host name that is not allowed.",
    408: "The body arrived too slowly.",
    413: "The body is larger than the limit.",
    422: "The input is invalid, or has no answer.",
    429: "The caller's quota or the queue is full. Retry after the time in Retry-After.",
    503: "The service is overloaded, or its database is unavailable.",
}
KEY_SCHEME = {
    "type": "http",
    "scheme": "bearer",
    "description": "One of the keys in WAVERISK_API_KEYS. A service without keys needs none.",
}
DESCRIPTION = """Design wave heights, encounter probability and structural reliability.

Units are SI and angles are degrees, unless a field's name says otherwise. Probabilities run from 0 to 1.
Every result carries `warnings`: read them before you use its numbers."""


def create_app(settings: Settings | None = None) -> FastAPI:
    use_one_blas_thread()
    app: FastAPI = FastAPIOffline(
        title="waverisk",
        version=__version__,
        description=DESCRIPTION,
        lifespan=run_jobs,
        redoc_url=None,
        form_limits={"max_fields": 200, "max_part_size": 2**16},  # unlike files, fields stay in memory
        separate_input_output_schemas=False,
        generate_unique_id_function=_operation_id,
        swagger_ui_parameters={"validatorUrl": None, "tryItOutEnabled": True},
    )
    app.state.settings = settings or Settings()
    install_problem_handlers(app)
    install_guards(app, app.state.settings)
    for subject in (calculations, example_record, jobs, reports):
        app.include_router(
            subject.router,
            prefix=API_PREFIX,
            dependencies=[Depends(identify_caller)],
            responses=documented(COMMON_PROBLEMS),
        )
    for service in (health, metrics, page):
        app.include_router(service.router)
    _document_keys_and_problems(app)
    return app


def _operation_id(route: APIRoute) -> str:
    # Generated clients name their methods by it, so an endpoint function's name is part of the contract.
    return route.name


def _document_keys_and_problems(app: FastAPI) -> None:
    generate = app.openapi

    def openapi() -> dict[str, Any]:
        document = generate()
        document["components"]["securitySchemes"] = {"apiKey": KEY_SCHEME}
        for path, operations in document["paths"].items():
            for operation in operations.values():
                if path.startswith(API_PREFIX):
                    operation["security"] = [{"apiKey": []}, {}]  # the second: a service without keys
                for status, response in operation["responses"].items():
                    if status >= "400":
                        response["content"] = {
                            MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/Problem"}}
                        }
        return document

    app.openapi = openapi  # type: ignore[method-assign]
