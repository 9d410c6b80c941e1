"""`waverisk run`."""

import argparse
from pathlib import Path

from pydantic import BaseModel

from waverisk.calculations.catalogue import CATALOGUE, find_calculation
from waverisk.calculations.framework.calculation import Calculation, Files
from waverisk.cli.console import print_json, read_json_text
from waverisk.cli.output import add_report_flags, check_report, finish
from waverisk.cli.progress import progress_bar
from waverisk.engine.errors import InputError
from waverisk.records.formats.uploads import UploadedFile

PARTS = sorted({part for entry in CATALOGUE.values() if entry.upload for part in entry.upload.parts})


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "It runs in this process, needs no service, and prints the result as JSON."
    routes = ", ".join(path.removeprefix("/") for path in CATALOGUE)
    parser.add_argument("path", metavar="PATH", help=f"the calculation's route: {routes}")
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
    calculation = find_calculation(arguments.path)
    check_report(arguments, calculation.result_type)
    files = _files(calculation, arguments)
    request = _request(calculation, arguments.request)
    with progress_bar() as progress:
        result = calculation.run(request, files, progress=progress)
    print_json(result)
    finish(arguments, result, request)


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
            raise InputError(f"{calculation.path} needs a request. Name its JSON file after the route.")
        return calculation.request_type()
    return calculation.request_type.model_validate_json(read_json_text(source))
