from typing import Literal

from fastapi import APIRouter

from waverisk.calculations.base import Model

router = APIRouter(tags=["Service"])


class Health(Model):
    status: Literal["ok"]


@router.get("/healthz")
async def check_health() -> Health:
    """The process is alive."""
    return Health(status="ok")
