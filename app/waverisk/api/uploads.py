"""Files and their options as one multipart body."""

from collections.abc import Callable, Coroutine
from contextlib import suppress
from typing import Annotated, Any, ClassVar

from fastapi import Form, Request, Response, UploadFile
from fastapi.routing import APIRoute
from pydantic import BaseModel, Field, WithJsonSchema, create_model, model_validator
from starlette.formparsers import MultiPartParser

from waverisk.calculations.framework.base import FormOptions, example
from waverisk.calculations.framework.calculation import Calculation, Files
from waverisk.engine.errors import InputError
from waverisk.records.formats.uploads import UploadedFile
from waverisk.records.limits import MAX_FILES

MULTIPART = Form(media_type="multipart/form-data")
FORM_LIMITS: Any = {"max_fields": 200, "max_part_size": 2**16}  # unlike files, fields stay in memory
OPEN_FILES = 65_536

# Client generators and Swagger UI know a file by this format.
FilePart = Annotated[UploadFile, WithJsonSchema({"type": "string", "format": "binary"})]


class _LimitedFormRequest(Request):
    def form(self, **limits: Any) -> Any:
        return super().form(**limits | FORM_LIMITS)


class LimitedFormRoute(APIRoute):
    """Only the newest FastAPI has a setting for these limits."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()

        async def limited(request: Request) -> Response:
            return await handle(_LimitedFormRequest(request.scope, request.receive))

        return limited


class UploadForm(FormOptions):
    options_type: ClassVar[type[BaseModel]]
    parts: ClassVar[tuple[str, ...]]

    files: list[FilePart]  # declared here, so that forms show it first

    @model_validator(mode="before")
    @classmethod
    def _as_browsers_send_it(cls, fields: Any) -> Any:
        """A field that is left blank is not given, and neither is a file input with no file."""
        if not isinstance(fields, dict):
            return fields
        given = {name: value for name, value in fields.items() if value != ""}
        for part in cls.parts:
            files = given.get(part) or []
            if part != "files":
                files = given[part] = [file for file in files if not _is_blank(file)]
            if (part == "files" and not files) or any(isinstance(file, str) for file in files):
                raise InputError(
                    f"Send each file as a part named {part}, with a file name: curl -F {part}=@record.csv.",
                    pointer=f"/{part}",
                )
        return given

    def unpacked(self) -> tuple[BaseModel, Files]:
        """The options, and the files of each part. These can be read until the response is sent."""
        values = {name: getattr(self, name) for name in self.options_type.model_fields}
        options = self.options_type.model_construct(self.model_fields_set & values.keys(), **values)
        return options, {
            part: [UploadedFile(file.filename or "", file.file) for file in getattr(self, part)]
            for part in self.parts
        }


def form_of(calculation: Calculation) -> type[UploadForm]:
    """The calculation's options with its parts of files."""
    upload, options_type = calculation.upload, calculation.request_type
    assert upload
    assert options_type
    parts: dict[str, Any] = {}
    for part, description in upload.parts.items():
        presence: dict[str, Any] = {"min_length": 1} if part == "files" else {"default_factory": list}
        parts[part] = list[FilePart], Field(max_length=MAX_FILES, description=description, **presence)
    bases: Any = options_type, UploadForm
    create: Any = create_model  # mypy takes a call by this name for a class definition
    form: type[UploadForm] = create(
        upload.name,
        __base__=bases,
        __doc__=upload.description,
        __config__=example(**upload.example) if upload.example else None,
        **parts,
    )
    form.options_type, form.parts = options_type, tuple(parts)
    return form


def describe_form(form: dict[str, Any], schemas: dict[str, Any]) -> None:
    """Unless told otherwise, Swagger UI invents a value for each field, and joins a list by commas."""
    schema = schemas[form["schema"]["$ref"].rpartition("/")[2]]
    (given,) = schema.get("examples", [{}])
    for name, field in schema["properties"].items():
        if listed := field.get("type") == "array":
            form.setdefault("encoding", {})[name] = {"explode": True}
        if name != "files":
            field["example"] = given.get(name, [] if listed else "")


def keep_uploads_on_disk() -> None:
    """For the whole process. An upload of a thousand files then needs as many descriptors."""
    MultiPartParser.spool_max_size = 2**16
    with suppress(ImportError, ValueError):  # Windows has no such limit, and macOS can refuse
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        if 0 < soft < OPEN_FILES:
            resource.setrlimit(resource.RLIMIT_NOFILE, (hard if 0 < hard < OPEN_FILES else OPEN_FILES, hard))


def _is_blank(file: Any) -> bool:
    return not file if isinstance(file, str) else not (file.filename or file.size)
