"""Flags that explain themselves, by the words in their cells or as yes and no under a telling name."""

import re
from collections.abc import Mapping
from dataclasses import replace

from waverisk.engine.errors import Caution
from waverisk.records.column_names import Column, words
from waverisk.records.quality import flag_scales as scales
from waverisk.records.quality.flag_scales import SUBJECT, Scale

MOST_CODES = 8  # a column with more holds counts or measurements

_YES, _NO = ("true", "t", "yes", "y", "1"), ("false", "f", "no", "n", "0")
_FILLED = r"interp|interpolated|(?:gap ?|in)?filled|imputed|predicted|prediction|synthetic"
# What a yes means, by the column's name.
_ANSWERS = {
    "good": r"valid|validity|good|ok|usable|use|keep|accepted|pass|passed",
    "bad": r"bad|invalid|suspect|reject|rejected|outlier|spike|error|fault|faulty|failed|excluded?|flagged",
    "filled": _FILLED,
}
_STATUS, _ORIGIN = r"status|state|validity|valid", r"source|origin|type|kind|method"
_REMARK = r"remarks?|comments?|notes?"
PERHAPS_FLAG = re.compile(rf"\b(?:is ?)?({'|'.join([*_ANSWERS.values(), _STATUS, _ORIGIN, _REMARK])})\b")
"""A column with such a name holds flags only if its cells look like them."""


def _has(pattern: str, text: str) -> bool:
    return bool(re.search(rf"\b(?:is ?)?({pattern})\b", text))


def is_filled(meaning: str) -> bool:
    return _has(_FILLED, words(meaning)) and not _has("not?|non", words(meaning))


def _are_answers(counts: Mapping[str, int]) -> bool:
    return all(label.lower() in (*_YES, *_NO, "") for label in counts)


def holds_flags(column: Column, counts: Mapping[str, int]) -> bool:
    """Whether a column that is `PERHAPS_FLAG` says anything against a row."""
    labels, name = [label for label in counts if label], column.english
    if _are_answers(counts) and _has("|".join(_ANSWERS.values()), name):
        return True
    if any(map(is_filled, labels)):
        return True
    if _has(_ORIGIN, name):
        return False
    if _has(_REMARK, name):
        return any(scales.is_verdict(label) and not scales.is_good(label) for label in labels)
    are_codes = _are_answers(counts) or all(re.fullmatch(r"-?\d+|\w", label) for label in labels)
    return any(map(scales.is_verdict, labels)) or (
        _has(_STATUS, name) and are_codes and 1 < len(counts) <= MOST_CODES
    )


def is_remark(column: Column) -> bool:
    """Free text rules out no row: `bad weather` marks the very values that matter."""
    return _has(_REMARK, column.english)


def plain_scale(column: Column, counts: Mapping[str, int]) -> Scale | None:
    """None unless the flags explain themselves."""
    if is_remark(column):
        return None
    if not _are_answers(counts):
        return scale_of_words(column, {label: label for label in counts})
    meant = [meaning for meaning, names in _ANSWERS.items() if _has(names, column.english)]
    if len(meant) != 1 or _has("not?|non", column.english):
        return None
    against = tuple(label for label in counts if label.lower() in (_NO if meant == ["good"] else _YES))
    # Under a name such as `spike_flag`, 1 may also be a test that was passed.
    if 2 * sum(counts[label] for label in against) > sum(counts.values()):
        return None
    good = tuple(label for label in counts if label not in against)
    return Scale("yes or no", good, dict.fromkeys(against, SUBJECT), filled=against * (meant == ["filled"]))


def scale_of_words(column: Column, meanings: Mapping[str, str]) -> Scale | None:
    """From each flag's meaning. Values that were filled in are rejected, unless there are no others."""
    filled = tuple(flag for flag, meaning in meanings.items() if is_filled(meaning))
    if len(filled) == len(meanings):
        return None
    if not filled and not any(map(scales.is_verdict, meanings.values())):
        return None
    if _has(_ORIGIN, column.english):
        scale = Scale("by its words", tuple(meanings))
    else:
        known = {
            flag: [words(meaning)] * (scales.is_verdict(meaning) or scales.is_unchecked(meaning))
            for flag, meaning in meanings.items()
            if scales.is_verdict(meaning)
            or scales.is_unchecked(meaning)
            or _has("observed|measured", words(meaning))
        }
        scale = scales.from_meanings("by its words", known)
    good = tuple(flag for flag in scale.good if flag not in filled)
    return replace(
        scale, good=good, rejects={**scale.rejects, **dict.fromkeys(filled, SUBJECT)}, filled=filled
    )


def filled_values(column: Column, scale: Scale, counts: Mapping[str, int], option: str) -> list[Caution]:
    count = sum(counts.get(label, 0) for label in scale.filled)
    message = (
        f"{count:,} values that {column.label} marks as filled in, and not measured, were dropped. Any storm "
        f"at those times is missing from the record. To keep them, set {option}."
    )
    return [Caution("filled_values_dropped", message)] if count else []
