"""`waverisk rerun`."""

import argparse
import hashlib
import json
import sys
from collections.abc import Callable, Sequence
from pathlib import Path, PureWindowsPath
from typing import Any

from waverisk.cli import basis, breakwater, study
from waverisk.cli.console import print_json, read_json_text
from waverisk.cli.output import add_report_flags, check_report, finish
from waverisk.engine.errors import InputError
from waverisk.records.formats.uploads import RecordFile, UploadedFile
from waverisk.reports.progress import progress_bar
from waverisk.reports.sources import ReportRequest
from waverisk.reports.wording import printable

DESCRIBERS: dict[str, Callable[[Any], str]] = {
    "study": study.describe,
    "design_basis": basis.describe,
    "breakwater_study": breakwater.describe,
}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Each file must have the SHA-256 hash that the result holds. Its name may have changed."
    parser.add_argument(
        "result", metavar="RESULT.json", help="as --json or a route gave it, or a job's record"
    )
    parser.add_argument(
        "files",
        nargs="*",
        type=Path,
        metavar="FILE",
        help="the wave and level files; by default those of the same names, here or beside the result",
    )
    parser.add_argument("--json", action="store_true", help="print the whole result as JSON")
    add_report_flags(parser)


def run(arguments: argparse.Namespace) -> None:
    saved = _saved(arguments.result)
    check_report(arguments)
    old, (calculation,) = saved.result, saved.calculations
    wanted = {"files": old.record.files}
    if levels := getattr(old, "water_levels", None):
        wanted["level_files"] = levels.gauge.files
    given = {_sha256(path): path for path in arguments.files}
    folders = [] if given else [Path(), Path(arguments.result).parent]
    files = {part: [_same_file(each, given, folders) for each in listed] for part, listed in wanted.items()}
    options = type(old.options).model_validate(old.options.model_dump(exclude_defaults=True))
    with progress_bar() as progress:
        result = calculation.run(options, files, progress=progress)
    if arguments.json:
        print_json(result)
    else:
        print(DESCRIBERS[result.kind](result))
    finish(arguments, result)
    before, now = (ReportRequest(result=each).report().answer for each in (old, result))
    outcome = "the answer is too" if before == now else f"the answer differs. It was: {printable(before)}"
    print(f"The files are the same as before, and {outcome}".removesuffix(".") + ".", file=sys.stderr)


def _saved(source: str) -> ReportRequest:
    try:
        document = json.loads(read_json_text(source))
    except (json.JSONDecodeError, RecursionError):
        raise InputError(f"{source} is not JSON. Save a result with --json.") from None
    result = document.get("result", document) if isinstance(document, dict) else None
    if not isinstance(result, dict) or result.get("kind") not in list(DESCRIBERS):
        raise InputError(f"{source} is not the result of a study, a design basis or a breakwater study.")
    return ReportRequest(result=result)


def _same_file(wanted: RecordFile, given: dict[str, Path], folders: Sequence[Path]) -> UploadedFile:
    name = PureWindowsPath(wanted.name).name  # a result never leads to a file in another folder
    namesakes = [path for path in given.values() if path.name == name]
    namesakes += [folder / name for folder in folders if (folder / name).is_file()]
    if path := given.get(wanted.sha256) or next((p for p in namesakes if _sha256(p) == wanted.sha256), None):
        return UploadedFile(wanted.name, path)
    if namesakes:
        raise InputError(
            f"{namesakes[0]} has changed: its SHA-256 is not the {wanted.sha256[:12]}… of the saved result. "
            "Name the original file, or make a new study."
        )
    raise InputError(
        f"The file {printable(wanted.name)} of the saved result is missing. Name it after the result."
    )


def _sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
