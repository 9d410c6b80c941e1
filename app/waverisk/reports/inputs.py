"""The tables that show what a report's result was calculated from."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from waverisk.reports.document import Cell, Table
from waverisk.reports.names import TableName

MOST_PRINTED_ROWS = 100  # of a model's own tables; longer ones are for download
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


def input_tables(
    request: Mapping[str, Any], model: Mapping[str, Any] | None = None
) -> dict[TableName, Table]:
    """A request as its user wrote it, and the reliability model that it holds or leads to."""
    options = {name: value for name, value in request.items() if name != "model"}
    tables: dict[TableName, Table] = {"inputs": Table("Options", ["Field", "Value"], list(_leaves(options)))}
    if not model:
        return tables
    variables = [(name, each["distribution"], _parameters(each)) for name, each in model["variables"].items()]
    tables["variables"] = Table("Variables", ["Name", "Distribution", "Parameters"], variables)
    tables["formulas"] = Table("Formulas", ["Name", "Expression"], list(_formulas(model)))
    if rows := [
        (name, x, y)
        for name, table in model.get("tables", {}).items()
        for x, y in zip(table["x"], table["y"], strict=True)
    ]:
        printed = len(rows) <= MOST_PRINTED_ROWS
        tables["function_tables"] = Table("Tabulated functions", ["Name", "x", "y"], rows, printed)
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
