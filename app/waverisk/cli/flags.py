"""Command-line flags from a model's fields, so that the command and the API take the same options."""

import argparse
from collections.abc import Mapping
from typing import Any, TypeVar, get_args, get_origin

from pydantic import BaseModel, ValidationError

from waverisk.engine.errors import InputError

SettingsT = TypeVar("SettingsT", bound=BaseModel)


def add_flags(
    parser: argparse.ArgumentParser,
    model: type[BaseModel],
    short_names: Mapping[str, str] | None = None,
    renamed: Mapping[str, str] | None = None,
) -> None:
    for name, field in model.model_fields.items():
        flags = [(renamed or {}).get(name, f"--{name.replace('_', '-')}")]
        if short_names and name in short_names:
            flags.insert(0, short_names[name])
        text = field.description or ""
        if not field.is_required() and field.default_factory is None and field.default not in (None, []):
            text += f" (default: {field.default})"
        kind: dict[str, Any] = {"metavar": name.rsplit("_", 1)[-1].upper()}
        if field.annotation in (bool, bool | None):
            kind = {"action": argparse.BooleanOptionalAction}
        elif any(get_origin(part) is list for part in (field.annotation, *get_args(field.annotation))):
            kind["action"] = "append"
        parser.add_argument(
            *flags, dest=name, required=field.is_required(), help=text.replace("%", "%%"), **kind
        )


def given_flags(arguments: argparse.Namespace, model: type[BaseModel]) -> dict[str, Any]:
    return {name: value for name in model.model_fields if (value := getattr(arguments, name)) is not None}


def read_settings(arguments: argparse.Namespace, model: type[SettingsT]) -> SettingsT:
    """Settings from flags and the environment. A wrong one is named as it is typed, without its value."""
    try:
        return model(**given_flags(arguments, model))
    except ValidationError as error:
        fault = error.errors()[0]
        cause = fault["msg"].removeprefix("Value error, ")
        if fault["loc"]:
            name = str(fault["loc"][0])
            cause = f"--{name.replace('_', '-')} or WAVERISK_{name.upper()}: {cause}"
        raise InputError(cause) from None
