"""`waverisk run`."""

import argparse
import json
import textwrap
from pathlib import Path

from pydantic import BaseModel

from waverisk.calculations.catalogue import CATALOGUE, find_calculation
from waverisk.calculations.framework.calculation import Calculation, Files
from waverisk.cli.console import print_json, read_json_text
from waverisk.cli.output import add_report_flags, check_report, finish
from waverisk.engine.errors import InputError
from waverisk.records.formats.uploads import UploadedFile
from waverisk.reports.progress import progress_bar

NAME_WIDTH = max(map(len, CATALOGUE)) + 1
PARTS = sorted({part for entry in CATALOGUE.values() if entry.upload for part in entry.upload.parts})


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "It runs in this process, needs no service, and prints the result as JSON."
    parser.add_argument(
        "path", metavar="PATH", nargs="?", help="the calculation's route; without it, all are listed"
    )
    parser.add_argument("--example", action="store_true", help="print an example request, to edit and run")
    parser.add_argument(
        "request",
        metavar="REQUEST.json",
        nargs="?",
        help="the route's body or an upload's options, or - for standard input",
    )
    for part in PARTS:
        parser.add_argument(
            _flag(part), nargs="+", type=Path, default=[], metavar="FILE", help=f"an upload's {part}"
        )
    add_report_flags(parser)


def run(arguments: argparse.Namespace) -> None:
    if arguments.path is None:
        print(_listing())
        return
    calculation = find_calculation(arguments.path)
    if arguments.example:
        print(json.dumps(calculation.example, indent=2))
        return
    check_report(arguments)
    files = _files(calculation, arguments)
    request = _request(calculation, arguments.request)
    with progress_bar() as progress:
        result = calculation.run(request, files, progress=progress)
    print_json(result)
    finish(arguments, result, request)


def _listing() -> str:
    lines = [
        textwrap.fill(
            f"{path[1:]:<{NAME_WIDTH - 1}} {entry.description}" + " Takes --files." * bool(entry.upload),
            110,
            subsequent_indent=" " * NAME_WIDTH,
        )
        for path, entry in sorted(CATALOGUE.items())
    ]
    return "\n".join([*lines, "", "`waverisk run PATH --example` prints a request to start from."])


def _flag(part: str) -> str:
    return "--" + part.replace("_", "-")


def _files(calculation: Calculation, arguments: argparse.Namespace) -> Files:
    parts = calculation.upload.parts if calculation.upload else {}
    for part in PARTS:
        if getattr(arguments, part) and part not in parts:
            raise InputError(f"{calculation.path} takes no {part}. Leave out {_flag(part)}.")
    if parts and not arguments.files:
        raise InputError(f"{calculation.path} reads files. Name them after --files.")
    return {part: [UploadedFile(path.name, path) for path in getattr(arguments, part)] for part in parts}


def _request(calculation: Calculation, source: str | None) -> BaseModel | None:
    if calculation.request_type is None:
        return None
    if source is None:
        if not calculation.upload:
            raise InputError(f"{calculation.path} needs a request. Name its JSON file; --example prints one.")
        return calculation.request_type()
    return calculation.request_type.model_validate_json(read_json_text(source))
