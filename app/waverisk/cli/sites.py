"""`waverisk sites`."""

import argparse
import sys
from pathlib import Path

from waverisk.calculations.catalogue import CATALOGUE
from waverisk.calculations.studies import StudyOptions, StudyResult
from waverisk.cli.console import explain
from waverisk.cli.flags import add_flags, given_flags
from waverisk.cli.output import check_path
from waverisk.engine.errors import InputError
from waverisk.records.formats.uploads import UploadedFile
from waverisk.reports.document import Cell, Table
from waverisk.reports.formats import as_csv, as_text
from waverisk.reports.wording import percent, printable, verdict
from waverisk.reports.workbook import tables_as_workbook

COLUMNS = ["Site", "Design height (m)", "Verdict", "Observed years", "Highest (m)", "Period (s)"]
DECIMALS = (None, 2, None, 1, 2, 1)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "A site that fails keeps its row, with the reason. The exit status is then 1."
    parser.add_argument(
        "sites",
        nargs="+",
        type=Path,
        metavar="SITE",
        help="a site's record: one file, an archive or a folder",
    )
    parser.add_argument(
        "--table", type=Path, metavar="FILE", help="also write the whole table, as .csv or .xlsx"
    )
    add_flags(parser, StudyOptions, {"lifetime_years": "--lifetime"})


def run(arguments: argparse.Namespace) -> int:
    options, path = StudyOptions(**given_flags(arguments, StudyOptions)), arguments.table
    check_path("--table", path, arguments.sites, ".csv", ".xlsx")
    levels = [f"{period:g}-year level (m)" for period in options.return_periods_years]
    rows: list[list[Cell]] = []
    for site in arguments.sites:
        try:
            study = CATALOGUE["/studies"].run(options, {"files": _files_of(site)})
            row, notes = _figures(study, options), [f"{w.severity}: {w.message}" for w in study.warnings]
        except (ValueError, OSError) as error:
            row, notes = [None, "failed", *[None] * (3 + len(levels))], [explain(error)]
        rows.append([str(site), *row, " ".join(notes)])
        for note in notes:
            print(printable(f"{site}: {note}"), file=sys.stderr)
    title = f"Height exceeded with {percent(options.probability)} in {options.lifetime_years:g} years"
    print(as_text(Table(title, COLUMNS, [row[: len(COLUMNS)] for row in rows], decimals=DECIMALS), len(rows)))
    if path:
        table = Table("Sites", [*COLUMNS, *levels, "Warnings, or why it failed"], rows)
        path.write_bytes(
            as_csv(table).encode() if path.suffix.lower() == ".csv" else tables_as_workbook([table])
        )
    return int(any(row[2] == "failed" for row in rows))


def _files_of(site: Path) -> list[UploadedFile]:
    paths = sorted(p for p in site.iterdir() if p.is_file() and p.name[0] != ".") if site.is_dir() else [site]
    if not paths:
        raise InputError("The folder holds no file.")
    return [UploadedFile(path.name, path) for path in paths]


def _figures(study: StudyResult, options: StudyOptions) -> list[Cell]:
    design, levels = study.design, {level.return_period_years: level.value for level in study.return_levels}
    return [
        design.height.calibrated,
        verdict(study.warnings),
        study.record.observed_years,
        study.record.maximum,
        design.period.value if design.period else None,
        *(levels.get(period) for period in options.return_periods_years),
    ]
