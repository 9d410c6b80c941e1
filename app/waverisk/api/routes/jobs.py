import asyncio
import operator
from collections import Counter
from collections.abc import AsyncIterator
from contextlib import suppress
from functools import reduce
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Query, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import StreamingResponse
from pydantic import Field

from waverisk.api.guards import Caller
from waverisk.api.problems import ProblemError, documented
from waverisk.api.submit import RETRY_SOON, FinishedJob, JobId, Jobs
from waverisk.calculations.catalogue import LONG_CALCULATIONS
from waverisk.jobs.database import DatabaseUnavailableError
from waverisk.jobs.models import Job, JobPage, JobRecord, JobStatus
from waverisk.jobs.store import NoSuchJobError

router = APIRouter(prefix="/jobs", tags=["Jobs"])

EVENT_SECONDS, PING_SECONDS = 0.5, 15
MAX_STREAMS_PER_CALLER = 100
UNKNOWN = documented({404: "The caller has no such job, or it has expired."})
NO_RESULT = UNKNOWN | documented({409: "The job has not finished, has failed or was cancelled."})
EVENT = {
    "type": "object",
    "properties": {
        "data": {
            "type": "string",
            "contentMediaType": "application/json",
            "contentSchema": {"$ref": "#/components/schemas/Job"},
        },
        "event": {"type": "string"},
        "id": {"type": "string"},
        "retry": {"type": "integer", "minimum": 0},
    },
    "required": ["data"],
}
EVENTS = {200: {"content": {"text/event-stream": {"itemSchema": EVENT}}}}
RESULT_TYPES = reduce(operator.or_, (calculation.result_type for calculation in LONG_CALCULATIONS))
ANY_RESULT: Any = Annotated[RESULT_TYPES, Field(discriminator="kind", title="JobResult")]


@router.get("")
def list_jobs(
    jobs: Jobs,
    caller: Caller,
    status: Annotated[JobStatus | None, Query(description="Only jobs with this status.")] = None,
    limit: Annotated[int, Query(ge=1, le=200, description="Jobs on a page.")] = 50,
    cursor: Annotated[
        str | None, Query(pattern=r"^[0-9a-f]{32}$", description="The `next_cursor` of the page before.")
    ] = None,
) -> JobPage:
    """The caller's jobs, newest first."""
    return jobs.store.page(caller, limit, cursor, status)


@router.get("/{job_id}", responses=UNKNOWN)
def get_job(job_id: JobId, jobs: Jobs, caller: Caller) -> Job:
    """Status, progress, the estimate so far and the expected finish."""
    return jobs.store.get(caller, job_id)


@router.get("/{job_id}/result", response_model=ANY_RESULT, responses=NO_RESULT)
async def get_job_result(job: FinishedJob) -> Response:
    """What the direct route would answer. `kind` tells which calculation it is."""
    # Not read into today's model: the result of an earlier release stays as that release gave it.
    return Response(
        job.result, media_type="application/json", headers={"Link": '<record>; rel="describedby"'}
    )


@router.get("/{job_id}/record", responses=NO_RESULT)
def get_job_record(job: FinishedJob) -> JobRecord:
    """The result with the request, the seed and the versions that made it: the document to archive."""
    return job.record()


async def _room_for_a_stream(request: Request, caller: Caller) -> AsyncIterator[None]:
    streams: Counter[str] = request.app.state.job_streams
    if streams[caller] >= MAX_STREAMS_PER_CALLER:
        detail = f"You have {MAX_STREAMS_PER_CALLER} event streams open. Close one, or poll the job."
        raise ProblemError(429, detail, code="too_many_streams", headers=RETRY_SOON)
    streams[caller] += 1
    try:
        yield
    finally:
        streams[caller] -= 1


@router.get(
    "/{job_id}/events",
    response_class=Response,
    responses=UNKNOWN | EVENTS,
    dependencies=[Depends(_room_for_a_stream)],
)
async def follow_job(job: Annotated[Job, Depends(get_job)], jobs: Jobs, caller: Caller) -> Response:
    """Server-sent events: the job now, and again when it changes. The stream closes after the job ends."""
    headers = {"Cache-Control": "no-cache", "X-Accel-Buffering": "no"}
    return StreamingResponse(_events(job, jobs, caller), media_type="text/event-stream", headers=headers)


async def _events(job: Job, jobs: Jobs, caller: str) -> AsyncIterator[str]:
    sent, quiet = None, 0.0
    with suppress(NoSuchJobError):
        while True:
            if job != sent or quiet >= PING_SECONDS:  # proxies close a silent connection
                yield ": ping\n\n" if job == sent else f"data: {job.model_dump_json()}\n\n"
                sent, quiet = job, 0
            if job.finished:
                return
            await asyncio.sleep(EVENT_SECONDS)
            quiet += EVENT_SECONDS
            with suppress(DatabaseUnavailableError):
                job = await run_in_threadpool(jobs.store.get, caller, job.id)


@router.post("/{job_id}/cancel", responses=UNKNOWN)
def cancel_job(job_id: JobId, jobs: Jobs, caller: Caller) -> Job:
    """Stop the job, and keep its last estimate. A job that has already ended stays as it is."""
    job = jobs.store.cancel(caller, job_id)
    jobs.wake()
    return job


@router.delete("/{job_id}", status_code=204, responses=UNKNOWN)
def delete_job(job_id: JobId, jobs: Jobs, caller: Caller) -> None:
    """Stop the job if it runs, and remove it with its result."""
    jobs.store.delete(caller, job_id)
    jobs.wake()
