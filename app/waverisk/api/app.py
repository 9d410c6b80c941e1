"""Assemble the service."""

from collections import Counter
from collections.abc import AsyncIterator
from contextlib import ExitStack, asynccontextmanager
from typing import Any

from fastapi import FastAPI
from fastapi.routing import APIRoute
from fastapi_offline import FastAPIOffline

from waverisk import __version__
from waverisk.api.direct.relay import Relay
from waverisk.api.guards import install_guards
from waverisk.api.guards.paths import API_PREFIX
from waverisk.api.problems import MEDIA_TYPE
from waverisk.api.routes import health, metrics, page
from waverisk.api.routing import add_api_routes
from waverisk.api.settings import Settings
from waverisk.api.uploads import describe_form
from waverisk.calculations.catalogue import CATALOGUE, LONG_CALCULATIONS
from waverisk.calculations.framework.threads import use_one_blas_thread
from waverisk.jobs.service import open_jobs

QUICK_PATHS = frozenset(API_PREFIX + path for path, entry in CATALOGUE.items() if entry.quick)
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
        lifespan=_lifespan,
        redoc_url=None,
        separate_input_output_schemas=False,
        generate_unique_id_function=_operation_id,
        swagger_ui_parameters={"validatorUrl": None, "tryItOutEnabled": True},
    )
    app.state.settings = settings = settings or Settings()
    app.state.relay = Relay(settings.max_calculations, settings) if settings.direct_workers else None
    install_guards(app, settings, QUICK_PATHS, app.state.relay)
    add_api_routes(app)
    for service in (health, metrics, page):
        app.include_router(service.router)
    _document_keys_and_problems(app)
    return app


@asynccontextmanager
async def _lifespan(app: FastAPI) -> AsyncIterator[None]:
    app.state.job_streams = Counter()
    with ExitStack() as stack:
        app.state.jobs = stack.enter_context(
            open_jobs(app.state.settings, LONG_CALCULATIONS, app.state.metrics)
        )
        if relay := app.state.relay:
            relay.pool.start()
            stack.callback(relay.pool.close)
        yield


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
                if form := operation.get("requestBody", {}).get("content", {}).get("multipart/form-data"):
                    describe_form(form, document["components"]["schemas"])
                for status, response in operation["responses"].items():
                    if status >= "400":
                        response["content"] = {
                            MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/Problem"}}
                        }
        return document

    app.openapi = openapi  # type: ignore[method-assign]
