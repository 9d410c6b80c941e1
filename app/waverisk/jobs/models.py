"""A job as its caller sees it."""

from datetime import datetime
from typing import Any, Literal

from pydantic import Field

from waverisk.calculations.framework.base import Model
from waverisk.calculations.framework.chunked import Estimate
from waverisk.calculations.framework.problems import Problem

JobStatus = Literal["accepted", "running", "successful", "failed", "dismissed"]


class Job(Model):
    id: str
    """Names the job in its URLs."""
    calculation: str
    """The path of its direct route, after /v1."""
    status: JobStatus
    """`dismissed` means cancelled. The last three are final."""
    progress: float = Field(ge=0, le=100)
    """Per cent."""
    created: datetime
    """When it was submitted, in UTC."""
    started: datetime | None = None
    """When its first step began, in UTC; null until then."""
    finished: datetime | None = None
    """When it ended, in UTC; null until then."""
    expected_finish: datetime | None = None
    """At the recent pace; null until that is known."""
    expires: datetime | None = None
    """When the ended job and its result will be removed."""
    estimate: Estimate | None = None
    """The answer so far, for calculations that have one."""
    waiting: str | None = None
    """Why the job is not advancing, when it has no workers."""
    problem: Problem | None = None
    """Why it failed."""


class JobPage(Model):
    jobs: list[Job]
    """Newest first."""
    next_cursor: str | None
    """The `cursor` of the next page; null on the last."""


class JobRecord(Model):
    """A result with all that it takes to compute it again."""

    calculation: str
    """The path of its direct route, after /v1."""
    request: dict[str, Any]
    """As submitted. For an upload, the sample that was read from the files stands in their place."""
    seed: int | None
    """Null if the calculation takes none."""
    versions: dict[str, str]
    """Of waverisk, the calculation, numpy and scipy. Every chunk was computed with these."""
    result: dict[str, Any]
    """What the direct route would answer."""
