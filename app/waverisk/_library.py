"""The routes as Python functions: the same fields in, the same result out, and no limit on running time."""

import difflib
import os
import warnings
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, TypeAlias, TypeVar, get_type_hints

import numpy as np
from pydantic import BaseModel, ValidationError
from pydantic_core import to_jsonable_python

from waverisk import __version__
from waverisk.calculations.catalogue import LONG_CALCULATIONS
from waverisk.calculations.design_height.index import (
    DESIGN_HEIGHT,
    DesignHeightRequest,
    DesignHeightResult,
)
from waverisk.calculations.encounter.index import EncounterRequest, EncounterResult, solve_encounter
from waverisk.calculations.fits.index import FITTING, FitRequest, FitResult
from waverisk.calculations.framework.base import Request, Result
from waverisk.calculations.framework.problems import invalid_fields, problem_of
from waverisk.calculations.inputs.record_options import PeakOptions
from waverisk.calculations.records.peaks import PeaksResult, find_peaks
from waverisk.calculations.reliability.form import FormRequest, FormResult, find_design_points
from waverisk.calculations.reliability.monte_carlo import MONTE_CARLO, MonteCarloRequest, MonteCarloResult
from waverisk.calculations.studies import STUDY, StudyOptions, StudyResult, read_study
from waverisk.engine.errors import InputError
from waverisk.records.formats.uploads import UploadedFile
from waverisk.reports.formats import as_html
from waverisk.reports.sources import ReportRequest

FilePath: TypeAlias = str | os.PathLike[str]
FieldsT = TypeVar("FieldsT", bound=BaseModel)
ResultT = TypeVar("ResultT", bound=Result)


class ResultWarning(UserWarning):
    """One of a result's `warnings`. Its text starts with the code."""


def study(files: FilePath | Iterable[FilePath], /, **options: Any) -> StudyResult:
    """`/v1/studies`: from the files of a record, `lifetime_years` and `probability` to a design height."""
    return _answer(lambda given: STUDY.run(read_study(_opened(files), given)), StudyOptions, options)


def storm_peaks(files: FilePath | Iterable[FilePath], /, **options: Any) -> PeaksResult:
    """`/v1/records/peaks`: storm peaks or annual maxima, with a `sample` to pass on."""
    return _answer(lambda given: find_peaks(_opened(files), given), PeakOptions, options)


def fit(**fields: Any) -> FitResult:
    """`/v1/fits`: a `distribution` fitted to a `sample`, with its return levels."""
    return _answer(FITTING.run, FitRequest, fields)


def design_height(**fields: Any) -> DesignHeightResult:
    """`/v1/design-height`: heights for `probabilities` in `lifetime_years`, and the other way round."""
    return _answer(DESIGN_HEIGHT.run, DesignHeightRequest, fields)


def encounter(**fields: Any) -> EncounterResult:
    """`/v1/encounter`: `return_period_years`, `lifetime_years` or `probability`, from the other two."""
    return _answer(solve_encounter, EncounterRequest, fields)


def form(**fields: Any) -> FormResult:
    """`/v1/reliability/form`: β and the design points of a `model`, checked by sampling."""
    return _answer(find_design_points, FormRequest, fields)


def monte_carlo(**fields: Any) -> MonteCarloResult:
    """`/v1/reliability/monte-carlo`: the failure probability of a `model`, with its interval."""
    return _answer(MONTE_CARLO.run, MonteCarloRequest, fields)


def calculate(route: str, /, **fields: Any) -> Any:
    """Any calculation whose route takes JSON, such as `calculate("breakwater/armour", ...)`."""
    calculations, path = _by_route(), "/" + route.strip("/").removeprefix("v1/")
    if path not in calculations:
        nearest = ", ".join(difflib.get_close_matches(path, calculations, cutoff=0))
        raise InputError(f"No calculation takes JSON at {path}. The nearest are {nearest}.")
    return _answer(*calculations[path], fields)


def report(result: Result, *, request: Mapping[str, Any] | None = None, title: str | None = None) -> str:
    """`/v1/reports`: one self-contained HTML page. Except for a study, it needs the `request`'s fields."""
    source = _checked(ReportRequest, {"result": result, "request": request, "title": title})
    return as_html(source, {"waverisk": __version__})


def _answer(run: Callable[[FieldsT], ResultT], kind: type[FieldsT], fields: Mapping[str, Any]) -> ResultT:
    try:
        result = run(_checked(kind, fields))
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
    if not paths:
        raise InputError("Give at least one file.", pointer="/files")
    return [UploadedFile(path.name, path) for path in paths]


def _by_route() -> dict[str, tuple[Callable[[Any], Result], type[BaseModel]]]:
    from waverisk.api.app import SUBJECTS  # FastAPI loads only for those who come here

    found: dict[str, tuple[Callable[[Any], Result], type[BaseModel]]] = {}
    for subject in SUBJECTS:
        for route in subject.router.routes:
            hints = get_type_hints(route.endpoint)
            if hints.keys() == {"request", "return"} and issubclass(hints["request"], Request):
                found[route.path] = route.endpoint, hints["request"]
    return found | {each.path: (each.run, each.request_type) for each in LONG_CALCULATIONS if each.json_twin}
