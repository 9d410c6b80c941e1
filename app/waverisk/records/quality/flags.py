"""A file's own quality flags: which columns hold them, what each is about, and the rows that they reject."""

import itertools
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from waverisk.engine.errors import Caution
from waverisk.records.column_names import Column, named
from waverisk.records.column_readings import reading
from waverisk.records.formats.uploads import printable, refusal
from waverisk.records.labels import Labels, plain_label
from waverisk.records.quality import flag_scales as scales
from waverisk.records.quality.flag_scales import Scale, Target
from waverisk.records.quality.flag_words import (
    PERHAPS_FLAG,
    filled_values,
    holds_flags,
    is_remark,
    plain_scale,
)
from waverisk.records.quantities import Source
from waverisk.records.reader_interface import Choices, ColumnReading, Doubt, Fate, Quantity, Rows

MAX_FLAG_COLUMNS = 12

_FLAG = re.compile(r"\b(qc|qf|qv|qcf|qual|q?flags?|qcflags?|quality|qartod)\b")
_FLAG_WORDS = re.compile(
    rf"{_FLAG.pattern}|\b(q|control|code|data|agg|aggregate|primary|rollup|overall|value|ind|indicator"
    rf"|seadatanet)\b|{PERHAPS_FLAG.pattern}"
)
_SUMMARY = re.compile(r"\b(primary|agg|aggregate|rollup)\b")


@dataclass(frozen=True)
class FlagColumn:
    column: Column
    subject: Target
    general: bool = False
    """Its name does not say which quantity it is about."""
    scale: Scale | None = None
    """By the producer or the file's own attributes."""


def find_flag_columns(
    columns: Sequence[Column],
    height: Column,
    sources: Mapping[Quantity, Source],
    scale: Scale | None,
    choices: Choices,
) -> list[FlagColumn]:
    """`scale` is the producer's."""
    if choices.keep_flagged:
        return []
    values = [source.column for source in sources.values()]
    subjects = {
        column: " ".join(_FLAG_WORDS.sub(" ", column.english).split())
        for column in columns
        if column != height
        and (_FLAG.search(column.english) or (is_perhaps_flag(column) and column not in values))
    }
    unnamed = [column for column, subject in subjects.items() if not subject or subject.isdigit()]
    # Where each value is followed by a column with the same name, such as QC, a flag is about its neighbour.
    alike = [column for column in unnamed if not is_perhaps_flag(column)] or unnamed
    follows = len(alike) > 1 and len({re.sub(r"[\d ]", "", column.english) for column in alike}) == 1
    owners: dict[int, Target] = {source.column.number: quantity for quantity, source in sources.items()}
    owners[height.number] = "height"
    follows &= any(column.number - 1 == height.number for column in alike)
    follows &= all(second.number - first.number > 1 for first, second in itertools.pairwise(alike))
    found = []
    for column, subject in subjects.items():
        if follows and column in alike:
            if owner := owners.get(column.number - 1):
                found.append(FlagColumn(column, owner, scale=scale))
        elif column.english.startswith(f"{height.english} ") and not subject:
            found.append(FlagColumn(column, "height", scale=scale))
        elif column in unnamed or subject in ("wave", "waves"):
            found.append(FlagColumn(column, "height", general=True, scale=scale))
        elif _is_about(subject, height):
            found.append(FlagColumn(column, "height", scale=scale))
        else:
            about = (name for name, source in sources.items() if _is_about(subject, source.column))
            found += [FlagColumn(column, quantity, scale=scale) for quantity in about]
    found = [replace(f, scale=None) if is_perhaps_flag(f.column) else f for f in without_single_tests(found)]
    if choices.flag_column:
        chosen = FlagColumn(named(columns, choices.flag_column, "flag_column"), "height", scale=scale)
        found = [chosen, *(flag for flag in found if flag.subject != "height")]
    return sorted(found, key=lambda flag: (flag.subject != "height", flag.general))[:MAX_FLAG_COLUMNS]


def is_perhaps_flag(column: Column) -> bool:
    """Such as `status` or `is_bad`, which count only if their cells look like flags."""
    name = column.english
    return bool(PERHAPS_FLAG.search(name)) and not (_FLAG.search(name) or column.dimensions)


def without_single_tests(flags: Sequence[FlagColumn]) -> list[FlagColumn]:
    """A summary flag has weighed the single tests, and CDIP's secondary flags are mere remarks."""
    summed = {flag.subject for flag in flags if _SUMMARY.search(flag.column.said)}
    return [flag for flag in flags if flag.subject not in summed or _SUMMARY.search(flag.column.said)]


def _is_about(subject: str, column: Column) -> bool:
    """`Hs_qc` is about `Significant wave height`, but `VAVH_QC` is not about `VHM0`."""
    if subject in (column.english, column.said, " ".join(column.english.split()[:-1])):
        return not column.english.startswith(f"{subject} ") or bool(column.units)
    about = Column(0, subject)
    if column.is_significant_height:
        return about.is_significant_height and not column.role
    return bool(about.period) and about.period == column.period


def apply_flags(rows: Rows, flags: Mapping[FlagColumn, Labels], choices: Choices) -> list[ColumnReading]:
    """Drop the heights and blank the other values that are rejected."""
    of_height = [flag for flag in flags if flag.subject == "height"]
    of_height.sort(key=lambda flag: is_perhaps_flag(flag.column) and not choices.flag_column)
    measured = (rows.fates == Fate.USED) & (rows.heights >= 0)
    readings = []
    for flag, labels in flags.items():
        counts = labels.counts(measured)
        if not any(counts) and not choices.good_flags:
            continue
        asked = flag.subject == "height" and (choices.flag_column or choices.good_flags)
        if (
            not (asked or flag.scale)
            and is_perhaps_flag(flag.column)
            and not holds_flags(flag.column, counts)
        ):
            continue
        if choices.good_flags and flag.subject == "height":
            if flag != of_height[0]:
                continue
            scale: Scale | None = _given_scale(flag.column, counts, choices.good_flags)
        else:
            scale = flag.scale or _assumed_scale(flag, counts, rows)
        about = {"height": "all the wave values" if flag.general else "the height"}.get(flag.subject)
        note = (
            f"About {about or flag.subject.replace('_', ' ')}. Scale: {scale.name if scale else 'unknown'}."
        )
        readings.append(reading(flag.column, "quality_flag" if scale else None, note=note))
        if scale:
            _reject(rows, flag, labels, scale)
            rows.warnings.extend(filled_values(flag.column, scale, counts, "keep_flagged"))
        if flag.subject != "height":
            continue
        if scale and not rows.table.flag_column:
            rows.table = replace(rows.table, flag_column=flag.column.label)
        _doubt(rows, flag.column, labels, counts, scale)
    return readings


def _seen(counts: Mapping[str, int]) -> str:
    some = [f"{printable(flag, 20) or 'blank'} in {count:,}" for flag, count in list(counts.items())[:8]]
    return ", ".join(some) + ", …" * (len(counts) > 8) + " rows"


def _given_scale(column: Column, counts: Mapping[str, int], good_flags: str) -> Scale:
    good = {plain_label(flag).casefold() for flag in good_flags.split(",")}
    rejected = [flag for flag in counts if flag.casefold() not in good and (flag or "blank" not in good)]
    if counts and len(rejected) == len(counts):
        raise refusal(
            f"No row has one of these flags. {column.label} holds {_seen(counts)}. Set good_flags to those "
            "of the good rows.",
            "empty_record",
            "good_flags",
        )
    kept = tuple(flag for flag in counts if flag not in rejected)
    return Scale("as good_flags says", kept, dict.fromkeys(rejected, scales.SUBJECT))


def _assumed_scale(flag: FlagColumn, counts: Mapping[str, int], rows: Rows) -> Scale | None:
    """Flags in words explain themselves. Where most are 1 or 2, the common scales agree on 3, 4 and 9."""
    if (plain := plain_scale(flag.column, counts)) or is_remark(flag.column):
        return plain
    if "qartod" in flag.column.english or flag.column.english.endswith("qc agg"):
        return scales.QARTOD
    if "seadatanet" in flag.column.english:
        return scales.OCEANSITES
    good, total = counts.get("1", 0) + counts.get("2", 0), sum(counts.values())
    if flag.general:
        if not (
            set(counts) <= {*"012349", ""} and 2 * counts.get("1", 0) > total and set(counts) & set("349")
        ):
            return None
    elif good <= counts.get("0", 0):
        return None
    elif 2 * good > total or flag.subject != "height":
        return replace(scales.QARTOD, name="1 and 2 are good")
    message = (
        f"The flags in {flag.column.label} were read on the common scale, where 1 is good and 3, 4 and 9 are "
        f"suspect, bad and missing. It holds {_seen(counts)}. For another scale, set good_flags."
    )
    rows.warnings.append(Caution("flag_scale_assumed", message))
    return replace(scales.QARTOD, name="1 is good (assumed)", good=("1",))


def _reject(rows: Rows, flag: FlagColumn, labels: Labels, scale: Scale) -> None:
    for label, targets in scale.rejects.items():
        if label not in labels.names:
            continue
        which = labels.where([label])
        for target in (flag.subject if target == "subject" else target for target in targets):
            if target == "height":
                # A row without a height is missing, whatever its flag.
                rows.drop(which & (rows.heights >= 0), Fate.QUALITY_FLAG)
            elif target != "subject" and target in rows.others:
                rows.others[target][which] = np.nan


def _doubt(
    rows: Rows, column: Column, labels: Labels, counts: Mapping[str, int], scale: Scale | None
) -> None:
    """Mark the rows whose flags are not understood. Without a scale, the commonest flag is no mark."""
    remedy = "Set good_flags to the flags of the good rows, or keep_flagged to keep every row."
    understood = {"", *([*scale.good, *scale.rejects] if scale else []), *list(counts)[:1]}
    if not scale and counts:
        message = (
            f"The quality flags in {column.label} were not applied, since their scale is not known. It "
            f"holds {_seen(counts)}. {remedy}"
        )
        rows.warnings.append(Caution("flags_not_applied", message))
    if not is_remark(column) and (unknown := [label for label in counts if label not in understood]):
        cause = f"have a flag in {column.label} whose meaning is not known"
        rows.doubts.append(Doubt(labels.where(unknown), "flagged_peaks", cause, remedy))
    if adrift := [label for label in counts if scale and label in scale.off_position]:
        kept = labels.counts(rows.fates == Fate.USED)
        good = ",".join(sorted(label or "blank" for label in kept if label not in adrift))
        cause = f"are flagged in {column.label} as measured while the buoy was off its position"
        remedy = f"To drop those rows, set good_flags to {good}."
        rows.doubts.append(Doubt(labels.where(adrift), "peaks_off_position", cause, remedy))
