"""`waverisk basis`."""

import argparse
from pathlib import Path

from waverisk.calculations.design_basis.index import BASIS, read_basis
from waverisk.calculations.design_basis.result import BasisOptions, BasisResult
from waverisk.cli.flags import add_flags, given_flags
from waverisk.cli.output import add_report_flags, check_report, finish
from waverisk.records.formats.uploads import UploadedFile


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="the files of one wave record")
    parser.add_argument(
        "--level-files", nargs="+", type=Path, default=[], metavar="FILE", help="the files of one tide gauge"
    )
    parser.add_argument("--json", action="store_true", help="print the whole result as JSON")
    add_report_flags(parser)
    add_flags(parser, BasisOptions, {"lifetime_years": "--lifetime"})


def run(arguments: argparse.Namespace) -> None:
    options = BasisOptions(**given_flags(arguments, BasisOptions))
    check_report(arguments, BasisResult)
    waves, levels = (
        [UploadedFile(p.name, p) for p in paths] for paths in (arguments.files, arguments.level_files)
    )
    result = BASIS.run(read_basis(waves, options, levels))
    print(result.model_dump_json(indent=2))
    finish(arguments, result)
