"""The named arguments, types and docstring of a library function, from the fields of its route."""

import inspect
import operator
import textwrap
import types
from collections.abc import Callable, Iterable, Mapping
from functools import reduce
from typing import Annotated, Any, Literal, TypeVar, Union, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from waverisk.calculations.catalogue import CATALOGUE

FunctionT = TypeVar("FunctionT", bound=Callable[..., Any])
OWN_ARGUMENTS = {
    "files": "The record: paths, a pandas Series or DataFrame, an xarray DataArray or Dataset, a dict of "
    "columns, a pair (times, values), or an array of peaks or annual maxima.",
    "level_files": "The record of a tide gauge, in any of the same forms.",
    "progress": "Show a progress bar in a terminal or a notebook, once the work has taken a second.",
}


def with_fields_of(route: str) -> Callable[[FunctionT], FunctionT]:
    """Each field becomes a keyword argument in place of `**`. The route's model checks them."""

    def describe(function: FunctionT) -> FunctionT:
        model, signature = CATALOGUE[route].request_type, inspect.signature(function)
        assert model
        own = {name: p for name, p in signature.parameters.items() if p.kind is not p.VAR_KEYWORD}
        fields = sorted(model.model_fields.items(), key=lambda each: not each[1].is_required())
        added = [_parameter(name, field) for name, field in fields if name not in own]
        parameters = sorted([*added, *own.values()], key=lambda p: (p.kind, p.default is not p.empty))
        texts = OWN_ARGUMENTS | {name: field.description or "" for name, field in fields}
        entries = (
            f"{p.name}\n{textwrap.indent(textwrap.fill(texts[p.name], 90), '    ')}" for p in parameters
        )
        function.__doc__ = "\n".join(
            [inspect.getdoc(function) or "", "", "Parameters", "----------", *entries]
        )
        function.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
        return function

    return describe


def _parameter(name: str, field: FieldInfo) -> inspect.Parameter:
    default = inspect.Parameter.empty if field.is_required() else field.get_default(call_default_factory=True)
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=_accepted(field.annotation)
    )


def _accepted(annotation: Any) -> Any:
    """A dict or a part of a result serves for a model, and an array for a list."""
    origin, parts = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return _accepted(parts[0])
    if origin in (Union, types.UnionType):
        return reduce(operator.or_, map(_accepted, parts))
    if origin is Literal or annotation in (bool, int, float, str, type(None)):
        return annotation
    if origin is list:
        return types.GenericAlias(Iterable, _accepted(parts[0]))
    return Mapping[str, Any] | BaseModel
