"""An entry of the catalogue: all that a route, a job, the command and the library know of a calculation."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias, get_type_hints

from pydantic import BaseModel

from waverisk.calculations.framework.base import Result
from waverisk.calculations.framework.chunked import AnyCalculation, Progress
from waverisk.calculations.framework.screening import screen_request
from waverisk.records.formats.uploads import UploadedFile

Files: TypeAlias = Mapping[str, Sequence[UploadedFile]]
WAVE_FILES = (
    "Delimited or NDBC text, workbooks, NetCDF, JSON or MATLAB files, also zipped; Parquet, GRIB and "
    "MIKE dfs0 where their extras are installed. Several files make one record."
)


@dataclass(frozen=True)
class Upload:
    """The multipart body of a calculation that takes files."""

    name: str  # of its schema in OpenAPI
    description: str
    example: Mapping[str, Any] = field(default_factory=dict)
    # Each part of files, with its description. Only `files` is required.
    parts: Mapping[str, str] = field(default_factory=lambda: {"files": WAVE_FILES})


@dataclass(frozen=True)
class Calculation:
    """Generated clients name their methods by `operation_id`, so it is as fixed as `path`."""

    path: str  # of the direct route, after /v1
    operation_id: str
    description: str
    request_type: type[BaseModel] | None  # the JSON body, or an upload's options; None for a GET
    result_type: type[Result]
    function: Callable[..., Any] | None  # gives the result, or for a long upload the request of `chunked`
    chunked: AnyCalculation | None = None  # a long calculation, which has a job twin
    upload: Upload | None = None
    report: str | None = None  # its writer in `waverisk.reports`, as module.function
    quick: bool = False  # a small request takes milliseconds, so the service lets it pass the queue

    @property
    def example(self) -> Mapping[str, Any]:
        """A request that runs, or the options of an upload."""
        if self.upload or not self.request_type:
            return self.upload.example if self.upload else {}
        found: Mapping[str, Any] = self.request_type.model_json_schema()["examples"][0]
        return found

    def job_request(self, request: BaseModel, files: Files) -> BaseModel:
        """What a job of a long calculation stores. Files are read at once, and are never stored."""
        if self.function is None:
            return request
        read: BaseModel = self.function(options=request, **files)
        return read

    def run(
        self,
        request: Any = None,
        files: Files | None = None,
        *,
        direct: bool = False,
        progress: Callable[[Progress], None] | None = None,
    ) -> Any:
        """The result. With `direct`, work that belongs in a job is refused."""
        if self.chunked:
            return self.chunked.run(self.job_request(request, files or {}), direct=direct, report=progress)
        assert self.function is not None
        screening = screen_request(request)
        with screening.explaining_refusals():
            if self.upload:
                return screening.checked(self.function(options=request, **(files or {})))
            return screening.checked(
                self.function(screening.request) if self.request_type else self.function()
            )


def short(
    path: str,
    operation_id: str,
    function: Callable[..., Result],
    *,
    upload: Upload | None = None,
    report: str | None = None,
    quick: bool = False,
) -> Calculation:
    """A function of `request`, or of an upload's parts and `options`. Its docstring describes the route."""
    types = get_type_hints(function)
    request_type = types.get("options" if upload else "request")
    return Calculation(
        path,
        operation_id,
        _summary(function),
        request_type,
        types["return"],
        function,
        None,
        upload,
        report,
        quick,
    )


def long(
    chunked: AnyCalculation,
    operation_id: str,
    read: Callable[..., BaseModel] | None = None,
    *,
    upload: Upload | None = None,
    report: str | None = None,
) -> Calculation:
    """A chunked calculation, whose docstring describes the route. `read` makes its request of an upload."""
    request_type = get_type_hints(read)["options"] if read else chunked.request_type
    summary = _summary(type(chunked))
    return Calculation(
        chunked.path, operation_id, summary, request_type, chunked.result_type, read, chunked, upload, report
    )


def _summary(documented: object) -> str:
    return " ".join(inspect.cleandoc(documented.__doc__ or "").partition("\n\n")[0].split())
