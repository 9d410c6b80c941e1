from typing import Annotated

from fastapi import APIRouter, Response

from waverisk.api.uploads import MULTIPART, Upload
from waverisk.calculations.framework.base import example
from waverisk.calculations.inputs.record_options import PeakOptions
from waverisk.calculations.records import peaks as record_peaks
from waverisk.records.example import example_record

router = APIRouter(prefix="/records", tags=["Records"])


class PeaksUpload(PeakOptions, Upload):
    """A wave record, and which extremes to take from it. GET /v1/records/example gives a file to try."""

    model_config = example(threshold=4.5, separation_hours=48)


class CsvResponse(Response):
    media_type = "text/csv"


@router.post("/peaks")
def find_peaks(form: Annotated[PeaksUpload, MULTIPART]) -> record_peaks.PeaksResult:
    """Storm peaks or annual maxima from a wave record, with an account of every row."""
    return record_peaks.find_peaks(form.uploaded(), form)


@router.get("/example", response_class=CsvResponse)
def get_example_record() -> Response:
    """A synthetic record to try the service on: 30 years of 3-hourly values."""
    disposition = 'attachment; filename="synthetic-record.csv"'
    return CsvResponse(example_record(), headers={"Content-Disposition": disposition})
