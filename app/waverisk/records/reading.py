"""From uploads to rows, by the reader that each file's content calls for."""

from collections.abc import Iterator, Sequence
from contextlib import closing

from waverisk.records.formats.isolated import Isolation
from waverisk.records.formats.netcdf import read_netcdf
from waverisk.records.formats.uploads import (
    Allowance,
    Member,
    RecordFile,
    UploadedFile,
    reading,
    refusal,
    unpack,
)
from waverisk.records.formats.workbooks_and_json import json_as_text, sheets_as_text
from waverisk.records.limits import MAX_FILES
from waverisk.records.reader_interface import Choices, Rows
from waverisk.records.text.delimited import read_delimited


def read_rows(files: Sequence[UploadedFile], choices: Choices) -> tuple[list[Rows], list[RecordFile]]:
    if len(files) > MAX_FILES:
        raise refusal(f"The upload is over the limit of {MAX_FILES:,} files.", "record_too_large")
    allowance = Allowance()
    tables: list[Rows] = []
    seen: list[RecordFile] = []
    with Isolation() as isolation:
        for file in files:
            with closing(unpack(file, allowance, seen)) as members:
                for member in members:
                    tables += _tables(member, choices, allowance, isolation)
    if not tables:
        raise refusal("The upload is empty. Add a file with a wave record.", "empty_record")
    if choices.sheet and all(rows.table.format != "workbook" for rows in tables):
        raise refusal("No file is a workbook. Leave out sheet.", "invalid_input", "sheet")
    if choices.latitude is not None and all(rows.table.latitude is None for rows in tables):
        detail = "No file is NetCDF with fixed positions to choose from. Leave out latitude and longitude."
        raise refusal(detail, "invalid_input", "latitude")
    return tables, seen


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
        if member.format == "json":
            texts = {member.name: isolation.run(json_as_text, member.stream)}
        else:
            sheets = isolation.run(sheets_as_text, member.stream, choices.sheet)
            allowance.spend(len(sheets) - 1, "files")
            texts = {f"{member.name}/{sheet}": path for sheet, path in sheets.items()}
    for name, path in texts.items():
        with reading(name), path.open("rb") as stream:
            yield read_delimited(
                name, stream, choices, allowance, "JSON" if member.format == "json" else "workbook"
            )
