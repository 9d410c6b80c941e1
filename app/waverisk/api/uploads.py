"""Files and their options as one multipart body.

class PeaksUpload(PeakOptions, Upload): ...

def find_peaks(form: Annotated[PeaksUpload, MULTIPART]) -> ...:
    return find(form.uploaded(), form)
"""

from typing import Annotated, Any

from fastapi import Form, UploadFile
from pydantic import Field, WithJsonSchema, model_validator

from waverisk.calculations.framework.base import FormOptions
from waverisk.engine.errors import InputError
from waverisk.records.formats.uploads import UploadedFile
from waverisk.records.limits import MAX_FILES

MULTIPART = Form(media_type="multipart/form-data")

# Client generators and Swagger UI know a file by this format.
FilePart = Annotated[UploadFile, WithJsonSchema({"type": "string", "format": "binary"})]


class Upload(FormOptions):
    files: list[FilePart] = Field(min_length=1, max_length=MAX_FILES, exclude=True)
    """Delimited or NDBC text, workbooks, NetCDF or JSON, also zipped. Several files make one record."""

    @model_validator(mode="before")
    @classmethod
    def _as_browsers_send_it(cls, fields: Any) -> Any:
        """A field that is left blank is not given."""
        if not isinstance(fields, dict):
            return fields
        files = fields.get("files")
        if not files or any(isinstance(file, str) for file in files):
            raise InputError(
                "Send each file as a part named files, with a file name: curl -F files=@record.csv.",
                pointer="/files",
            )
        return {name: value for name, value in fields.items() if value != ""}

    def uploaded(self) -> list[UploadedFile]:
        """They can be read until the response is sent."""
        return [UploadedFile(file.filename or "", file.file) for file in self.files]
