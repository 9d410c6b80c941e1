"""What routes need to submit a job or to read a finished one."""

from collections.abc import AsyncIterator, Callable
from typing import Annotated, Any

from fastapi import Depends, Header, Path, Request, Response
from pydantic import BaseModel

from waverisk.api.guards import Caller
from waverisk.api.problems import ProblemError
from waverisk.calculations.framework.chunked import AnyCalculation
from waverisk.jobs.database import DatabaseUnavailableError
from waverisk.jobs.models import Job
from waverisk.jobs.service import JobService
from waverisk.jobs.store import NoResultError, NoSuchJobError, QueueFullError, StoredResult

__all__ = ["ACCEPTED", "RETRY_SOON", "FinishedJob", "Job", "JobId", "Jobs", "Submit"]

RETRY_SOON = {"Retry-After": "5"}
REFUSALS: dict[type[Exception], tuple[int, str, dict[str, str] | None]] = {
    NoSuchJobError: (404, "no_such_job", None),
    NoResultError: (409, "no_result", None),
    QueueFullError: (429, "queue_full", RETRY_SOON),
    DatabaseUnavailableError: (503, "database_unavailable", RETRY_SOON),
}
# The keywords of a route that submits a job.
ACCEPTED: dict[str, Any] = {
    "status_code": 202,
    "response_description": "The job is stored, and will run even if the service restarts.",
    "responses": {
        202: {"headers": {"Location": {"description": "Where to follow it.", "schema": {"type": "string"}}}}
    },
}


async def _job_service(request: Request) -> AsyncIterator[JobService]:
    try:
        yield request.app.state.jobs
    except tuple(REFUSALS) as error:
        status, code, headers = next(v for kind, v in REFUSALS.items() if isinstance(error, kind))
        raise ProblemError(status, str(error), code=code, headers=headers) from error


Jobs = Annotated[JobService, Depends(_job_service)]
JobId = Annotated[str, Path(description="The `id` that the job got when it was submitted.")]
IdempotencyKey = Annotated[
    str | None,
    Header(
        alias="Idempotency-Key",
        pattern=r"^[ -~]{1,255}$",
        description="A name of your own for this submission, so that sending it again makes no second job.",
    ),
]


async def _submitter(
    jobs: Jobs, caller: Caller, http: Request, response: Response, key: IdempotencyKey = None
) -> Callable[[AnyCalculation, BaseModel], Job]:
    def submit(calculation: AnyCalculation, request: BaseModel) -> Job:
        job, replayed = jobs.submit(caller, calculation, request, key)
        response.headers["Location"] = http.url_for("get_job", job_id=job.id).path
        if replayed:
            response.headers["Idempotency-Replayed"] = "true"
        return job

    return submit


def _finished_job(job_id: JobId, jobs: Jobs, caller: Caller) -> StoredResult:
    return jobs.store.result(caller, job_id)


Submit = Annotated[Callable[[AnyCalculation, BaseModel], Job], Depends(_submitter)]
FinishedJob = Annotated[StoredResult, Depends(_finished_job)]
