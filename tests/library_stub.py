"""The stub that gives editors and type checkers the library's named arguments. `make openapi` writes it."""

import inspect
import re
import subprocess
import sys

import waverisk
from tests.support import ROOT

STUB = ROOT / "app/waverisk/__init__.pyi"
HEAD = '''"""Written by `make openapi`, from the fields of the routes."""

from collections.abc import Iterable, Mapping
from typing import Any, Literal

from pydantic import BaseModel

from waverisk._library.data import FilePath, Record
from waverisk._library.functions import ResultWarning, calculate, report
from waverisk.engine.errors import InputError
'''
OWN_TYPES = {
    "files": "Record",
    "level_files": "Record | None",
    "site": "Mapping[str, Any] | BaseModel | FilePath",
}


def type_text(annotation):
    if (
        parts := inspect.formatannotation(annotation).startswith(("Union", "Optional"))
        and annotation.__args__
    ):
        return " | ".join(map(type_text, parts))
    text = re.sub(r"\b(collections\.abc|typing|pydantic\.main)\.", "", inspect.formatannotation(annotation))
    return text.replace("NoneType", "None")


def current_stub():
    imports, functions = [], []
    for name in waverisk.__all__:
        if signature := getattr(function := getattr(waverisk, name), "__signature__", None):
            result = signature.return_annotation
            imports.append(f"from {result.__module__} import {result.__name__}")
            lines = [
                f"{p.name}: {OWN_TYPES.get(p.name) or type_text(p.annotation)}"
                + " = ..." * (p.default is not p.empty)
                for p in signature.parameters.values()
            ]
            lines.insert(*((1, "/, *") if "files" in signature.parameters else (0, "*")))
            summary = function.__doc__.partition("\n")[0]
            functions.append(f'def {name}({", ".join(lines)}) -> {result.__name__}:\n    """{summary}"""\n')
    text = "\n".join(
        [HEAD + "\n".join(imports), "", "__version__: str", f"__all__ = {waverisk.__all__}", *functions]
    )
    for command in (["check", "--fix-only", "--select", "I"], ["format"]):
        ruff = [sys.executable, "-m", "ruff", *command, "--quiet", "--stdin-filename", STUB]
        text = subprocess.run(ruff, input=text, capture_output=True, encoding="utf-8", check=True).stdout
    return text
