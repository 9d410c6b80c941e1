"""What the chapters of a design basis share."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from waverisk.calculations.inputs.contours import SYMBOLS
from waverisk.records.reader_interface import PeriodKind
from waverisk.reports.document import Exhibit, Section, Table
from waverisk.reports.wording import PERIOD_NAMES

RETURN_PERIOD = "Return period (years)"


@dataclass(frozen=True)
class Chapter:
    """A section of the report with all that it needs, so that a missing part leaves no trace elsewhere."""

    title: str
    text: Sequence[str]
    parts: Mapping[str, Table | Exhibit]  # in the order of printing
    method: Sequence[str] = ()
    references: Sequence[str] = ()

    @property
    def section(self) -> Section:
        return Section(self.title, [paragraph for paragraph in self.text if paragraph], list(self.parts))


def period_words(kind: PeriodKind) -> tuple[str, str]:
    """Its symbol and its name."""
    return SYMBOLS[kind], PERIOD_NAMES[kind]


def years(return_period_years: float) -> str:
    return f"{return_period_years:,g}-year"
