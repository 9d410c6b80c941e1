"""From uploads to rows, by the reader that each file's content calls for."""

import re
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace

from waverisk.engine.errors import Caution, InputError
from waverisk.records.column_names import Column
from waverisk.records.formats.conversion import text_tables
from waverisk.records.formats.isolated import Isolation
from waverisk.records.formats.uploads import (
    BLOCK_BYTES,
    Allowance,
    Member,
    RecordFile,
    UploadedFile,
    printable,
    reading,
    refusal,
    unpack,
)
from waverisk.records.height_column import has_height
from waverisk.records.limits import MAX_FILES
from waverisk.records.netcdf.reading import read_netcdf
from waverisk.records.quality.places import choose_place
from waverisk.records.reader_interface import Choices, Rows
from waverisk.records.text.decoding import blocks
from waverisk.records.text.delimited import read_delimited
from waverisk.records.text.layout import find_layout
from waverisk.records.time.table_zones import settle_zones

NOT_A_RECORD = ("no_height_column", "column_not_found", "empty_record", "unknown_format")


@dataclass(frozen=True)
class Upload:
    tables: list[Rows]
    files: list[RecordFile]
    warnings: list[Caution]


def read_rows(files: Sequence[UploadedFile], choices: Choices) -> Upload:
    if len(files) > MAX_FILES:
        raise refusal(f"The upload is over the limit of {MAX_FILES:,} files.", "record_too_large")
    allowance, upload = Allowance(), Upload([], [], [])
    skipped: list[str] = []
    with Isolation() as isolation:
        for file in files:
            with closing(unpack(file, allowance, upload.files)) as members:
                upload.tables.extend(_wave_tables(members, choices, allowance, isolation, skipped))
    tables = upload.tables
    if not tables:
        raise refusal("The upload is empty. Add a file with a wave record.", "empty_record")
    if choices.sheet and all(rows.table.format != "workbook" for rows in tables):
        raise refusal("No file is a workbook. Leave out sheet.", "invalid_input", "sheet")
    if choices.good_flags and all(rows.table.flag_column is None for rows in tables):
        seen = ", ".join(column.name for column in tables[0].table.columns)
        detail = f"No column is named as quality flags. Set flag_column to one of: {seen}."
        raise refusal(detail, "column_not_found", "flag_column")
    if skipped:
        names = ", ".join(printable(name, 120) for name in skipped[:10]) + ", …" * (len(skipped) > 10)
        message = f"Members of an archive in which no wave record was found were skipped: {names}."
        upload.warnings.append(Caution("members_skipped", message))
    upload.warnings.extend(settle_zones(tables, choices))
    upload.warnings.extend(choose_place(tables, choices))
    return upload


def _wave_tables(
    members: Iterator[Member],
    choices: Choices,
    allowance: Allowance,
    isolation: Isolation,
    skipped: list[str],
) -> list[Rows]:
    """The tables of one file. Beside a wave record, an archive may hold tides, terms of use and the like."""
    tables: list[Rows] = []
    refused: dict[str, tuple[int, InputError]] = {}
    for member in members:
        try:
            tables += list(_tables(member, choices, allowance, isolation))
        except InputError as error:
            # A wave record that cannot be read must not be passed over.
            if error.code == "record_too_large" or (error.code not in NOT_A_RECORD and _may_be_waves(member)):
                raise
            refused[member.name] = member.stream.seek(0, 2), error
    if refused and not tables:
        raise max(refused.values(), key=lambda found: found[0])[1]
    best = max(map(_likeness, tables), default=0)
    skipped += [*refused, *(rows.table.name for rows in tables if _likeness(rows) < best)]
    return [rows for rows in tables if _likeness(rows) == best]


def _likeness(rows: Rows) -> int:
    """How much a table is like a wave record: it has times, and a column that is not merely the only one."""
    assumed = any(caution.code == "column_assumed" for caution in rows.warnings)
    if re.search(r"(?i)tid(e|al)|level|surge", rows.table.name.rpartition("/")[2]):
        height = Column(0, rows.table.height_column)  # a gauge has a plain Height or Value too
        assumed |= not (rows.table.producer or height.is_significant_height or "wave" in height.said)
    return 2 * (not assumed) + (rows.times is not None)


def _may_be_waves(member: Member) -> bool:
    if member.format != "text":
        return True
    member.stream.seek(0)
    try:
        layout = find_layout(next(blocks(member.stream), b"")[:BLOCK_BYTES])
    except InputError:
        return True
    return has_height([column.name for column in layout.columns]) or (
        not layout.head and len(layout.columns) > 1
    )


def _tables(member: Member, choices: Choices, allowance: Allowance, isolation: Isolation) -> Iterator[Rows]:
    with reading(member.name):
        if member.format == "text":
            yield read_delimited(member.name, member.stream, choices, allowance)
            return
        if member.format == "netcdf":
            rows = isolation.run(read_netcdf, member.stream, member.name, choices)
            allowance.spend(rows.table.rows, "rows")
            yield rows
            return
        texts = text_tables(member, choices, allowance, isolation, of_waves=True)
    for text in texts:
        with reading(text.name), text.path.open("rb") as stream:
            rows = read_delimited(text.name, stream, choices, allowance, text.format)
        if text.position:
            rows.table = replace(rows.table, latitude=text.position[0], longitude=text.position[1])
        rows.warnings += text.warnings
        yield rows
