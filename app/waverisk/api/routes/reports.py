from typing import Annotated, Any

from fastapi import APIRouter, Depends, Path, Query, Request, Response
from fastapi.responses import HTMLResponse
from pydantic import ValidationError

from waverisk.api.routes.jobs import NO_RESULT
from waverisk.api.submit import FinishedJob
from waverisk.engine.errors import InputError
from waverisk.reports.formats import as_csv, as_html, as_svg
from waverisk.reports.names import PlotName, TableName
from waverisk.reports.sources import ReportRequest, pick

router = APIRouter(tags=["Reports"])

Plot = Annotated[
    PlotName, Path(examples=["sensitivities"], description="Each kind of result has some of these.")
]
Table = Annotated[TableName, Path(examples=["answer"], description="Each kind of result has some of these.")]
BYTES = "application/octet-stream"
# Client generators know no image type, so they get the same plot as a file.
DOWNLOAD: dict[int | str, dict[str, Any]] = {
    200: {
        "description": f"The plot. With `Accept: {BYTES}` it comes as a download.",
        "content": {BYTES: {"schema": {"type": "string", "format": "binary"}}},
    }
}
Title = Annotated[str | None, Query(max_length=200, description="Such as the name of the project.")]


class SvgResponse(Response):
    media_type = "image/svg+xml"


class CsvResponse(Response):
    media_type = "text/csv"


@router.post("/reports", response_class=HTMLResponse)
def render_report(source: ReportRequest) -> Response:
    """A result as one self-contained HTML file: answer, warnings, plots, inputs and method."""
    return HTMLResponse(as_html(source))


@router.post("/reports/plots/{name}", response_class=SvgResponse, responses=DOWNLOAD)
def render_plot(name: Plot, source: ReportRequest, request: Request) -> Response:
    """One plot of the report, as SVG."""
    svg = as_svg(pick(source.report().plots, name, "plot"))
    if request.headers.get("accept") == BYTES:
        return Response(svg, media_type=BYTES, headers=_attachment(f"{name}.svg"))
    return SvgResponse(svg)


@router.post("/reports/tables/{name}", response_class=CsvResponse)
def render_table(name: Table, source: ReportRequest) -> Response:
    """One table of the report, or the numbers behind the plot of this name, as CSV."""
    table = pick(source.report().every_table, name, "table")
    return CsvResponse(as_csv(table), headers=_attachment(f"{name}.csv"))


def _attachment(file_name: str) -> dict[str, str]:
    return {"Content-Disposition": f'attachment; filename="{file_name}"'}


def _source_of(job: FinishedJob, title: Title = None) -> ReportRequest:
    record = job.record()
    try:
        return ReportRequest.model_validate(
            {"result": record.result, "request": record.request, "title": title}
        )
    except ValidationError:
        raise InputError(
            f"The result of /v1{record.calculation} has no report.", code="not_in_report"
        ) from None


JobSource = Annotated[ReportRequest, Depends(_source_of)]


@router.get("/jobs/{job_id}/report", response_class=HTMLResponse, responses=NO_RESULT)
def get_job_report(job: FinishedJob, source: JobSource) -> Response:
    """The report of a finished job, with the versions that calculated it."""
    return HTMLResponse(as_html(source, job.record().versions))


@router.get("/jobs/{job_id}/plots/{name}", response_class=SvgResponse, responses=NO_RESULT | DOWNLOAD)
def get_job_plot(name: Plot, source: JobSource, request: Request) -> Response:
    """One plot of that report, as SVG."""
    return render_plot(name, source, request)


@router.get("/jobs/{job_id}/tables/{name}", response_class=CsvResponse, responses=NO_RESULT)
def get_job_table(name: Table, source: JobSource) -> Response:
    """One table of that report, as CSV."""
    return render_table(name, source)
