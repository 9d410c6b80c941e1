"""What the commands that calculate give besides their answer: warnings, and a report."""

import argparse
import sys
from pathlib import Path

from pydantic import BaseModel

from waverisk import __version__
from waverisk.calculations.framework.base import Result
from waverisk.engine.errors import InputError
from waverisk.reports.formats import as_html
from waverisk.reports.sources import WRITERS, ReportRequest
from waverisk.reports.wording import printable


def add_report_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--report", type=Path, metavar="FILE.html", help="also write a report")
    parser.add_argument("--title", help="of the report, such as the name of the project")


def check_report(arguments: argparse.Namespace, result_type: type[Result]) -> None:
    """Before the work starts, so that none of it is lost."""
    if (path := arguments.report) is None:
        return
    if result_type not in WRITERS:
        raise InputError("This calculation has no report. Leave out --report.")
    if path.suffix.lower() not in (".html", ".htm"):  # and so a record is never overwritten
        raise InputError(f"--report: the name must end in .html, and {path} does not.")
    if not path.parent.is_dir():
        raise InputError(f"--report: there is no folder {path.parent}.")


def finish(arguments: argparse.Namespace, result: Result, request: BaseModel | None = None) -> None:
    sys.stdout.flush()
    for warning in result.warnings:
        print(f"warning ({warning.severity}): {printable(warning.message)}", file=sys.stderr)
    if arguments.report:
        given = request.model_dump(exclude_unset=True, by_alias=True) if request else None
        title = arguments.title and arguments.title[:200]
        source = ReportRequest.model_validate({"result": result, "request": given, "title": title})
        arguments.report.write_text(as_html(source, {"waverisk": __version__}), encoding="utf-8")
