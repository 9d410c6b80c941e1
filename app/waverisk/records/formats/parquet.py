"""A Parquet file to text, a batch of rows at a time. It runs in a process of its own."""

import json
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from waverisk.records.formats.extras import library
from waverisk.records.formats.fields import BATCH_CELLS, Field, check_size, comment_in, write_head, write_rows
from waverisk.records.formats.uploads import refusal
from waverisk.records.netcdf.other_files import no_other_files


def parquet_as_text(path: Path) -> Path:
    # Arrow's own allocator reserves more address space than the reader may have.
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    arrow = library("pyarrow", "parquet", "a Parquet file")
    parquet = library("pyarrow.parquet", "parquet", "a Parquet file")
    arrow.array([0]).cast("float64").to_numpy()  # the library loads its parts on first use
    target = path.with_name("series")
    with path.open("rb") as stream, target.open("wb") as text, no_other_files():
        file = parquet.ParquetFile(stream, pre_buffer=False, page_checksum_verification=True)
        check_size(file.metadata.num_rows, file.metadata.num_columns)
        attributes = _attributes(file.schema_arrow.metadata or {})
        rows = 0
        for batch in file.iter_batches(BATCH_CELLS // max(file.metadata.num_columns, 1), use_threads=False):
            table = arrow.Table.from_batches([batch]).flatten().flatten()
            if not (fields := list(_fields(arrow, table, attributes))):
                break
            if not text.tell():
                notes = [f"{key}: {value}" for key, value in attributes.items() if isinstance(value, str)]
                write_head(text, fields, notes)
            write_rows(text, fields)
            rows += batch.num_rows
    if 0 < rows != file.metadata.num_rows:
        detail = f"The file should have {file.metadata.num_rows:,} rows, but has {rows:,}. Upload it again."
        raise refusal(detail, "damaged_file")
    return target


def _attributes(metadata: dict[bytes, bytes]) -> dict[str, Any]:
    """Those of the whole table. pandas keeps a frame's `attrs` as JSON."""
    found: dict[str, Any] = {key: value for key, value in _decoded(metadata).items() if value[:1] != "{"}
    with suppress(ValueError, TypeError):
        found |= json.loads(metadata.get(b"PANDAS_ATTRS", b"{}"))
    return found


def _decoded(metadata: dict[bytes, bytes]) -> dict[str, str]:
    return {key.decode(errors="replace"): value.decode(errors="replace") for key, value in metadata.items()}


def _fields(arrow: Any, table: Any, attributes: dict[str, Any]) -> Iterator[Field]:
    for column, cells in zip(table.schema, table.columns, strict=True):
        own = attributes.get(column.name)
        stated = {key: part.get(column.name) for key, part in attributes.items() if isinstance(part, dict)}
        stated |= (own if isinstance(own, dict) else {}) | _decoded(column.metadata or {})
        unit = "s" if arrow.types.is_duration(column.type) else stated.get("units") or stated.get("unit")
        meaning = " ".join(str(stated.get(key) or "") for key in ("long_name", "standard_name"))
        values, is_index = _values(arrow, cells.combine_chunks()), column.name.startswith("__index_level_")
        if values is not None and not (is_index and values.dtype.kind in "iuf"):  # not the numbers of rows
            name = "time" if is_index and values.dtype.kind == "M" else column.name
            # Arrow counts every time that has a zone from 1970 in UTC.
            in_utc = bool(getattr(column.type, "tz", None))
            yield Field(name, values, str(unit or ""), meaning, in_utc=in_utc, comment=comment_in(stated))


def _values(arrow: Any, cells: Any) -> NDArray[Any] | None:
    """None for lists and the like."""
    if arrow.types.is_dictionary(cells.type):
        cells = cells.dictionary_decode()
    if arrow.types.is_nested(cells.type) or isinstance(cells.type, arrow.BaseExtensionType):
        return None
    if arrow.types.is_decimal(cells.type) or arrow.types.is_boolean(cells.type):
        cells = cells.cast("float64")
    if arrow.types.is_binary(cells.type):
        return np.array([cell and cell.decode(errors="replace") for cell in cells.to_pylist()], object)
    values: NDArray[Any] = cells.to_numpy(zero_copy_only=False)
    if values.dtype.kind == "M":  # to the nearest second
        values = (values.astype("datetime64[ms]") + np.timedelta64(500, "ms")).astype("datetime64[s]")
    return np.asarray(values / np.timedelta64(1, "s")) if values.dtype.kind == "m" else values
