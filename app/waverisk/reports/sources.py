"""Which results have a report, and what else goes into it."""

import operator
import pkgutil
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import reduce
from typing import Annotated, Any, TypeVar

from pydantic import ConfigDict, Field, ValidationError

from waverisk.calculations.catalogue import CATALOGUE
from waverisk.calculations.framework.base import Request, example
from waverisk.calculations.inputs.reliability_model import ReliabilityModel
from waverisk.engine.errors import InputError
from waverisk.reports.document import Report
from waverisk.reports.inputs import input_tables

WRITERS: dict[type, Callable[[Any], Report]] = {
    entry.result_type: pkgutil.resolve_name(f"waverisk.reports.{entry.report}")
    for entry in CATALOGUE.values()
    if entry.report
}
OF_A_MODEL = {
    entry.result_type
    for entry in CATALOGUE.values()
    if "model" in getattr(entry.request_type, "model_fields", ())
}
Reportable: Any = Annotated[reduce(operator.or_, WRITERS), Field(discriminator="kind")]
EXAMPLE = {  # without a null, which FastAPI would drop from the document
    "title": "Quay wall, section 2",
    "request": {
        "model": {
            "variables": {"load": {"distribution": "normal", "mean": 5, "std": 1}},
            "limit_state": "7 - load",
        },
        "method": "crude",
        "target_cov": 0.07,
        "lifetime_years": 10,
    },
    "result": {
        "kind": "monte_carlo",
        "warnings": [],
        "probability": 0.023,
        "cov": 0.065,
        "lower": 0.0202,
        "upper": 0.0261,
        "beta": 1.995,
        "method": "crude",
        "samples": 10000,
        "evaluations": 10000,
        "target_cov": 0.07,
        "undefined_share": 0,
        "sensitivities": {"load": {"importance": 1, "mean_u": 2.37, "value": 7.37}},
        "history": [{"samples": 10000, "probability": 0.023, "lower": 0.0202, "upper": 0.0261}],
        "exceedance_curves": [],
        "lifetime": {
            "lifetime_years": 10,
            "probability": 0.208,
            "lower": 0.185,
            "upper": 0.232,
            "beta": 0.815,
        },
        "seed": 0,
    },
}
NameT = TypeVar("NameT", bound=str)
PartT = TypeVar("PartT")


class ReportRequest(Request):
    """A result that has a report. Nothing is calculated again."""

    model_config = example(**EXAMPLE) | ConfigDict(strict=False)

    result: Reportable
    """As a route or a job returned it, from this release or an earlier one."""
    request: dict[str, Any] | None = None
    """The body that gave the result. A report lists it as its inputs; an upload's result holds its own."""
    title: str | None = Field(None, max_length=200)
    """Such as the name of the project."""

    def report(self) -> Report:
        report = WRITERS[type(self.result)](self.result)
        if report.inputs or self.request is None:  # the result of an upload holds its own inputs
            return report
        return replace(report, inputs=input_tables(self.request, self._model(self.request)))

    def _model(self, request: Mapping[str, Any]) -> dict[str, Any] | None:
        if isinstance(built := getattr(self.result, "model", None), ReliabilityModel):
            return built.model_dump(exclude_none=True)
        if type(self.result) not in OF_A_MODEL:
            return None
        try:
            return ReliabilityModel.model_validate(request.get("model")).model_dump(exclude_none=True)
        except ValidationError:
            raise InputError(
                "This is not the valid model that gave the result.", pointer="/request/model"
            ) from None


def pick(parts: Mapping[NameT, PartT], name: NameT, what: str) -> PartT:
    if name not in parts:
        raise InputError(
            f"This result has no {what} {name}. It has: {', '.join(parts) or 'none'}.", code="not_in_report"
        )
    return parts[name]
