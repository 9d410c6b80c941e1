from typing import Annotated, Any

from fastapi import APIRouter, Depends, Path, Query, Request, Response
from fastapi.responses import HTMLResponse
from pydantic import ConfigDict, ValidationError

from waverisk.api.routes.jobs import NO_RESULT
from waverisk.api.submit import FinishedJob
from waverisk.engine.errors import InputError
from waverisk.reports.contents import ReportContents, contents_of
from waverisk.reports.drawing import as_svg
from waverisk.reports.formats import as_csv, as_html
from waverisk.reports.names import PlotName, TableName
from waverisk.reports.sources import ReportRequest, TitleBlock, pick
from waverisk.reports.workbook import MEDIA_TYPE, as_workbook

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
WORKBOOK: dict[int | str, dict[str, Any]] = {
    200: {
        "description": "An Excel file.",
        "content": {kind: {"schema": {"type": "string", "format": "binary"}} for kind in (BYTES, MEDIA_TYPE)},
    }
}
Values = Annotated[
    bool,
    Query(
        description="Also list each point as [x, y, text] in the element `#values`, with x and y from 0 to 1."
    ),
]


class TitleQuery(TitleBlock):
    model_config = ConfigDict(extra="ignore")


class SvgResponse(Response):
    media_type = "image/svg+xml"


class CsvResponse(Response):
    media_type = "text/csv"


@router.post("/reports", response_class=HTMLResponse)
def render_report(source: ReportRequest) -> Response:
    """A result as one self-contained HTML file: answer, warnings, plots, inputs and method."""
    return HTMLResponse(as_html(source))


@router.post("/reports/plots/{name}", response_class=SvgResponse, responses=DOWNLOAD)
def render_plot(name: Plot, source: ReportRequest, request: Request, values: Values = False) -> Response:
    """One plot of the report, as SVG."""
    svg = as_svg(pick(source.report().plots, name, "plot"), values=values)
    if request.headers.get("accept") == BYTES:
        return Response(svg, media_type=BYTES, headers=_attachment(f"{name}.svg"))
    return SvgResponse(svg)


@router.post("/reports/tables/{name}", response_class=CsvResponse)
def render_table(name: Table, source: ReportRequest) -> Response:
    """One table of the report, or the numbers behind the plot of this name, as CSV."""
    table = pick(source.report().every_table, name, "table")
    return CsvResponse(as_csv(table), headers=_attachment(f"{name}.csv"))


@router.post("/reports/workbook", response_class=Response, responses=WORKBOOK)
def render_workbook(source: ReportRequest) -> Response:
    """Every table of the result as one Excel workbook, with nothing rounded."""
    return Response(
        as_workbook(source), media_type=MEDIA_TYPE, headers=_attachment(f"{source.result.kind}.xlsx")
    )


@router.post("/reports/contents")
def list_report_contents(source: ReportRequest) -> ReportContents:
    """The answer, the tables and the names of the plots, for a page that shows any result."""
    return contents_of(source.report())


def _attachment(file_name: str) -> dict[str, str]:
    return {"Content-Disposition": f'attachment; filename="{file_name}"'}


def _source_of(job: FinishedJob, heading: Annotated[TitleQuery, Query()]) -> ReportRequest:
    record = job.record()
    try:
        return ReportRequest.model_validate(
            {"result": record.result, "request": record.request, **dict(heading)}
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


@router.get("/jobs/{job_id}/workbook", response_class=Response, responses=NO_RESULT | WORKBOOK)
def get_job_workbook(source: JobSource) -> Response:
    """Every table of a finished job as one Excel workbook."""
    return render_workbook(source)
