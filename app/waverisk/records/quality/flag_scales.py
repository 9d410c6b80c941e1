"""The scales of quality flags: which values are good, and which quantities each of the others rejects."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from waverisk.records.reader_interface import Quantity

Target = Literal["subject", "height", Quantity]
"""The `subject` is whatever the column of flags is about."""

SUBJECT: tuple[Target, ...] = ("subject",)
PERIODS: tuple[Target, ...] = ("tz", "tp", "tm01", "tm10", "tm", "unknown")


@dataclass(frozen=True, eq=False)
class Scale:
    """Flags are written as text: `4`, not 4.0. One that is neither good nor rejecting is not understood."""

    name: str
    good: tuple[str, ...] = ()
    rejects: Mapping[str, tuple[Target, ...]] = field(default_factory=dict)
    off_position: tuple[str, ...] = ()
    """Good values from a buoy that had left its place."""
    filled: tuple[str, ...] = ()
    """Rejected values that were predicted or interpolated."""


_SUSPECT_BAD_MISSING = dict.fromkeys("349", SUBJECT)

# 1 pass, 2 not evaluated, 3 suspect, 4 fail, 9 missing: IOC Manuals and Guides 54, volume 3.
QARTOD = Scale("QARTOD", tuple("12"), _SUSPECT_BAD_MISSING)
# 0 not checked, 1 good, 2 probably good, 3 correctable, 4 bad, 5 changed, 7 nominal, 8 interpolated.
OCEANSITES = Scale("Copernicus and OceanSITES", tuple("012578"), _SUSPECT_BAD_MISSING)
# 0 not checked, 1 good, 3 doubtful, 4 erroneous, 5 changed, 6 acceptable: MEDS's CSV format description.
MEDS = Scale("MEDS", tuple("01567"), _SUSPECT_BAD_MISSING, off_position=("7",))
# 1 Hs or Tz fails, 2 Tp fails, 3 direction fails, 4 spread fails, 5 Tp jumps, 6 reprocessed, 8 sea
# temperature fails. From three readers that quote the observatory's table; not checked against its handbook.
CCO = Scale(
    "Channel Coastal Observatory",
    tuple("045678"),
    {"1": ("height",), "2": ("tp", "direction"), "3": ("direction",), "9": ("height",)},
    off_position=("7",),
)

_BAD = re.compile(
    r"bad|fail|suspect|suspicious|question|doubt|missing|invalid|erro|reject|poor|hiaat|malfunction|\bfault"
    r"|\b(not?|non|un) ?(good|ok|valid|usable|acceptable|reliable|functional|passed)|outside|out of"
)
_GOOD = re.compile(
    r"\b(good|ok|okay|pass|passed|valid|validated|normale?|nominal|correct|accepted|acceptable|clean)\b"
    r"|\bno (errors?|problems?|issues?|flags?)\b|^none$"
)
_NOT_CHECKED = re.compile(
    r"\bno (qc|quality)|\b(not|un) ?(evaluated|checked|tested|assessed|performed|applied|used|qc)"
    r"|unknown|unspecified|changed|corrected|adjusted|interpolated|estimated|reprocessed|\braw\b|provisional"
)
_ABOUT: dict[str, tuple[Target, ...]] = {
    r"\b(hs|hm0|swh|height)\b": SUBJECT,
    r"\b(tp|peak period)\b": ("tp",),
    r"\bperiod\b": PERIODS,
    r"\bwind\b": ("wind_speed",),
    r"\b(dir|direction)\b": ("direction",),
    r"\b(sst|temperature|spread)\b": (),
}


def _plain(meaning: str) -> str:
    return re.sub(r"[\W_]+", " ", meaning.lower()).strip()


def is_good(meaning: str) -> bool:
    text = _plain(meaning)
    return bool(_GOOD.search(text)) and (not _BAD.search(text) or bool(re.match("no (err|prob)", text)))


def is_verdict(meaning: str) -> bool:
    """Whether the words call a value good or bad."""
    return is_good(meaning) or bool(_BAD.search(_plain(meaning)))


def is_unchecked(meaning: str) -> bool:
    text = _plain(meaning)
    return bool(_NOT_CHECKED.search(text)) and not _BAD.search(text)


def rejected_by(meaning: str) -> tuple[Target, ...]:
    """A condition that is neither good nor merely unchecked is a fault, of the quantity that it names."""
    text = _plain(meaning)
    if is_good(meaning) or is_unchecked(meaning):
        return ()
    return next((targets for names, targets in _ABOUT.items() if re.search(names, text)), SUBJECT)


def from_meanings(name: str, meanings: Mapping[str, Iterable[str]]) -> Scale:
    """Each flag stands for any number of conditions, as with CF's `flag_masks`."""
    rejects = {
        flag: tuple(target for meaning in conditions for target in rejected_by(meaning))
        for flag, conditions in meanings.items()
    }
    good = tuple(flag for flag, targets in rejects.items() if not targets)
    return Scale(name, good, {flag: targets for flag, targets in rejects.items() if targets})
