from typing import Annotated

from fastapi import APIRouter

from waverisk.api.submit import ACCEPTED, Job, Submit
from waverisk.api.uploads import MULTIPART, Upload
from waverisk.calculations.framework.base import example
from waverisk.calculations.studies import STUDY, StudyOptions, StudyResult, read_study

router = APIRouter()


class StudyUpload(StudyOptions, Upload):
    """A wave record, a lifetime and a probability. GET /v1/records/example gives a file to try."""

    model_config = example(lifetime_years=50, probability=0.2)


@router.post("/studies", tags=["Design heights"])
def run_study(form: Annotated[StudyUpload, MULTIPART]) -> StudyResult:
    """From the files of a wave record to a design height, with all that a report needs."""
    return STUDY.run(read_study(form.uploaded(), form), direct=True)


@router.post("/jobs/studies", tags=["Jobs"], **ACCEPTED)
def submit_studies(form: Annotated[StudyUpload, MULTIPART], submit: Submit) -> Job:
    """`/v1/studies` as a job. The files are read at once, and only their storms are stored."""
    return submit(STUDY, read_study(form.uploaded(), form))
