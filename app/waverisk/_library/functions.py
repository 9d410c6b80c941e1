"""The routes as Python functions: the same fields in, the same result out, and no limit on running time."""

import json
import os
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np
from pydantic import BaseModel, ValidationError
from pydantic_core import to_jsonable_python

from waverisk import __version__
from waverisk._library.data import FilePath, Record, as_files
from waverisk._library.signatures import with_fields_of
from waverisk.calculations.breakwater.studies import BreakwaterStudyResult
from waverisk.calculations.catalogue import find_calculation
from waverisk.calculations.design_basis.result import BasisResult
from waverisk.calculations.design_height.index import DesignHeightResult
from waverisk.calculations.encounter.index import EncounterResult
from waverisk.calculations.fits.index import FitResult
from waverisk.calculations.framework.base import Request, Result
from waverisk.calculations.framework.problems import invalid_fields, problem_of
from waverisk.calculations.records.peaks import PeaksResult
from waverisk.calculations.reliability.form import FormResult
from waverisk.calculations.reliability.monte_carlo import MonteCarloResult
from waverisk.calculations.studies import StudyResult
from waverisk.engine.errors import InputError
from waverisk.reports.formats import as_html
from waverisk.reports.progress import progress_bar
from waverisk.reports.sources import ReportRequest

UNNAMED = {"files": "significant wave height", "level_files": "water level"}  # what bare values are
FieldsT = TypeVar("FieldsT", bound=BaseModel)


class ResultWarning(UserWarning):
    """One of a result's `warnings`. Its text starts with the code."""


@with_fields_of("/studies")
def study(files: Record, /, *, progress: bool = True, **fields: Any) -> StudyResult:
    """From a wave record, a lifetime and a probability to a design height, as `/v1/studies`."""
    return cast(StudyResult, _answer("/studies", {**fields, "files": files}, progress))


@with_fields_of("/design-basis")
def design_basis(files: Record, /, *, level_files: Record | None = None, **fields: Any) -> BasisResult:
    """Heights, periods, contours, crests and water levels of one site, as `/v1/design-basis`."""
    return cast(BasisResult, _answer("/design-basis", {**fields, "files": files, "level_files": level_files}))


@with_fields_of("/breakwater/studies")
def breakwater_study(
    files: Record, /, *, level_files: Record | None = None, progress: bool = True, **fields: Any
) -> BreakwaterStudyResult:
    """From a wave record and a site to the section of a rubble mound, as `/v1/breakwater/studies`.

    `site` is a dict, or the path of its JSON file.
    """
    if isinstance(site := fields.get("site"), os.PathLike) or str(site).lower().endswith(".json"):
        text = Path(cast(FilePath, site)).read_bytes()
        fields["site"] = text.decode(json.detect_encoding(text), errors="replace")
    fields |= {"files": files, "level_files": level_files}
    return cast(BreakwaterStudyResult, _answer("/breakwater/studies", fields, progress))


@with_fields_of("/records/peaks")
def storm_peaks(files: Record, /, **fields: Any) -> PeaksResult:
    """Storm peaks or annual maxima, with a `sample` to pass on, as `/v1/records/peaks`."""
    return cast(PeaksResult, _answer("/records/peaks", {**fields, "files": files}))


@with_fields_of("/fits")
def fit(*, progress: bool = True, **fields: Any) -> FitResult:
    """A distribution fitted to a sample, with its return levels, as `/v1/fits`."""
    return cast(FitResult, _answer("/fits", fields, progress))


@with_fields_of("/design-height")
def design_height(*, progress: bool = True, **fields: Any) -> DesignHeightResult:
    """Heights for probabilities in a lifetime, and the other way round, as `/v1/design-height`."""
    return cast(DesignHeightResult, _answer("/design-height", fields, progress))


@with_fields_of("/encounter")
def encounter(**fields: Any) -> EncounterResult:
    """The return period, the lifetime or the probability, from the other two, as `/v1/encounter`."""
    return cast(EncounterResult, _answer("/encounter", fields))


@with_fields_of("/reliability/form")
def form(**fields: Any) -> FormResult:
    """β and the design points of a model, checked by sampling, as `/v1/reliability/form`."""
    return cast(FormResult, _answer("/reliability/form", fields))


@with_fields_of("/reliability/monte-carlo")
def monte_carlo(*, progress: bool = True, **fields: Any) -> MonteCarloResult:
    """The failure probability of a model, with its interval, as `/v1/reliability/monte-carlo`."""
    return cast(MonteCarloResult, _answer("/reliability/monte-carlo", fields, progress))


def calculate(route: str, /, *, progress: bool = True, **fields: Any) -> Any:
    """Any calculation by its route, such as `calculate("breakwater/armour", ...)`.

    The other arguments are the fields of the route. An upload takes its record as `files`.
    """
    return _answer(route, fields, progress)


def report(
    result: Result,
    *,
    request: Mapping[str, Any] | None = None,
    title: str | None = None,
    project: str | None = None,
    client: str | None = None,
    revision: str | None = None,
    date: str | None = None,
    prepared_by: str | None = None,
    checked_by: str | None = None,
) -> str:
    """One self-contained HTML page, as `/v1/reports`.

    It lists the inputs, so it needs the fields of the `request`. A study, a design basis and a breakwater
    study hold their own. The other arguments fill in the title block.
    """
    heading = {"title": title, "project": project, "client": client, "revision": revision, "date": date}
    heading |= {"prepared_by": prepared_by, "checked_by": checked_by}
    given = request and {name: value for name, value in request.items() if name not in UNNAMED}
    source = _checked(ReportRequest, {"result": result, "request": given, **heading})
    return as_html(source, {"waverisk": __version__})


def _answer(route: str, fields: dict[str, Any], progress: bool = False) -> Result:
    calculation = find_calculation(route)
    parts = calculation.upload.parts if calculation.upload else ()
    files = {part: as_files(fields.pop(part, None), UNNAMED[part]) for part in parts}
    if parts and not files["files"]:
        raise InputError("Give at least one file.", pointer="/files")
    try:
        request = _checked(calculation.request_type or Request, fields)
        with progress_bar(progress) as show:
            result: Result = calculation.run(request, files, progress=show)
    except ValidationError as error:
        if problem := problem_of(error):
            raise InputError(problem.detail, code=problem.type.rpartition(":")[2]) from None
        raise
    for caution in result.warnings:
        warnings.warn(f"{caution.code}: {caution.message}", ResultWarning, stacklevel=3)
    return result


def _checked(kind: type[FieldsT], fields: Mapping[str, Any]) -> FieldsT:
    document = to_jsonable_python(fields, fallback=_as_numbers)
    try:
        return kind.model_validate(document)
    except ValidationError as error:
        problem = invalid_fields(error.errors(), document)
        raise InputError(problem.detail, pointer=problem.errors[0].pointer) from None


def _as_numbers(value: object) -> object:
    if not hasattr(value, "__array__"):
        raise InputError(f"A {type(value).__name__} is no field value. Give numbers, text, lists or dicts.")
    # A masked value becomes None, and is refused. Without its mask it would pass for a real one.
    return np.asanyarray(value).tolist()
