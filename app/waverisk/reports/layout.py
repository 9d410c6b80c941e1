"""The order in which a report prints its parts, and their numbers."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from waverisk.reports.document import Exhibit, Report, Table


@dataclass(frozen=True)
class Numbered:
    name: str
    number: str  # such as "Table 3"
    content: Table | Exhibit


@dataclass(frozen=True)
class Chapter:
    title: str
    text: Sequence[str]
    parts: Sequence[Numbered]


def chapters_of(report: Report) -> tuple[Chapter, list[Chapter], Chapter]:
    """The summary, the chapters of results, and the inputs. Each part is printed once, at its first place."""
    counts: Counter[str] = Counter()
    placed: set[str] = set()
    plots, tables = report.plots, report.every_table

    def numbered(names: Sequence[str]) -> list[Numbered]:
        parts = []
        for name in [name for name in names if name not in placed]:
            placed.add(name)
            table = tables.get(name)
            for kind, content in (
                ("Figure", plots.get(name)),
                ("Table", table.readable if table and table.shown else None),
            ):
                if content:
                    counts[kind] += 1
                    parts.append(Numbered(name, f"{kind} {counts[kind]}", content))
        return parts

    summary = Chapter("Summary", report.summary.text, numbered(report.summary.parts))
    sections = [(s.title, s.text, s.parts) for s in report.sections] or [
        ("Results", [], [*plots, *report.tables])
    ]
    results = [Chapter(title, text, numbered(parts)) for title, text, parts in sections]
    inputs = Chapter("Inputs", [], numbered(list(report.inputs)))
    return summary, [each for each in results if each.text or each.parts], inputs
