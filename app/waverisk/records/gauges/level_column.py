"""Which column holds the observed level, and which the predicted tide: by name, unit and values."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from waverisk.engine.arrays import Floats, Integers
from waverisk.engine.errors import Caution
from waverisk.records.column_names import Column, listed, named
from waverisk.records.formats.uploads import refusal
from waverisk.records.gauges.producers import GaugeChoices, Producer
from waverisk.records.gauges.series_kinds import (
    is_bare_observation,
    is_distance,
    is_modelled,
    is_observation,
    is_processed,
    refuse_distance,
)
from waverisk.records.gauges.stated import datum_in, is_same_datum
from waverisk.records.gauges.tidal_signs import FEWEST_VALUES, LEAST_LUNAR_SHARE, lunar_share, varies_smoothly

MAX_JUDGED = 30  # columns whose values are looked at
SAME_SERIES = 0.02  # the deviation of the difference of two columns, as a share of that of the first
RIVAL_CORRELATIONS = 0.5, 0.9998  # with the level; above these it is the same series, in any unit

_LEVEL = re.compile(
    r"\b(water|sea|still water|observed|measured)( surface)? ?(levels?|lvl|height|elev\w*)\b"
    r"|\b(observed|measured|recorded|actual) tide|\btide (observed|measured|gauge)|\bga[u]?ge height"
    r"|waterstand|waterhoogte|wasserstand|va(nn|nd|tten)stand|vedenkorkeus|hauteur d eau|livello"
    r"|조위|潮位|水位"
    r"|\blevel (de la mer|del mar|do mar|d eau)|\b(wl|wlo|wlev|swl|slev|sealev|ssh|aslv\w*|zos|wathte)\b"
)
# Best first. CO-OPS offers verified levels beside preliminary ones.
_NAMES = (
    re.compile(r"^verified\b"),
    _LEVEL,
    re.compile(
        r"^(hourly )?(levels?|lvl|observed|observations?|obs|measured|elev|elevation|height|preliminary|v)\b"
    ),
)
_PREDICTED = re.compile(
    r"predi[ckz]|\bpred\b|astro|harmonic|berekend|wathtbrkd|\bwlp\b|due to (\w+ )?tide"
    r"|(?<!non )tidal sea surface|vorausberech|예측|天文"
)
# A prediction beside an observed level, and the observed level where it stands alone.
_TIDE = re.compile(r"^(tides?|tidal|maree|marea|mare|getij|pasut)\b(?! (gauge|observed|measured))")
_RESIDUAL = re.compile(r"residu|^(storm )?surge\b|non ?tidal|due to storm surge|^slvr$|surcote")
FLAG_NAME = re.compile(r"\b(qc|qf|qv|q?flags?\d?|quality|qartod)\b")
_ABOUT_A_LEVEL = re.compile(
    r"\b(sigma|std\w*|sd|dev|deviation|err|error|uncertainty|count|inferred|outliers?|status|trend|offset"
    r"|anomaly)\b|\b(is \w+|valid|ok|bad|source)$"
)
_EXTREME = re.compile(r"\b(max|min)(imum)?\b")
_OTHER_QUANTITY = re.compile(
    r"temp|press|baro|wind|gust|speed|veloc|direction|salin|conduct|humid|rain|precip|volt|batt|discharge|wave"
    r"|period|altitude|current|\b(lat|lon|long|latitude|longitude|bot|id|no|number|code|index|cycle|record|year"
    r"|month|day|hour|minute|seconds?|source|station|site|slp|sst|hmax|bat)\b"
)
_OTHER_UNIT = re.compile(
    r"(?i)°|%|/ ?s\b|\bs-1|\b(deg\w*|celsius|[hk]?pa|[md]?bars?|mb|psi|psu|knots|volts?|days|seconds)\b"
    r"|^[cksv]$"
)

Numbers = Callable[[Column], Floats]


@dataclass(frozen=True)
class LevelColumns:
    level: Column
    tide: Column | None
    """The prediction, or else the residual."""
    is_residual: bool
    may_be_predicted: bool
    warnings: list[Caution] = field(default_factory=list)


def is_prediction(column: Column) -> bool:
    return bool(_PREDICTED.search(column.said))


def is_other_quantity(column: Column) -> bool:
    """Known to be no level of the sea, neither observed nor predicted."""
    if FLAG_NAME.search(column.english) or _ABOUT_A_LEVEL.search(column.english):
        return True
    if not column.units and any(
        map(_OTHER_UNIT.search, [column.unit, *re.findall(r"[(\[]([^()\[\]]*)", column.name)])
    ):
        return True
    if column.is_significant_height or "level pressure" in column.said:
        return True
    # LAT is also a datum, and a level may come from a pressure sensor.
    is_level = _LEVEL.search(f"{column.bare} {column.said}") or _TIDE.search(column.english)
    is_level = is_level or re.search(r"\b(m|cm|mm|ft) lat\b", column.english)
    return not is_level and bool(_OTHER_QUANTITY.search(column.english))


def names_a_level(names: Sequence[str]) -> bool:
    columns = (Column(0, name) for name in names if name)
    return any(
        (_rank(column) < len(_NAMES) or _TIDE.search(column.english)) and not is_other_quantity(column)
        for column in columns
    )


def _rank(column: Column) -> int:
    texts = (column.bare, column.english, column.said)
    last = len(_NAMES) - (is_bare_observation(column) and bool(column.units))
    return next((n for n, name in enumerate(_NAMES) if any(map(name.search, texts))), last)


def is_direct(column: Column) -> bool:
    """Nothing in its name says that it is anything but a level as it was observed."""
    return not any(kind(column) for kind in (is_prediction, is_modelled, is_processed, is_distance))


def find_level_columns(
    columns: Sequence[Column],
    numbers: Numbers,
    times: Callable[[], Integers],
    producer: Producer,
    choices: GaugeChoices,
) -> LevelColumns:
    """`columns` are all but the time. `numbers` and `times` give the first rows; NaN is missing."""
    known = [c for name in producer.levels for c in columns if re.search(name, c.bare)]
    possible = [c for c in columns if c in known or not is_other_quantity(c)]
    filled = [c for c in possible[: 10 * MAX_JUDGED] if not np.isnan(numbers(c)).all()]
    tide = named(columns, choices.tide_column, "tide_column") if choices.tide_column else None
    residuals = [c for c in filled if _RESIDUAL.search(c.english) or _RESIDUAL.search(c.said)]
    warnings: list[Caution] = []
    if choices.column:
        level, is_named = named(columns, choices.column, "level_column"), True
    else:
        # A gauge may have been out of order in the first rows.
        late = [c for c in possible if c not in filled and (c in known or _is_surely_observed(c))]
        candidates = [c for c in filled if c != tide and c not in residuals]
        best = [c for c in known if c in candidates] or _by_name(candidates, late, numbers, times)
        is_named = bool(best)
        level = _one_of(
            best or _unnamed(candidates, columns, numbers, times), columns, numbers, choices, known, warnings
        )
        if is_named and not warnings and level not in known and _rank(level) > 0:
            level = _against_rivals(level, candidates, numbers, warnings)
        is_weak = not is_named or (
            is_direct(level)
            and level not in known
            and not _is_surely_observed(level)
            and any(map(is_processed, candidates))
        )
        if (
            is_weak
            and not warnings
            and (level.name or len(filled) > 1)
            and not (is_prediction(level) or is_processed(level))
        ):
            message = (
                f"No column is named as the observed water level, so {level.label} was taken for it. "
                "Set level_column to confirm or change that."
            )
            warnings.append(Caution("column_assumed", message))
    refuse_distance(level)
    others = [c for c in filled if c != level and c not in residuals and c not in known]
    is_tide = bool(_TIDE.search(level.english)) and level not in known
    tide = tide or next((c for c in others if is_prediction(c)), None)
    if not tide and not is_tide:
        tide = next((c for c in others if re.fullmatch(r"tide( m| cm| mm| ft)?", c.bare)), None)
    residual = next((c for c in residuals if c != level), None)
    return LevelColumns(level, tide or residual, not tide, is_tide or not is_named, warnings)


def _is_surely_observed(column: Column) -> bool:
    return is_direct(column) and (_rank(column) <= 1 or (is_bare_observation(column) and bool(column.units)))


def _by_name(
    candidates: Sequence[Column], late: Sequence[Column], numbers: Numbers, times: Callable[[], Integers]
) -> list[Column]:
    """An observation goes before a model, and both before a series from which the tide was taken out."""
    direct = [c for c in candidates if is_direct(c)]
    if observed := _best_named([c for c in direct if _is_surely_observed(c)]):
        return observed
    derived = [c for c in candidates if c not in direct and not is_distance(c)][:MAX_JUDGED]
    whole = _best_named([c for c in derived if not is_processed(c)]) or _best_named(
        [c for c in derived if lunar_share(times(), numbers(c)) > LEAST_LUNAR_SHARE]
    )
    # Beside a modelled level, `height` or `v` is more likely of waves or currents.
    return (list(late[:1]) or whole) if whole else _best_named(direct) or list(late[:1])


def _against_rivals(
    level: Column, candidates: Sequence[Column], numbers: Numbers, warnings: list[Caution]
) -> Column:
    """Another column that rises and falls with the level, and is no copy of it, may be the observed one."""
    rivals = [
        c
        for c in candidates[:MAX_JUDGED]
        if is_direct(c)
        and (c.units or _rank(c) < len(_NAMES))
        and not (_EXTREME.search(c.english) or _TIDE.search(c.english))
        and _is_rival(numbers(level), numbers(c))
    ]
    if not rivals or is_observation(level):
        return level
    better = [c for c in rivals if _rank(c) < len(_NAMES) and (is_observation(c) or not is_direct(level))]
    chosen = next(iter(better), level)
    warnings.append(_choice([level, *rivals], chosen))
    return chosen


def _is_rival(first: Floats, second: Floats) -> bool:
    both = np.isfinite(first) & np.isfinite(second)
    if both.sum() < FEWEST_VALUES:
        return False
    with np.errstate(all="ignore"):
        correlation = np.corrcoef(first[both], second[both])[0, 1]
    return bool(RIVAL_CORRELATIONS[0] < correlation < RIVAL_CORRELATIONS[1])


def _choice(found: Sequence[Column], level: Column) -> Caution:
    message = f"Each of {listed(found)} holds water levels, and {level.label} was taken."
    return Caution("column_assumed", f"{message} Set level_column to choose.")


def _best_named(columns: Sequence[Column]) -> list[Column]:
    ranks = {c: _rank(c) for c in columns if not is_prediction(c)}
    best = min(ranks.values(), default=len(_NAMES))
    found = [c for c, rank in ranks.items() if rank == best < len(_NAMES)]
    return [c for c in found if not _EXTREME.search(c.english)] or found


def _unnamed(
    candidates: Sequence[Column], columns: Sequence[Column], numbers: Numbers, times: Callable[[], Integers]
) -> list[Column]:
    """The columns that could be the level, where none is named so."""
    processed = [c for c in candidates if is_processed(c) and not is_prediction(c)]
    observed = [c for c in candidates if not is_prediction(c) and c not in processed][:MAX_JUDGED]
    if len(observed) < 2 and (len(columns) == 1 or not observed or _TIDE.search(observed[0].english)):
        return observed or processed or list(candidates)
    stamps = times()
    tidal = [c for c in observed if lunar_share(stamps, numbers(c)) > LEAST_LUNAR_SHARE]
    # Turning points do not vary smoothly, and a lake or the Baltic has no tide.
    found = tidal or [c for c in observed if c.units or varies_smoothly(stamps, numbers(c))]
    return [c for c in found if c.units or _TIDE.search(c.english)] or found or processed


def _one_of(
    found: Sequence[Column],
    columns: Sequence[Column],
    numbers: Numbers,
    choices: GaugeChoices,
    known: Sequence[Column],
    warnings: list[Caution],
) -> Column:
    """Of one series on several datums, or of a producer's several sensors, the one that suits best."""
    if len(found) == 1:
        return found[0]
    if all(np.isnan(numbers(c)).all() for c in columns[:MAX_JUDGED]):
        cause = (
            f"There are no numbers in {listed(columns)}" if columns else "There is no column beside the time"
        )
        raise refusal(f"{cause}. Upload a time and a water level in each row.", "empty_record")
    datums = {c: datum_in(f"{c.name} {c.unit}") for c in found}
    by_datum = bool(found) and all(datums.values()) and len(set(datums.values())) == len(found)
    are_known = bool(found) and all(c in known for c in found)
    if not are_known and not (found and all(_is_shifted(numbers(found[0]), numbers(c)) for c in found[1:])):
        cause = (
            f"Each of {listed(found)} could be the observed water level"
            if found
            else f"None of {listed(columns)} is named as the observed water level or varies like one"
        )
        raise refusal(f"{cause}. Set level_column to the right one.", "no_level_column", "level_column")
    asked = [
        c for c, datum in datums.items() if datum and choices.datum and is_same_datum(choices.datum, datum)
    ]
    counts = {c: np.isfinite(numbers(c)).sum() for c in found}
    level = (asked or [c for c in found if counts[c] >= 0.9 * max(counts.values())])[0]
    if not by_datum:
        warnings.append(_choice(found, level))
    return level


def _is_shifted(first: Floats, second: Floats) -> bool:
    both = np.isfinite(first) & np.isfinite(second)
    return bool(both.sum() > 2 and (first - second)[both].std() < SAME_SERIES * first[both].std())
