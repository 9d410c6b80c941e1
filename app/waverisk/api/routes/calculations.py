"""A route for every calculation of the catalogue, and a job twin for every long one."""

import re
from typing import Annotated, Any

from fastapi import APIRouter
from pydantic import BaseModel

from waverisk.api.submit import ACCEPTED, Job, Submit
from waverisk.api.uploads import MULTIPART, LimitedFormRoute, UploadForm, form_of
from waverisk.calculations.catalogue import CATALOGUE
from waverisk.calculations.framework.calculation import Calculation, Files

router = APIRouter(route_class=LimitedFormRoute)

# By the first part of the path. Generated clients name their packages by the tags.
TAGS = {
    "studies": "Design heights",
    "design-height": "Design heights",
    "fits": "Design heights",
    "records": "Records",
    "encounter": "Encounter probability",
    "design-basis": "Design basis",
    "contours": "Design basis",
    "joint": "Design basis",
    "reliability": "Reliability",
    "sea-state": "Sea states",
    "hurricane": "Coast and breakwater",
    "waves": "Coast and breakwater",
    "breakwater": "Coast and breakwater",
}


def _unpacked(body: BaseModel) -> tuple[BaseModel, Files]:
    return body.unpacked() if isinstance(body, UploadForm) else (body, {})


def _add_route(calculation: Calculation, body_type: Any) -> None:
    # Endpoints are plain functions, which FastAPI runs off the event loop.
    def post(request: BaseModel) -> Any:
        return calculation.run(*_unpacked(request), direct=True)

    def get() -> Any:
        return calculation.run()

    post.__annotations__["request"] = body_type
    router.add_api_route(
        calculation.path,
        post if body_type else get,
        methods=["POST" if body_type else "GET"],
        name=calculation.operation_id,
        description=calculation.description,
        response_model=calculation.result_type,
        tags=[TAGS[calculation.path.split("/")[1]]],
    )


def _add_twin(calculation: Calculation, body_type: Any) -> None:
    def twin(request: BaseModel, submit: Submit) -> Job:
        assert calculation.chunked
        return submit(calculation.chunked, calculation.job_request(*_unpacked(request)))

    twin.__annotations__["request"] = body_type
    difference = (
        ". The files are read at once, and are not stored."
        if calculation.upload
        else ": the same body and result, but for more work."
    )
    router.post(
        f"/jobs{calculation.path}",
        name="submit" + re.sub(r"\W", "_", calculation.path),
        description=f"`/v1{calculation.path}` as a job{difference}",
        tags=["Jobs"],
        **ACCEPTED,
    )(twin)


for entry in CATALOGUE.values():
    body: Any = Annotated[form_of(entry), MULTIPART] if entry.upload else entry.request_type
    _add_route(entry, body)
    if entry.chunked:
        _add_twin(entry, body)
