"""`waverisk basis`."""

import argparse
import textwrap
from pathlib import Path

from waverisk.calculations.design_basis.index import BASIS, read_basis
from waverisk.calculations.design_basis.result import PART_TITLES, BasisOptions, BasisResult
from waverisk.cli.console import print_json
from waverisk.cli.flags import add_flags, given_flags
from waverisk.cli.output import add_report_flags, check_report, finish
from waverisk.engine.errors import any_critical
from waverisk.records.formats.uploads import UploadedFile
from waverisk.reports.basis.summary import basis_report
from waverisk.reports.formats import as_text
from waverisk.reports.wording import printable

WIDTH = 110
PRINTED = ("answer", "design_heights")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="the files of one wave record")
    parser.add_argument(
        "--level-files", nargs="+", type=Path, default=[], metavar="FILE", help="the files of one tide gauge"
    )
    parser.add_argument("--json", action="store_true", help="print the whole result as JSON")
    add_report_flags(parser)
    add_flags(
        parser, BasisOptions, {"lifetime_years": "--lifetime", "return_periods_years": "--return-period"}
    )


def run(arguments: argparse.Namespace) -> None:
    options = BasisOptions(**given_flags(arguments, BasisOptions))
    check_report(arguments)
    waves, levels = (
        [UploadedFile(p.name, p) for p in paths] for paths in (arguments.files, arguments.level_files)
    )
    result = BASIS.run(read_basis(waves, options, levels))
    if arguments.json:
        print_json(result)
    else:
        print(describe(result))
    finish(arguments, result)


def describe(basis: BasisResult) -> str:
    report, record = basis_report(basis), basis.record
    blocks = [
        f"Record   {record.valid:,} values of {printable(record.tables[0].height_column)} in "
        f"{record.observed_years:.1f} observed years, at most {record.maximum:.2f} m",
        textwrap.fill(printable(report.answer), WIDTH),
        *(as_text(report.tables[name]) for name in PRINTED),
    ]
    if any_critical(basis.warnings):
        blocks.insert(2, "Some of these figures must not be used as they are: see the critical warning.")
    if basis.left_out:
        lines = (f"  {PART_TITLES[each.part]}: {printable(each.reason)}" for each in basis.left_out)
        blocks.append(
            "\n".join(["Left out", *(textwrap.fill(line, WIDTH, subsequent_indent="    ") for line in lines)])
        )
    blocks.append(
        "--report FILE.html and --json give the whole basis, with its contours, tables and intervals."
    )
    return "\n\n".join(blocks)
