"""What every calculation passes through: its data are screened on the way in, its figures on the way out."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Generic, Self, TypeVar, get_args

from waverisk.calculations.framework.base import Request, Result
from waverisk.calculations.framework.physical_limits import impossible_figures
from waverisk.engine.errors import Caution, InputError, json_pointer, worst_first
from waverisk.engine.warning_codes import Severity

RequestT = TypeVar("RequestT")
ResultT = TypeVar("ResultT", bound=Result)


class Observations(Request):
    # Observed values in a request. They are screened wherever they stand, before any calculation sees them.

    def screened(self, holder: Request | None) -> tuple[Self, list[Caution]]:
        """Without what cannot be true, and with warnings. `holder` is the part of the request around it."""
        raise NotImplementedError


@dataclass(frozen=True)
class Screening(Generic[RequestT]):
    request: RequestT
    """The one to calculate with."""
    cautions: list[Caution]

    @contextmanager
    def explaining_refusals(self) -> Iterator[None]:
        """A fault of the data is the likely cause of a refusal, so the refusal names it."""
        try:
            yield
        except InputError as error:
            if self.cautions and error.code != "too_long_for_direct_route":
                error.args = (f"{error} {worst_first(self.cautions)[0].message}",)
            raise

    def checked(self, result: ResultT) -> ResultT:
        """With the warnings that the calculation has not given itself, or has given less severely."""
        found = [*self.cautions, *impossible_figures(self.request, result)]
        rank = get_args(Severity).index
        own = {each.code: rank(each.severity) for each in reversed(result.warnings)}
        added = [each for each in found if each.code not in own or rank(each.severity) < own[each.code]]
        if not added:
            return result
        kept = [each for each in result.warnings if each.code not in {new.code for new in added}]
        return result.model_copy(update={"warnings": worst_first([*added, *kept])})


def screen_request(request: RequestT) -> Screening[RequestT]:
    """Only a JSON request is screened here. What is read from files has been screened as a record."""
    cautions: list[Caution] = []
    return Screening(_screened(request, None, (), cautions), cautions)


def _screened(part: Any, holder: Request | None, path: tuple[str | int, ...], cautions: list[Caution]) -> Any:
    """The same object if nothing in it changes."""
    if isinstance(part, Observations):
        screened, found = part.screened(holder)
        place = f"In {json_pointer(*path)}: " if any(isinstance(step, int) for step in path) else ""
        cautions += [Caution(each.code, place + each.message, each.severity) for each in found]
        return screened
    if isinstance(part, list) and part and isinstance(part[0], Request):
        entries = [_screened(entry, holder, (*path, index), cautions) for index, entry in enumerate(part)]
        return part if all(new is old for new, old in zip(entries, part, strict=True)) else entries
    if not isinstance(part, Request):
        return part
    fields = {
        name: _screened(getattr(part, name), part, (*path, name), cautions)
        for name in type(part).model_fields
    }
    if all(value is getattr(part, name) for name, value in fields.items()):
        return part
    # A copy would keep what the request has cached of its old data.
    return type(part).model_construct(_fields_set=part.model_fields_set, **fields)
