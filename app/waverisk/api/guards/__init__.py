"""What stands between the network and a route."""

from typing import Annotated

from fastapi import Depends, FastAPI
from prometheus_client import CollectorRegistry
from pydantic import BaseModel, ConfigDict


class GuardSettings(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)

    host: str = "127.0.0.1"
    """The address to listen on."""


async def identify_caller() -> str:
    """A stable name for whoever calls, fit to store. Everyone is one caller when there are no keys."""
    return "anonymous"


Caller = Annotated[str, Depends(identify_caller)]


def install_guards(app: FastAPI, settings: GuardSettings) -> None:
    app.state.metrics = CollectorRegistry()
