"""The routes as Python functions: the same fields in, the same result out, and no limit on running time."""

import os
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, TypeAlias, TypeVar, cast

import numpy as np
from pydantic import BaseModel, ValidationError
from pydantic_core import to_jsonable_python

from waverisk import __version__
from waverisk.calculations.catalogue import find_calculation
from waverisk.calculations.design_height.index import (
    DesignHeightResult,
)
from waverisk.calculations.encounter.index import EncounterResult
from waverisk.calculations.fits.index import FitResult
from waverisk.calculations.framework.base import Request, Result
from waverisk.calculations.framework.problems import invalid_fields, problem_of
from waverisk.calculations.records.peaks import PeaksResult
from waverisk.calculations.reliability.form import FormResult
from waverisk.calculations.reliability.monte_carlo import MonteCarloResult
from waverisk.calculations.studies import StudyResult
from waverisk.engine.errors import InputError
from waverisk.records.formats.uploads import UploadedFile
from waverisk.reports.formats import as_html
from waverisk.reports.sources import ReportRequest

FilePath: TypeAlias = str | os.PathLike[str]
FieldsT = TypeVar("FieldsT", bound=BaseModel)


class ResultWarning(UserWarning):
    """One of a result's `warnings`. Its text starts with the code."""


def study(files: FilePath | Iterable[FilePath], /, **options: Any) -> StudyResult:
    """`/v1/studies`: from the files of a record, `lifetime_years` and `probability` to a design height."""
    return cast(StudyResult, _answer("/studies", {**options, "files": files}))


def storm_peaks(files: FilePath | Iterable[FilePath], /, **options: Any) -> PeaksResult:
    """`/v1/records/peaks`: storm peaks or annual maxima, with a `sample` to pass on."""
    return cast(PeaksResult, _answer("/records/peaks", {**options, "files": files}))


def fit(**fields: Any) -> FitResult:
    """`/v1/fits`: a `distribution` fitted to a `sample`, with its return levels."""
    return cast(FitResult, _answer("/fits", fields))


def design_height(**fields: Any) -> DesignHeightResult:
    """`/v1/design-height`: heights for `probabilities` in `lifetime_years`, and the other way round."""
    return cast(DesignHeightResult, _answer("/design-height", fields))


def encounter(**fields: Any) -> EncounterResult:
    """`/v1/encounter`: `return_period_years`, `lifetime_years` or `probability`, from the other two."""
    return cast(EncounterResult, _answer("/encounter", fields))


def form(**fields: Any) -> FormResult:
    """`/v1/reliability/form`: β and the design points of a `model`, checked by sampling."""
    return cast(FormResult, _answer("/reliability/form", fields))


def monte_carlo(**fields: Any) -> MonteCarloResult:
    """`/v1/reliability/monte-carlo`: the failure probability of a `model`, with its interval."""
    return cast(MonteCarloResult, _answer("/reliability/monte-carlo", fields))


def calculate(route: str, /, **fields: Any) -> Any:
    """Any calculation, such as `calculate("breakwater/armour", ...)`. An upload takes paths as `files`."""
    return _answer(route, fields)


def report(result: Result, *, request: Mapping[str, Any] | None = None, title: str | None = None) -> str:
    """`/v1/reports`: one self-contained HTML page. Except for a study, it needs the `request`'s fields."""
    source = _checked(ReportRequest, {"result": result, "request": request, "title": title})
    return as_html(source, {"waverisk": __version__})


def _answer(route: str, fields: dict[str, Any]) -> Result:
    calculation = find_calculation(route)
    parts = calculation.upload.parts if calculation.upload else ()
    files = {part: _opened(fields.pop(part, ())) for part in parts}
    if parts and not files["files"]:
        raise InputError("Give at least one file.", pointer="/files")
    try:
        result: Result = calculation.run(_checked(calculation.request_type or Request, fields), files)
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


def _opened(files: FilePath | Iterable[FilePath]) -> list[UploadedFile]:
    paths = [Path(files)] if isinstance(files, str | os.PathLike) else list(map(Path, files))
    return [UploadedFile(path.name, path) for path in paths]
