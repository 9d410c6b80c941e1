"""Which results have a report, and what else goes into it."""

import operator
import pkgutil
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial, reduce
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from waverisk.calculations.catalogue import CATALOGUE
from waverisk.calculations.framework.base import Request, example
from waverisk.calculations.framework.calculation import Calculation
from waverisk.calculations.inputs.reliability_model import ReliabilityModel
from waverisk.engine.errors import InputError
from waverisk.reports.document import Report
from waverisk.reports.inputs import input_tables
from waverisk.reports.plain import plain_report

WRITERS: dict[type, Callable[[Any], Report]] = {
    entry.result_type: pkgutil.resolve_name(f"waverisk.reports.{entry.report}")
    if entry.report
    else partial(plain_report, purpose=entry.description)
    for entry in reversed(CATALOGUE.values())
}
TITLE_BLOCK = {
    "project": "Project",
    "client": "Client",
    "revision": "Revision",
    "date": "Date",
    "prepared_by": "Prepared by",
    "checked_by": "Checked by",
}
OF_A_MODEL = {
    entry.result_type
    for entry in CATALOGUE.values()
    if getattr(getattr(entry.request_type, "model_fields", {}).get("model"), "annotation", None)
    is ReliabilityModel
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
Line = Annotated[str | None, Field(max_length=200)]
PartT = TypeVar("PartT")


class TitleBlock(Request):
    """The head of a report. What is left out stays blank, to be filled in by hand."""

    title: Line = None
    """A line under the heading, such as the structure and its section."""
    project: Line = None
    """The name or number of the project."""
    client: Line = None
    """For whom the report is made."""
    revision: Line = None
    """Such as `B`."""
    date: Line = None
    """As it is to be printed."""
    prepared_by: Line = None
    """A name."""
    checked_by: Line = None
    """A name."""

    def title_block(self, *, blanks: bool = False) -> list[tuple[str, str]]:
        lines = [(heading, getattr(self, name) or "") for name, heading in TITLE_BLOCK.items()]
        return lines if blanks else [line for line in [("Title", self.title or ""), *lines] if line[1]]


class ReportRequest(TitleBlock):
    """The result of any calculation. Nothing is calculated again."""

    model_config = example(**EXAMPLE) | ConfigDict(strict=False)

    result: Reportable
    """As a route or a job returned it, from this release or an earlier one."""
    request: dict[str, Any] | None = None
    """The body that gave the result. A report lists it as its inputs; an upload's result holds its own."""

    @property
    def calculations(self) -> list[Calculation]:
        """Those that give this kind of result."""
        return [entry for entry in CATALOGUE.values() if entry.result_type is type(self.result)]

    @property
    def needs_request(self) -> bool:
        return self.calculations[0].request_type is not None

    def report(self) -> Report:
        report = WRITERS[type(self.result)](self.result)
        if report.inputs or self.request is None:  # the result of an upload holds its own inputs
            return report
        return replace(report, inputs=input_tables(self.request, self._checked(), self._model(self.request)))

    def _checked(self) -> BaseModel | None:
        """The request with its labels and units. One that is not valid is shown as it was written."""
        for entry in self.calculations:
            with suppress(ValidationError):
                return entry.request_type.model_validate(self.request) if entry.request_type else None
        return None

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


def pick(parts: Mapping[str, PartT], name: str, what: str) -> PartT:
    if name not in parts:
        raise InputError(
            f"This result has no {what} {name}. It has: {', '.join(parts) or 'none'}.", code="not_in_report"
        )
    return parts[name]
