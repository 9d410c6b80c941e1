"""Any file that holds tables as tab-separated text, so that one reader gives meaning to all of them."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from waverisk.engine.errors import Caution
from waverisk.records.formats.fields import Wanted
from waverisk.records.formats.grib import grib_as_text
from waverisk.records.formats.isolated import Isolation
from waverisk.records.formats.matlab import matlab_as_text
from waverisk.records.formats.mike import dfs0_as_text
from waverisk.records.formats.parquet import parquet_as_text
from waverisk.records.formats.uploads import Allowance, Member, refusal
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
    position: tuple[float, float] | None = None
    """The latitude and longitude of the point that was taken from a grid."""
    warnings: Sequence[Caution] = ()


def text_tables(
    member: Member, choices: Choices, allowance: Allowance, isolation: Isolation, *, of_waves: bool = False
) -> list[TextTable]:
    """The tables of a member that is neither text nor NetCDF. Their rows are counted when they are read.

    Of several series in one file, that of waves is taken if `of_waves`, and else that of water levels.
    """
    name, stream, wanted = member.name, member.stream, Wanted(choices.column, of_waves, choices.station)
    match member.format:
        case "json":
            return [TextTable(name, "JSON", isolation.run(json_as_text, stream, choices.column))]
        case "matlab":
            return [TextTable(name, "MATLAB", isolation.run(matlab_as_text, stream, wanted))]
        case "parquet":
            return [TextTable(name, "Parquet", isolation.run(parquet_as_text, stream))]
        case "dfs":
            return [TextTable(name, "MIKE dfs0", isolation.run(dfs0_as_text, stream, wanted))]
        case "grib" if of_waves:
            point = isolation.run(grib_as_text, stream, choices)
            return [TextTable(name, "GRIB", point.path, point.position, point.warnings)]
        case "grib":
            raise refusal("Water levels are not read from GRIB. Save them as CSV.", "unknown_format")
    sheets = isolation.run(sheets_as_text, stream, choices.sheet)
    allowance.spend(len(sheets) - 1, "files")
    return [TextTable(f"{name}/{sheet}", "workbook", path) for sheet, path in sheets.items()]
