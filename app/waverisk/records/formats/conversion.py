"""Any file that holds tables as tab-separated text, so that one reader gives meaning to all of them."""

from dataclasses import dataclass
from pathlib import Path

from waverisk.records.formats.isolated import Isolation
from waverisk.records.formats.uploads import Allowance, Member
from waverisk.records.formats.workbooks_and_json import json_as_text, sheets_as_text
from waverisk.records.reader_interface import Choices


@dataclass(frozen=True)
class TextTable:
    name: str
    """The member's name, followed by that of the sheet."""
    format: str
    """Of the file that it was converted from, in the words of a result."""
    path: Path
    """It may be overwritten when the next member is converted."""


def text_tables(
    member: Member, choices: Choices, allowance: Allowance, isolation: Isolation
) -> list[TextTable]:
    """The tables of a member that is neither text nor NetCDF. Their rows are counted when they are read."""
    if member.format == "json":
        return [TextTable(member.name, "JSON", isolation.run(json_as_text, member.stream, choices.column))]
    sheets = isolation.run(sheets_as_text, member.stream, choices.sheet)
    allowance.spend(len(sheets) - 1, "files")
    return [TextTable(f"{member.name}/{sheet}", "workbook", path) for sheet, path in sheets.items()]
