"""The record among the variables of a MAT-file, to text. It runs in a process of its own."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from waverisk.engine.extremes.peaks import DAY
from waverisk.records.column_names import Column, words
from waverisk.records.formats.fields import Field, Wanted, choose_series, times_at, write_fields
from waverisk.records.formats.matlab_files import Unreadable, load_variables
from waverisk.records.formats.uploads import printable, refusal
from waverisk.records.height_column import has_height
from waverisk.records.time.stamps import is_date

DATENUM_OF_1970 = 719_529
DATENUMS = (657_438, 840_058)  # the years 1800 to 2300
WHOLE_DATENUMS = (690_000, 770_000)  # 1889 to 2108; whole numbers beyond may be ERA5's hours since 1900
MAX_MATRIX_COLUMNS = 100
MAX_VECTORS = 5000
DATE_PARTS = ("year", "month", "day", "hour", "minute", "second")
_TIME_NAME = re.compile(r"time|date|^(t|dn|dnum|jd|year|yr|yyyy)$")
_VALUES = ("data", "value", "values", "val")
_NAMES = re.compile(r"(?i)head|names?$|columns|^cols$|labels|^vars$|variables")

Place = tuple[str, ...]
"""The structs that hold a variable, from the outermost."""


@dataclass(frozen=True)
class _Vector:
    place: Place
    field: Field
    is_unnamed: bool = False
    """A column of a matrix that holds several quantities."""

    @property
    def is_time(self) -> bool:
        """Vectors of other names count too, if they hold dates."""
        values, name = self.field.values, words(self.field.name)
        if values.dtype.kind not in "iuf":
            return values.dtype.kind == "M" or is_date(str(values[0]).strip())
        return not self.is_unnamed and bool(_TIME_NAME.search(name)) and _rises(values, 0.9 * (name == "t"))


@dataclass
class _Contents:
    vectors: list[_Vector] = field(default_factory=list)
    notes: list[tuple[Place, str]] = field(default_factory=list)
    has_objects: bool = False


def matlab_as_text(path: Path, wanted: Wanted) -> Path:
    contents = _Contents()
    _collect(load_variables(path), (), contents)
    series = list(_series(contents.vectors))
    timed = [vectors for vectors in series if any(vector.is_time for vector in vectors)]
    if contents.has_objects and not timed:
        raise refusal(
            "The file holds objects such as datetime, table or timetable, which only MATLAB can read. Save "
            "plain vectors, with time = datenum(time), or write the table as CSV with writetable or "
            "writetimetable.",
            "unreadable_times",
        )
    if not series:
        raise refusal("The file holds no vectors. Save the times and values as vectors.", "empty_record")
    fields = choose_series([[vector.field for vector in vectors] for vectors in series], wanted)
    vectors = next(s for s in series if len(s) == len(fields) and s[-1].field.values is fields[-1].values)
    if not any(vector.is_time for vector in vectors):
        _refuse_other_times(vectors, contents.vectors)
    if all(vector.is_unnamed for vector in vectors) and all(one.name != wanted.column for one in fields):
        fields = [replace(one, name="") for one in fields]
    places = {vector.place[:n] for vector in vectors for n in range(len(vector.place) + 1)}
    return write_fields(path, fields, [note for place, note in contents.notes if place in places])


def _refuse_other_times(chosen: Sequence[_Vector], vectors: Sequence[_Vector]) -> None:
    """Values whose times do not fit them must not pass for a list that has none."""
    values = chosen[0].field
    for time in vectors:
        if time.is_time and any(vector.place[: len(time.place)] == time.place for vector in chosen):
            raise refusal(
                f"{printable(values.full_name)} has {values.values.size:,} values, but "
                f"{printable(time.field.full_name)} has {time.field.values.size:,}. Save one time for each "
                "value, or the values alone if they are a list of peaks.",
                "wrong_cell_count",
            )


def _collect(struct: dict[str, Any], place: Place, contents: _Contents) -> None:
    lengths = {value.size for name, value in struct.items() if _is_time_vector(name, value)}
    for name, value in struct.items():
        full_name = ".".join([*place, name])
        unit, meaning = (_stated(struct, name, keys) for keys in (("units", "unit"), ("long_name",)))
        if isinstance(value, dict) and (key := _key_of_values(value)):  # hs.data, with hs.units
            unit, meaning = (_text(value, keys) for keys in (("units", "unit"), ("long_name", "name")))
            value = value[key]
        if isinstance(value, np.ndarray) and value.dtype == object:
            value = _from_cells(value)
        if isinstance(value, list) and (columns := _as_columns(value)):
            value = columns
        if isinstance(value, Unreadable):
            contents.has_objects = True
        elif isinstance(value, dict):
            _collect(value, (*place, name), contents)
        elif isinstance(value, list):
            for number, part in enumerate(value, 1):
                _collect(
                    part if isinstance(part, dict) else {name: part}, (*place, f"{name}({number})"), contents
                )
        elif isinstance(value, str | int | float):
            contents.notes.append((place, f"{name.replace('_', ' ')}: {value}"))
        elif isinstance(value, np.ndarray) and value.size and value.dtype.kind in "biufUO":
            one = Field(name, value, unit, meaning, full_name)
            if value.ndim == 2:
                contents.vectors += _matrix(one, place, struct, lengths)
            elif value.ndim == 1 and not (
                _NAMES.search(name) and value.dtype.kind in "UO" and value.size not in lengths
            ):
                contents.vectors.append(_Vector(place, _dated(one)))
        if len(contents.vectors) > MAX_VECTORS:
            detail = f"The file holds more than {MAX_VECTORS:,} vectors. Save the record on its own."
            raise refusal(detail, "record_too_large")


def _is_time_vector(name: str, value: Any) -> bool:
    if not isinstance(value, np.ndarray) or value.ndim != 1 or not value.size:
        return False
    return _Vector((), _dated(Field(name, value))).is_time


def _text(struct: dict[str, Any], keys: Sequence[str]) -> str:
    return next((part for key, part in struct.items() if key.lower() in keys and isinstance(part, str)), "")


def _stated(struct: dict[str, Any], name: str, keys: Sequence[str]) -> str:
    """From `hs_units` or `units.hs`."""
    inner = (part for key, part in struct.items() if key.lower() in keys and isinstance(part, dict))
    beside = [f"{name.lower()}{joint}{key}" for key in keys for joint in ("_", "")]
    return _text(struct, beside) or _text(next(inner, {}), [name.lower()])


def _key_of_values(struct: dict[str, Any]) -> str | None:
    arrays = [key for key, part in struct.items() if isinstance(part, np.ndarray | list) and len(part) > 2]
    return arrays[0] if len(arrays) == 1 and arrays[0].lower() in _VALUES else None


def _is_scalar(part: Any) -> bool:
    return part is None or isinstance(part, str | int | float) or getattr(part, "size", 1) == 0


def _column(parts: Sequence[Any]) -> NDArray[Any]:
    """Of scalars. An empty cell is a missing value."""
    cells = [part if isinstance(part, str | int | float) else None for part in parts]
    return np.array(cells, object if any(isinstance(cell, str) for cell in cells) else float)


def _from_cells(cells: NDArray[Any]) -> Any:
    """A vector, or a table under its row of names; else a list of what the cells hold."""
    if not all(map(_is_scalar, cells.flat)):
        return list(cells.flat)
    if cells.ndim == 2 and all(isinstance(name, str) and not is_date(name) for name in cells[0]):
        return {name: _column(column) for name, column in zip(cells[0], cells[1:].T, strict=True)}
    return _column(list(cells.flat)).reshape(cells.shape)


def _as_columns(structs: list[Any]) -> dict[str, Any] | None:
    """An array of structs that has one for each time."""
    if len(structs) < 3 or not all(
        isinstance(one, dict) and one.keys() == structs[0].keys() for one in structs
    ):
        return None
    names = [name for name in structs[0] if all(_is_scalar(one[name]) for one in structs)]
    if not names or any(isinstance(p, dict | list) or _is_time_vector(n, p) for n, p in structs[0].items()):
        return None
    return {name: _column([one[name] for one in structs]) for name in names}


def _rises(values: NDArray[Any], share: float) -> bool:
    return bool(values.size < 2 or np.mean(values[1:] > values[:-1]) >= share)


def _dated(one: Field) -> Field:
    """With datenums as times. Positions in metres can be as large, but do not keep rising."""
    if one.values.dtype.kind not in "iuf" or re.search(r"since (?!0)", one.unit):
        return one
    days = one.values.astype(float)
    has_fractions = (days > np.floor(days)).any()
    low, high = DATENUMS if has_fractions else WHOLE_DATENUMS
    fits = (days > low) & (days < high)
    if fits.mean() < 0.9 or not (_TIME_NAME.search(words(one.name)) or _rises(days, 0.9)):
        return one
    if one.values.dtype == np.float32 and has_fractions:
        detail = (
            f"{printable(one.full_name)} holds datenums in single precision, which are up to 45 minutes off."
        )
        raise refusal(f"{detail} Save them in double precision.", "unreadable_times")
    return replace(one, values=times_at(DAY * (np.where(fits, days, np.nan) - DATENUM_OF_1970)), unit="")


def _matrix(whole: Field, place: Place, struct: dict[str, Any], lengths: set[int]) -> Iterator[_Vector]:
    """Its columns are the parts of a date, several quantities, or one quantity at several places."""
    rows, width = whole.values.shape
    turned = width in lengths or (rows not in lengths and width > rows)
    columns = whole.values if turned else whole.values.T
    if len(columns) > MAX_MATRIX_COLUMNS:
        return
    names: Sequence[str] = next(
        (
            [name.strip() for name in part]
            for key, part in struct.items()
            if _NAMES.search(key) and isinstance(part, np.ndarray) and part.shape == (len(columns),)
            if all(isinstance(name, str) for name in part)
        ),
        (),
    )
    is_numeric = columns.dtype.kind in "iuf"
    if is_numeric and len(columns) in (3, 4, 5, 6) and _is_date_vector(columns) and not names:
        names = DATE_PARTS if _TIME_NAME.search(words(whole.name)) else ()
    parts = [
        _dated(
            replace(whole, values=values, full_name=f"{whole.full_name}({f'{n},:' if turned else f':,{n}'})")
        )
        for n, values in enumerate(columns, 1)
    ]
    quantity = Column(0, whole.header)
    has_dates = [part.values.dtype.kind == "M" for part in parts]
    is_one_quantity = all(has_dates) or (
        not any(has_dates)
        and not (is_numeric and _is_date_vector(columns))
        and (has_height([quantity.name]) or quantity.is_other_quantity or quantity.direction)
    )
    for number, part in enumerate(parts):
        if is_one_quantity and not has_height(names):
            yield _Vector((*place, f"column {number + 1}"), part)
        elif names:
            yield _Vector(place, replace(part, name=names[number], unit="", meaning=""))
        elif has_dates == [True, False] and has_height([quantity.name]):
            yield _Vector(place, part if number else replace(part, name="time", meaning=""))
        else:
            yield _Vector(
                (*place, whole.name),
                Field(f"column {number + 1}", part.values, full_name=part.full_name),
                True,
            )


def _is_date_vector(columns: NDArray[Any]) -> bool:
    ranges = zip(columns, ((1500, 2500), (1, 12), (1, 31)), strict=False)
    return len(columns) > 2 and all(
        ((c >= low) & (c <= high) & (c == np.floor(c))).all() for c, (low, high) in ranges
    )


def _series(vectors: Sequence[_Vector]) -> Iterator[list[_Vector]]:
    """Vectors of one length belong together, unless their structs have times of their own or like names."""
    clocks = {(vector.place, vector.field.values.size) for vector in vectors if vector.is_time}
    groups: dict[tuple[Place, int], list[_Vector]] = defaultdict(list)
    for vector in vectors:
        size = vector.field.values.size
        outer = (vector.place[:n] for n in range(len(vector.place), 0, -1))
        groups[next((place for place in outer if (place, size) in clocks), ()), size].append(vector)
    for (owner, size), group in groups.items():
        apart = [vector for vector in vectors if vector.is_time and vector.field.values.size == size]
        if (owner, size) not in clocks and len({vector.place for vector in apart}) == 1:
            group = apart + group  # as in time.datenum beside waves.hs
        places = list(dict.fromkeys(vector.place for vector in group))
        if len({vector.field.name for vector in group}) == len(group):
            yield [_with_struct(vector, owner) if len(places) > 1 else vector for vector in group]
            continue
        for place in places:
            if not any(place == other[: len(place)] != other for other in places):
                yield [v for v in group if v.is_time or v.place == place[: len(v.place)]]
        yield from filter(_has_values, [[vector for vector in group if vector.place == owner]])


def _has_values(vectors: Sequence[_Vector]) -> bool:
    return has_height([vector.field.header for vector in vectors])


def _with_struct(vector: _Vector, owner: Place) -> _Vector:
    """The `dir` of a struct called `wind` is not that of the waves."""
    meaning = " ".join([*vector.place[len(owner) :], vector.field.meaning])
    return vector if vector.is_time else replace(vector, field=replace(vector.field, meaning=meaning))
