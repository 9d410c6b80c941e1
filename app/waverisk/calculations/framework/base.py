"""The rules that every request and result keeps, and the quantities that many share."""

import importlib
import os
from collections.abc import Mapping
from types import ModuleType
from typing import Annotated, Any, ClassVar

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, GetJsonSchemaHandler
from pydantic_core import CoreSchema

from waverisk.engine.errors import Caution, worst_first

# Bounds are wide enough for any site and narrow enough that products and powers stay finite.
Probability = Annotated[float, Field(ge=1e-100, lt=1)]
Years = Annotated[float, Field(ge=1e-6, le=1e18)]
Number = Annotated[float, Field(ge=-1e12, le=1e12)]
Positive = Annotated[float, Field(ge=1e-12, le=1e12)]
Seed = Annotated[int, Field(ge=0, lt=2**53, description="The same request and seed give the same answer.")]


class Model(BaseModel):
    """A part of a result. The docstring under a field is its description in OpenAPI."""

    model_config = ConfigDict(
        frozen=True,
        allow_inf_nan=False,
        use_attribute_docstrings=True,
    )
    # For fields with general names, the name in `physical_limits` of the quantity that they hold.
    stands_for: ClassVar[Mapping[str, str]] = {}

    @classmethod
    def __get_pydantic_json_schema__(cls, core: CoreSchema, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        """A field with one possible value is the tag of a union, and is described as that."""
        schema = handler(core)
        for field in handler.resolve_ref_schema(schema).get("properties", {}).values():
            if "const" in field:
                field.setdefault(
                    "description", f"Always `{field['const']}`, which tells this object from others."
                )
        return schema


class Request(Model):
    """A JSON request or a part of one: no unknown field, and no string or boolean for a number."""

    model_config = ConfigDict(extra="forbid", strict=True)


class FormOptions(Model):
    """The options of an upload. Form fields and command-line flags arrive as text, so they are converted."""

    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True)


class Result(Model):
    """A whole answer. Each subclass narrows `kind` to a literal with no default."""

    kind: str
    warnings: Annotated[list[Caution], AfterValidator(worst_first)]
    """Reasons to doubt the numbers, worst first. Show them to whoever relies on the result."""

    def __repr__(self) -> str:
        return str(_display().summary(self))

    __str__ = __repr__

    def _repr_html_(self) -> str:
        return str(_display().html(self))

    def to_frame(self, name: str | None = None) -> Any:
        """One table as a pandas DataFrame, by default the main one. A printed result lists the names."""
        return _display().frame(self, name)

    def to_frames(self) -> dict[str, Any]:
        """Every table as a pandas DataFrame, by name."""
        return dict(_display().frames(self))

    def plot(self, name: str | None = None, ax: Any = None) -> Any:
        """Draw one plot on the Matplotlib axes `ax`, or on a new figure, and return the axes.

        A plot with several panels, or a polar one, takes the place of `ax`.
        """
        return _display().plot(self, name, ax)

    def to_excel(self, path: str | os.PathLike[str]) -> None:
        """Write every table to one Excel workbook."""
        _display().write_workbook(self, path)


def _display() -> ModuleType:
    """The library's code, which lies above this layer and is loaded only when someone looks at a result."""
    return importlib.import_module("waverisk._library.display")


def example(**fields: Any) -> ConfigDict:
    """The `model_config` that gives a request its example. A test posts every example."""
    return ConfigDict(json_schema_extra={"examples": [fields]})
