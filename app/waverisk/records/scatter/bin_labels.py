"""The labels of a table's bins: `3.5`, `3-4 m`, `[3, 4)`, `<1`, `14+`, `03.0-04.0 | 14.13%`."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from waverisk.engine.arrays import Floats, floats

LabelMeaning = Literal["centres", "lower_edges", "upper_edges"]

_NUMBER = r"(\d{1,6}(?:\.\d*)?(?:e[-+]?\d\d?)?|\.\d+)"
_UNIT = re.compile(r"(?<=[\d\])+])\s*(?:[cm]?m|ft|feet|s|sec)\b")
_SHARE = re.compile(r"(?:\s*[|(]\s*|\s+)(\d+(?:\.\d+)?)\s*%\)?$")
_INTERVAL = re.compile(rf"[\[(\]]{_NUMBER} ?[,;] ?{_NUMBER}[\[)\]]")
# A comma between digits arrives as a point, so `[0.5,1.0)` is `[0.5.1.0)`.
_TIGHT = re.compile(r"[\[(\]](?:(\d{1,6})\.(\d{1,6})|(\d{1,6}\.\d+)\.(\d{1,6}\.\d+))[\[)\]]")
_RANGE = re.compile(rf"{_NUMBER} ?(?:[-–—−~]|to|\.\.|<=? ?[a-z]\w* ?<=?) ?<?{_NUMBER}")
_BELOW = re.compile(rf"(?:[a-z]\w* ?)?(?:<=?|≤) ?{_NUMBER}")
_ABOVE = re.compile(rf"(?:[a-z]\w* ?)?(?:>=?|≥) ?{_NUMBER}|{_NUMBER} ?\+")


@dataclass(frozen=True)
class BinLabel:
    """A bare `number`, or one or both edges."""

    number: float | None = None
    lower: float | None = None
    upper: float | None = None
    percent: float = 0.0
    """The bin's share, where the label states it."""

    @property
    def position(self) -> float:
        return float(np.mean([x for x in (self.number, self.lower, self.upper) if x is not None]))


def read_label(cell: str) -> BinLabel | None:
    text, percent = " ".join(unicodedata.normalize("NFKC", cell[:100]).lower().split()), 0.0
    if share := _SHARE.search(text):
        text, percent = text[: share.start()], float(share[1])
    text = _UNIT.sub("", text)
    if match := _INTERVAL.fullmatch(text) or _TIGHT.fullmatch(text) or _RANGE.fullmatch(text.strip("[]()")):
        lower, upper = sorted(float(edge) for edge in match.groups() if edge)
        return BinLabel(lower=lower, upper=upper, percent=percent)
    if match := _BELOW.fullmatch(text):
        return BinLabel(upper=float(match[1]), percent=percent)
    if match := _ABOVE.fullmatch(text):
        return BinLabel(lower=float(match[1] or match[2]), percent=percent)
    if re.fullmatch(_NUMBER, text):
        return BinLabel(number=float(text), percent=percent)
    return None


def centres_of(labels: Sequence[BinLabel], meaning: LabelMeaning) -> Floats:
    """A bin with one edge reaches its neighbour, and an outermost one is as wide as its neighbour."""
    lowers = floats([label.lower for label in labels])
    uppers = floats([label.upper for label in labels])
    numbers = floats([label.number for label in labels])
    if meaning != "centres":
        np.copyto(lowers if meaning == "lower_edges" else uppers, numbers, where=~np.isnan(numbers))
        numbers[:] = np.nan
    # `<1` comes before `1` and `>1` after it.
    order = np.lexsort((np.isnan(uppers), ~np.isnan(lowers), floats([label.position for label in labels])))
    lowers, uppers, numbers = lowers[order], uppers[order], numbers[order]
    lowers[1:] = np.where(np.isnan(lowers[1:]), uppers[:-1], lowers[1:])
    uppers[:-1] = np.where(np.isnan(uppers[:-1]), lowers[1:], uppers[:-1])
    centres = np.where(np.isnan(numbers), (lowers + uppers) / 2, numbers)
    if len(labels) > 1 and np.isnan(centres[0]):
        centres[0] = max(2 * uppers[0] - centres[1], uppers[0] / 2)
    if len(labels) > 1 and np.isnan(centres[-1]):
        centres[-1] = 2 * lowers[-1] - centres[-2]
    return floats(np.round(centres, 9)[np.argsort(order)])
