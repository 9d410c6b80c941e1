"""The tables that show what a report's result was calculated from."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from pydantic import BaseModel

from waverisk.records.formats.uploads import RecordFile
from waverisk.reports.document import Cell, Table
from waverisk.reports.flatten import figure_table, flatten

MOST_PRINTED_ROWS = 100  # of a table of inputs; longer ones are for download
DEPENDENCE = {
    "pearson": "Correlation",
    "spearman": "Rank correlation (Spearman)",
    "upper_tail": "Upper-tail dependence χ",
}
OUTSIDE = {
    None: "held (by default)",
    "hold": "held",
    "extend": "extended with the last slope",
    "undefined": "undefined",
}


def upload_tables(
    options: BaseModel, files: Sequence[RecordFile], readings: Mapping[str, str]
) -> dict[str, Table]:
    """The files, how each was read, and the options."""
    given = {name: value for name, value in options.model_dump().items() if value != []}
    given |= {f"Read from {name}": how for name, how in readings.items()}  # released rows of `inputs`
    return {
        "files": Table("Files", ["Name", "Bytes", "SHA-256"], [(f.name, f.bytes, f.sha256) for f in files]),
        "readings": Table("How the files were read", ["Name", "Reading"], list(readings.items())),
        **input_tables(given, options, every_option=False),
    }


def input_tables(
    request: Mapping[str, Any],
    checked: BaseModel | None,
    model: Mapping[str, Any] | None = None,
    *,
    every_option: bool = True,
) -> dict[str, Table]:
    """A request in words, the same by the names of its fields, and the model that it holds or leads to."""
    options = {name: value for name, value in request.items() if name != "model" or not model}
    tables = {
        "inputs": Table("Fields of the request", ["Field", "Value"], list(_leaves(options)), not checked)
    }
    if checked:
        found = flatten(checked, defaults=every_option)
        title = "Settings" if every_option else "Settings other than the defaults"
        tables["settings"] = figure_table(title, found.figures, exact=True)
        for name, table in found.tables.items():
            tables[f"settings.{name}"] = replace(
                table, exact=True, printed=len(table.rows) <= MOST_PRINTED_ROWS
            )
    if not model:
        return tables
    variables = [(name, each["distribution"], _parameters(each)) for name, each in model["variables"].items()]
    tables["variables"] = Table("Variables", ["Name", "Distribution", "Parameters"], variables)
    tables["formulas"] = Table("Formulas", ["Name", "Expression"], list(_formulas(model)), exact=True)
    if rows := [
        (name, x, y)
        for name, table in model.get("tables", {}).items()
        for x, y in zip(table["x"], table["y"], strict=True)
    ]:
        printed = len(rows) <= MOST_PRINTED_ROWS
        tables["function_tables"] = Table(
            "Tabulated functions", ["Name", "x", "y"], rows, printed, exact=True
        )
    return tables


def _parameters(variable: Mapping[str, Any]) -> str:
    if variable["distribution"] == "discrete":
        outcomes = zip(variable["values"], variable["probabilities"], strict=True)
        return ", ".join(f"{value} with probability {probability}" for value, probability in outcomes)
    numbers = {name: value for name, value in variable.items() if name not in ("distribution", "given")}
    expressions = [f"{name} = {text}" for name, text in variable.get("given", {}).items()]
    return ", ".join([*(f"{name} {value}" for name, value in _leaves(numbers)), *expressions])


def _formulas(model: Mapping[str, Any]) -> Iterator[tuple[str, Cell]]:
    for name, table in model.get("tables", {}).items():
        x, ends = table["x"], OUTSIDE[table.get("outside")]
        yield f"{name}(x)", f"Linear between {len(x)} rows from x = {x[0]:g} to {x[-1]:g}, and {ends} beyond"
    yield from model.get("definitions", {}).items()
    yield "Failure when ≤ 0", model["limit_state"]
    for pair in model.get("correlations", ()):
        yield f"{DEPENDENCE[pair.get('kind', 'pearson')]} of {' and '.join(pair['between'])}", pair["value"]
    if rate := model.get("events_per_year"):
        yield "Events a year (the model describes one)", rate


def _leaves(node: Any, path: str = "", depth: int = 0) -> Iterator[tuple[str, str]]:
    if isinstance(node, list) and any(isinstance(item, Mapping | list) for item in node):
        node = dict(enumerate(node, start=1))
    if isinstance(node, Mapping):
        for name, value in node.items() if depth < 8 else ():
            yield from _leaves(value, f"{path}.{name}"[-200:] if path else str(name), depth + 1)
    elif node is not None:
        yield path, node if isinstance(node, str) else json.dumps(node, ensure_ascii=False)
