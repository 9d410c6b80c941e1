"""What the commands that calculate give besides their answer: warnings, a report and a workbook."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from pydantic import BaseModel

from waverisk import __version__
from waverisk.calculations.framework.base import Result
from waverisk.cli.flags import add_flags, given_flags
from waverisk.engine.errors import InputError
from waverisk.reports.formats import as_html
from waverisk.reports.sources import ReportRequest, TitleBlock
from waverisk.reports.wording import printable
from waverisk.reports.workbook import as_workbook


def add_report_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--report", type=Path, metavar="FILE.html", help="also write a report")
    parser.add_argument("--workbook", type=Path, metavar="FILE.xlsx", help="also write every table for Excel")
    add_flags(parser, TitleBlock, renamed={"date": "--document-date"})  # --date abbreviates --date-order


def check_report(arguments: argparse.Namespace) -> None:
    """Before the work starts, so that none of it is lost."""
    records = [path for name in ("files", "level_files") for path in getattr(arguments, name, ())]
    check_path("--report", arguments.report, records, ".html", ".htm")
    check_path("--workbook", arguments.workbook, records, ".xlsx")


def check_path(flag: str, path: Path | None, records: Sequence[Path], *endings: str) -> None:
    if path is None:
        return
    if path.suffix.lower() not in endings:
        raise InputError(f"{flag}: the name must end in {endings[0]}, and {path} does not.")
    if not path.parent.is_dir():
        raise InputError(f"{flag}: there is no folder {path.parent}.")
    if path.resolve() in [record.resolve() for record in records]:
        raise InputError(f"{flag}: {path} is one of the records. Choose another name.")


def finish(arguments: argparse.Namespace, result: Result, request: BaseModel | None = None) -> None:
    sys.stdout.flush()
    for warning in result.warnings:
        print(f"warning ({warning.severity}): {printable(warning.message)}", file=sys.stderr)
    if not (arguments.report or arguments.workbook):
        return
    given = request.model_dump(mode="json", exclude_unset=True, by_alias=True) if request else None
    heading = {name: text[:200] for name, text in given_flags(arguments, TitleBlock).items()}
    source = ReportRequest(result=result, request=given, **heading)
    if arguments.report:
        arguments.report.write_text(as_html(source, {"waverisk": __version__}), encoding="utf-8")
    if arguments.workbook:
        arguments.workbook.write_bytes(as_workbook(source))
