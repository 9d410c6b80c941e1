from typing import Literal

from fastapi import APIRouter

from waverisk.api.problems import documented
from waverisk.api.submit import Jobs
from waverisk.calculations.framework.base import Model

router = APIRouter(tags=["Service"])


class Health(Model):
    status: Literal["ok"]


@router.get("/healthz")
async def check_health() -> Health:
    """The process is alive."""
    return Health(status="ok")


@router.get("/readyz", responses=documented({503: "The job database is unavailable."}))
def check_readiness(jobs: Jobs) -> Health:
    """The job database is reachable, and in a format that this release reads."""
    jobs.database.check()
    return Health(status="ok")
