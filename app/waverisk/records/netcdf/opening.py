"""An uploaded NetCDF file, opened so that it can reach no other file, and its variables as columns."""

import mmap
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from waverisk.records.column_names import Column
from waverisk.records.formats.fields import comment_in
from waverisk.records.netcdf.other_files import no_other_files, refuse_other_files
from waverisk.records.netcdf.variables import Variables, attribute

MAX_ATTRIBUTES = 200
MAX_CHARACTERS = 1200


@contextmanager
def opened(path: Path) -> Iterator[tuple[Any, Variables]]:
    """The dataset, and the variables of its root or else of its only group."""
    import netCDF4

    refuse_other_files(path)
    with path.open("rb") as stream:
        content: Any = mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ)
    netCDF4.Dataset("warm-up", "w", memory=1).close()  # the library opens its own settings on first use
    with no_other_files(), netCDF4.Dataset("upload", memory=content) as dataset:
        group: Any = dataset
        while not group.variables and len(group.groups) == 1:
            (group,) = group.groups.values()
        yield dataset, group.variables


def notes_of(holder: Any) -> list[str]:
    """The attributes of a dataset or a variable, as the lines above a table would give them."""
    return [f"{key}: {attribute(holder, key)[:MAX_CHARACTERS]}" for key in holder.ncattrs()[:MAX_ATTRIBUTES]]


def column_of(number: int, name: str, variable: Any) -> Column:
    stated = {key: attribute(variable, key)[:MAX_CHARACTERS] for key in variable.ncattrs()[:MAX_ATTRIBUTES]}
    unit = next((stated[key] for key in ("units", "unit", "Units", "UNITS") if key in stated), "")
    meaning = f"{attribute(variable, 'standard_name')} {attribute(variable, 'long_name')}"
    return Column(number, name, unit, meaning, comment=comment_in(stated))
