"""What differs between shells: the encoding of output, and who expands wildcards. Errors are one line."""

import argparse
import codecs
import glob
import io
import json
import re
import sys
from pathlib import Path

from pydantic import BaseModel, ValidationError

from waverisk.calculations.framework.problems import problem_of
from waverisk.engine.errors import InputError


def never_fail_on_encoding() -> None:
    """Windows redirects output in a code page such as cp1252, which has no Δ."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def print_json(document: BaseModel) -> None:
    """Always valid UTF-8. Under another encoding it is escaped to ASCII, which PowerShell cannot garble."""
    text = document.model_dump_json(indent=2, by_alias=True)
    if codecs.lookup(sys.stdout.encoding or "utf-8").name != "utf-8":
        text = re.sub(r"[^\x00-\x7f]+", lambda letters: json.dumps(letters[0])[1:-1], text)
    print(text)


def read_json_text(source: str | Path) -> str:
    """Of a file, or of standard input for -. PowerShell writes a byte order mark, or UTF-16."""
    body = sys.stdin.buffer.read() if str(source) == "-" else Path(source).read_bytes()
    return body.decode(json.detect_encoding(body), errors="replace")


def expand_wildcards(arguments: argparse.Namespace) -> None:
    """In every list of files, as the shells of Windows leave that to the program."""
    for name, value in vars(arguments).items():
        if isinstance(value, list) and all(isinstance(item, Path) for item in value):
            setattr(arguments, name, [match for path in value for match in _matches(path)])


def _matches(path: Path) -> list[Path]:
    pattern = str(path)
    if not re.search(r"[*?]", pattern) or path.exists():
        return [path]
    # A bracket is part of a name, as on Windows. Path.glob takes no absolute pattern.
    if not (found := sorted(glob.glob(pattern.replace("[", "[[]")))):  # noqa: PTH207
        raise InputError(f"No file matches {pattern}.")
    return list(map(Path, found))


def explain(error: ValueError | OSError) -> str:
    if isinstance(error, OSError):
        return f"{error.filename}: {error.strerror}" if error.filename else str(error)
    if problem := problem_of(error):
        return problem.detail
    if isinstance(error, ValidationError):
        return "; ".join(
            ": ".join([*map(str, fault["loc"]), fault["msg"].removeprefix("Value error, ")])
            for fault in error.errors()
        )
    raise error
