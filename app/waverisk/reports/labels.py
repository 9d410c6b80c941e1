"""The names of fields as a reader knows them, and their units."""

import re
from collections.abc import Iterator
from functools import cache
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel

from waverisk.calculations.catalogue import CATALOGUE

LABELS = {
    "bias_cov": "error common to the whole record (CoV)",
    "measurement_cov": "error of each storm (CoV)",
    "data_cov": "error of the wave data (CoV)",
    "target_cov": "precision asked of the sampling (CoV)",
    "wave_priors": "prior knowledge of waves",
    "cot_slope": "cotangent of the slope",
    "cot_rear_slope": "cotangent of the rear slope",
    "cot_slope_cov": "slope (CoV)",
    "separation_hours": "least time between storms",
    "height_2_percent": "H2%",
    "run_up_1_percent": "run-up of 1 % of the waves",
    "level_utc_offset_hours": "time zone of the levels",
    "level_files": "tide gauge files",
    "events_per_year": "storms a year",
    "log_mean": "mean of the logarithm",
    "log_std": "standard deviation of the logarithm",
    "van_der_meer": "Van der Meer",
    "van_der_meer_deep": "Van der Meer, deep water",
    "van_der_meer_shallow": "Van der Meer, shallow water",
    "van_der_meer_2021": "Van der Meer (2021)",
    "van_gent_van_der_werf": "Van Gent and Van der Werf",
    "plug_in": "plug-in",
    "form": "FORM",
    "beta": "β",
    "cov": "coefficient of variation",
    "std": "standard deviation",
}
# A description states its unit as "in metres" or "in m/s". The longer spelling comes first.
UNITS = {
    "m³/s per metre": "m³/s/m",
    "kg/m³": "kg/m³",
    "m/s": "m/s",
    "m²": "m²",
    "metres": "m",
    "m": "m",
    "seconds": "s",
    "s": "s",
    "kg": "kg",
    "Pa": "Pa",
    "degrees": "degrees",
    "years": "years",
    "hours": "hours",
}
_UNIT = re.compile(rf"\b[Ii]n ({'|'.join(UNITS)})(?![\w/])(?! a year| of| per)")
_SUFFIX = re.compile(r"(?<!observed)_(years|hours)$")


def label(name: str) -> str:
    if name.endswith("_cov") and name not in LABELS:
        return f"{label(name.removesuffix('_cov'))} (CoV)"
    return LABELS.get(name) or _SUFFIX.sub("", name).replace("_", " ")


def unit_of(name: str, description: str | None) -> str | None:
    """None where the description names no unit, or several."""
    if suffix := _SUFFIX.search(name):
        return suffix[1]
    if description is None and name.endswith("_mass"):  # of a grading
        return "kg"
    found = {UNITS[spelling] for spelling in _UNIT.findall(description or "")}
    return found.pop() if len(found) == 1 and not name.endswith(("_cov", "units")) else None


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:] if text[:1].isascii() else text


def in_words(message: str) -> str:
    """A message with the names of our fields spelt out. Names of files and of users' variables stay."""
    return re.sub(
        r"(?<![\w'/.-])([a-z0-9]+(?:_[a-z0-9]+)+)(?![\w'-]|\.\w)", _spelt_out, message.replace("`", "")
    )


def _spelt_out(name: re.Match[str]) -> str:
    return label(name[1]) if name[1] in _field_names() else name[0]


@cache
def _field_names() -> frozenset[str]:
    seen: set[type[BaseModel]] = set()
    todo: list[Any] = [t for entry in CATALOGUE.values() for t in (entry.request_type, entry.result_type)]
    while todo:
        for model in set(_models_in(todo.pop())) - seen:
            seen.add(model)
            todo += [field.annotation for field in model.model_fields.values()]
    return frozenset({*LABELS, *(name for model in seen for name in model.model_fields)})


def is_choice(value: object, annotation: Any) -> bool:
    """Whether the value is one of our own words for a field, and so no text of the user's."""
    parts = get_args(annotation)
    return value in parts if get_origin(annotation) is Literal else any(is_choice(value, p) for p in parts)


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for part in get_args(annotation):
        yield from _models_in(part)
