from fastapi import APIRouter, Response

from waverisk.api.routes.reports import CsvResponse
from waverisk.records.example import example_record

router = APIRouter(tags=["Records"])


@router.get("/records/example", response_class=CsvResponse)
def get_example_record() -> Response:
    """A synthetic record to try the service on: 30 years of 3-hourly values."""
    disposition = 'attachment; filename="synthetic-record.csv"'
    return CsvResponse(example_record(), headers={"Content-Disposition": disposition})
