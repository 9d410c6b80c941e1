"""What the head of a tide-gauge file says: its columns, flags, unit, datum and time zone.

BODC and GESLA files describe themselves in a fixed way. NOAA CO-OPS and plain tables are read by the names
of their columns.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from waverisk.engine.arrays import Flags
from waverisk.records.column_names import Column, listed, named, units_in
from waverisk.records.formats.uploads import printable, refusal
from waverisk.records.reader_interface import DateOrder, Units
from waverisk.records.text.cell_patterns import Cells, read_numbers
from waverisk.records.text.decoding import decode
from waverisk.records.text.layout import Layout, find_layout, head_lines
from waverisk.records.text.line_splitting import SPACES, Block
from waverisk.records.time.columns import TimeColumns, find_time_columns

SAMPLE_ROWS = 200
BODC_MARKS = b"MNT"  # improbable, null and interpolated; they touch the number
# Best first. CO-OPS offers verified levels beside preliminary ones.
LEVEL_NAMES = (
    r"^verified\b",
    r"\b(water|sea|still water|observed)( surface)? ?(levels?|height|elevation)\b|waterstand|wasserstand"
    r"|\b(wl|swl|slev|ssh|aslv\w*|zos)\b",
    r"^(levels?|observed|observations?|obs|measured|elevation|height|preliminary|niveau|nivel|v)\b",
)
TIDE_NAME = re.compile(r"predict|astronom|harmonic|^tide$|^tide (m|cm|mm|ft)$")
RESIDUAL_NAME = re.compile(r"residual|^surge\b")
FLAG_NAME = re.compile(r"\b(qc|flags?|quality)\b")
DATUM_NAME = re.compile(
    r"\b(MLLW|MLW|MHHW|MHW|MTL|MSL|STND|NAVD ?(?:88)?|IGLD|LAT(?! *[:=\d-])|ACD|ODN|NAP|NHN|AHD|TAW|CD"
    r"|(?i:chart datum))\b"
)
BAD_FLAGS = (3, 4, 9)  # suspect, bad and missing, in QARTOD, OceanSITES and Copernicus alike


@dataclass(frozen=True)
class GaugeChoices:
    """The user's answers to what a file leaves open."""

    column: str | None = None
    tide_column: str | None = None
    time_columns: str | None = None
    date_order: DateOrder | None = None
    units: Units | None = None
    datum: str | None = None
    utc_offset_hours: float | None = None
    keep_flagged: bool = False


@dataclass(frozen=True)
class GaugeLayout:
    producer: str
    layout: Layout
    time: TimeColumns
    level: Column
    tide: Column | None = None
    residual: Column | None = None
    # Each column of flags, with the test of which of its cells condemn their row.
    flags: dict[Column, Callable[[Cells], Flags]] = field(default_factory=dict)
    units: Units | None = None
    datum: str | None = None
    utc_offset_hours: float | None = None
    zone_in_times: bool = False
    site: str | None = None
    latitude: float | None = None


def find_gauge_layout(
    first: bytes, rows_of: Callable[[Layout], Block], choices: GaugeChoices, separator: str | None
) -> GaugeLayout:
    """From the first block of a file. `rows_of` cuts that block into cells."""
    lines = head_lines(first)
    head = "\n".join(lines[:100])
    if re.search(r"(?m)^\s*Cycle +Date +Time", head):
        return _bodc(lines)
    if re.search(r"(?m)^# COLUMN 3 Observed sea level", head):
        return _gesla(lines)
    layout = find_layout(first, separator)
    return _table(layout, rows_of(layout), choices)


def _stated(head: Sequence[str], label: str) -> str | None:
    found = (re.match(rf"[#%\s\"]*(?:{label})[\s:=,;\"]+(.*\w.*)", line, re.IGNORECASE) for line in head)
    return next((printable(match[1].strip(' \t,;"'), 100) for match in found if match), None)


def _stated_number(head: Sequence[str], label: str, largest: float) -> float | None:
    number = re.match(r"[-+]?\d{1,3}(\.\d+)?", _stated(head, label) or "")
    return float(number[0]) if number and abs(float(number[0])) <= largest else None


def has_bodc_mark(cells: Cells) -> Flags:
    """M and N mark a value that is not to be used. T, for an interpolated one, passes."""
    return np.asarray(np.strings.endswith(cells, b"M") | np.strings.endswith(cells, b"N"))


def _bodc(lines: Sequence[str]) -> GaugeLayout:
    """The UK network: a cycle number, date, time, level and residual, in metres and UTC."""
    header = next(at for at, line in enumerate(lines) if re.match(r"\s*Cycle +Date +Time", line))
    head = list(lines[: header + 2])
    columns = [Column(number, name) for number, name in enumerate(lines[header].split())]
    level = next((column for column in columns if column.name.startswith("ASL")), None)
    if level is None:
        raise refusal("This BODC file has no column of sea levels, such as ASLVBG02.", "no_level_column")
    datum = _stated(head, "Datum information")
    return GaugeLayout(
        "BODC",
        Layout(SPACES, columns, head, lines[header], None),
        TimeColumns({"date": columns[1], "clock": columns[2]}),
        level,
        residual=next((column for column in columns if column.bare == "residual"), None),
        flags={level: has_bodc_mark},
        units="m",
        datum=datum and datum.removeprefix("The data refer to "),
        utc_offset_hours=0,
        site=_stated(head, "Site"),
        latitude=_stated_number(head, "Latitude", 90),
    )


def _gesla(lines: Sequence[str]) -> GaugeLayout:
    """GESLA 2 and 3: quality 3 to 5 is doubtful, wrong or missing, and a use flag of 0 rules a value out."""
    head = list(lines[: next((at for at, line in enumerate(lines) if line[:1].isdigit()), len(lines))])
    names = ("Date", "Time", "Observed sea level", "QC flag", "Use flag")
    date, clock, level, quality, use = columns = [Column(number, name) for number, name in enumerate(names)]
    datum = _stated(head, "DATUM INFORMATION")
    return GaugeLayout(
        "GESLA",
        Layout(SPACES, columns, head, "", None),
        TimeColumns({"date": date, "clock": clock}),
        level,
        flags={quality: _among(3, 4, 5), use: _among(0)},
        units="m",
        datum=None if re.match(r"(?i)unknown|unspecified|not ", datum or "") else datum,
        utc_offset_hours=_stated_number(head, "TIME ZONE HOURS", 14),
        site=_stated(head, "SITE NAME"),
        latitude=_stated_number(head, "LATITUDE", 90),
    )


def _among(*bad: int) -> Callable[[Cells], Flags]:
    return lambda cells: np.isin(read_numbers(cells).values, bad)


def _table(layout: Layout, block: Block, choices: GaugeChoices) -> GaugeLayout:
    rows = np.flatnonzero(~block.comments())
    rows = rows[:: 1 + rows.size // SAMPLE_ROWS]
    if not rows.size:
        raise refusal("There are no rows of numbers.", "empty_record")
    sample = {column.number: block.cells(column.number, rows) for column in layout.columns}
    time = find_time_columns(layout.columns, sample, choices.time_columns)
    if time is None:
        raise refusal(
            f"No time was found among the columns {listed(layout.columns)}. Set level_time_columns.",
            "no_time_column",
            "level_time_columns",
        )
    free = [column for column in layout.columns if column not in time.roles.values()]
    filled = [c for c in free if not np.isnan(read_numbers(sample[c.number]).values).all()]
    values = [c for c in filled if not FLAG_NAME.search(c.bare)]
    tide = next((c for c in values if TIDE_NAME.search(c.bare)), None)
    if choices.tide_column:
        tide = named(free, choices.tide_column, "tide_column")
    residual = next((c for c in values if RESIDUAL_NAME.search(c.bare)), None)
    level = _level_column(free, [c for c in values if c not in (tide, residual)], choices.column)
    notes = [line for line in layout.head if line != layout.header]
    units = level.units or units_in(_stated(notes, "units?") or "")
    datum = DATUM_NAME.search(f"{level.name.replace('_', ' ')} {level.unit}")
    stamps = [decode(sample[c.number][0]).strip(' "') for c in time.roles.values()]
    is_coops = {"f", "r"} <= {c.bare for c in free} or level.bare in ("verified", "preliminary")
    return GaugeLayout(
        "NOAA CO-OPS" if is_coops else "table",
        layout,
        time,
        level,
        tide=tide,
        residual=None if tide else residual,
        flags=_table_flags(filled, sample, is_coops),
        units=next(iter(units)) if len(units) == 1 else None,
        datum=_stated(notes, "(?:vertical )?datum") or (datum[0] if datum else None),
        utc_offset_hours=_zone([*(c.name for c in time.roles.values()), _stated(notes, "time ?zone") or ""]),
        zone_in_times=any(
            re.search(r":\d\d(\.\d+)? ?([A-OQ-Z][A-LN-Z]*|[-+]\d\d(:?\d\d)?)$", s) for s in stamps
        ),
        site=_stated(notes, "site(?: name)?|station(?: name)?"),
        latitude=_stated_number(notes, "lat(?:itude)?", 90),
    )


def _level_column(free: Sequence[Column], values: Sequence[Column], wanted: str | None) -> Column:
    if wanted:
        return named(free, wanted, "level_column")
    for name in LEVEL_NAMES:
        if len(found := [column for column in values if re.search(name, column.bare)]) == 1:
            return found[0]
        if found:
            break
    if len(values) == 1 and not values[0].name:
        return values[0]
    if not values:
        cause = f"There are no numbers in {listed(free)}" if free else "There is no column beside the time"
        raise refusal(f"{cause}. Upload a time and a water level in each row.", "empty_record")
    raise refusal(
        f"No one column is named as the observed water level. The columns are {listed(free)}. "
        "Set level_column to it.",
        "no_level_column",
        "level_column",
    )


def _table_flags(
    columns: Sequence[Column], sample: dict[int, Cells], is_coops: bool
) -> dict[Column, Callable[[Cells], Flags]]:
    if not is_coops:
        return {column: _among(*BAD_FLAGS) for column in columns if FLAG_NAME.search(column.bare)}
    # F, R and L are automatic tests of flatness, rate of change and range. Verified levels have passed a
    # later review, and a real storm surge often fails the last two.
    verified = any(np.isin(np.strings.strip(cells), [b"v"]).any() for cells in sample.values())
    return {column: _among(1) for column in columns if column.bare in ("f", "r", "l") and not verified}


def _zone(texts: Sequence[str]) -> float | None:
    """The offset in hours of `GMT` or `UTC−5`."""
    for text in texts:
        if zone := re.search(r"(?i)(?<![a-z])(?:utc|gmt) ?(?:([-+−]) ?(\d\d?)(?::?(\d\d))?)?", text):
            hours = int(zone[2] or 0) + int(zone[3] or 0) / 60
            return hours if zone[1] == "+" else 0 - hours
    return None
