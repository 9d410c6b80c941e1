"""The report of a design basis: its summary, and its chapters in order."""

from collections.abc import Sequence
from typing import Any

from waverisk.calculations.design_basis.result import PART_TITLES, BasisResult
from waverisk.reports.assumptions import height_assumptions, record_assumptions
from waverisk.reports.basis.chapter import RETURN_PERIOD, Chapter, period_words, years
from waverisk.reports.basis.water import datum_of, water_chapters
from waverisk.reports.basis.waves import record_chapter, wave_chapters
from waverisk.reports.document import Exhibit, Report, Section, Table
from waverisk.reports.inputs import upload_tables
from waverisk.reports.labels import in_words
from waverisk.reports.record import readings_of
from waverisk.reports.wording import metres, percent, rounded


def basis_report(basis: BasisResult) -> Report:
    chapters = [_summary(basis), *wave_chapters(basis), *water_chapters(basis), record_chapter(basis)]
    parts: dict[Any, Table | Exhibit] = {name: part for each in chapters for name, part in each.parts.items()}
    files = [*basis.record.files, *(basis.water_levels.gauge.files if basis.water_levels else ())]
    options, (first, *others) = basis.options, (chapter.section for chapter in chapters)
    return Report(
        subject="Design basis",
        answer=_answer(basis),
        method=list(dict.fromkeys(paragraph for each in chapters for paragraph in each.method)),
        references=sorted({reference for each in chapters for reference in each.references}),
        tables={name: part for name, part in parts.items() if isinstance(part, Table)},
        exhibits={name: part for name, part in parts.items() if isinstance(part, Exhibit)},
        inputs=upload_tables(options, files, readings_of(basis.record, basis.water_levels)),
        summary=Section("Summary", first.text, ["answer", "design_heights"]),
        sections=[*([Section("What is left out", [], ["left_out"])] if basis.left_out else []), *others],
        assumptions=record_assumptions(basis.record, options)
        + height_assumptions(options.bias_cov, options.ceiling)
        + ["The sea level stays that of the end of the gauge's record."] * bool(basis.water_levels),
    )


def summary_table(basis: BasisResult) -> Table:
    """A row for each return period, and a column for each quantity that the basis has."""
    levels = basis.return_levels
    periods = [level.return_period_years for level in levels]
    columns: dict[str, tuple[Sequence[float | None], int | None]] = {
        RETURN_PERIOD: (periods, None),
        "Hs (m)": ([level.value for level in levels], 1),
    }
    if relation := basis.period_relation:
        symbol, _ = period_words(relation.period_kind)
        columns[f"{symbol} (s)"] = [level.period.value if level.period else None for level in levels], 1
    waves = basis.individual_waves
    others: dict[str, Sequence[Any] | None] = {
        "Highest wave (m)": waves.wave_heights if waves else None,
        "Crest (m)": waves.crests if waves else None,
        "Still water (m)": basis.water_levels.still_water_levels if basis.water_levels else None,
    }
    for name, rows in others.items():
        if rows:
            by_period = {row.return_period_years: row.value for row in rows}
            columns[name] = [by_period.get(period) for period in periods], 2 if "water" in name else 1
    values, decimals = zip(*columns.values(), strict=True)
    return Table("By return period", list(columns), list(zip(*values, strict=True)), decimals=decimals)


def _answer(basis: BasisResult) -> str:
    level = basis.return_levels[-1]
    name = years(level.return_period_years)
    answer = (
        f"The {name} significant wave height is {metres(level.value)} "
        f"(95 % interval {rounded(level.lower, 1)} to {metres(level.upper)})"
    )
    if period := level.period:
        answer += f", with a {period_words(period.period_kind)[1]} of {period.value:.1f} s"
    if basis.record.maximum > level.value and level.return_period_years > basis.record.observed_years:
        answer += f"; the record already holds {metres(basis.record.maximum)}"
    for design in basis.design_heights[:1]:
        answer += (
            f". The design height for a {percent(design.probability)} probability of exceedance in "
            f"{basis.options.lifetime_years:g} years is {metres(design.value)}"
        )
    if water := basis.water_levels:
        for still in water.still_water_levels[-1:]:
            answer += (
                f". The {years(still.return_period_years)} still-water level is {still.value:.2f} m above "
                f"{datum_of(water)} ({still.lower:.2f} to {still.upper:.2f} m)"
            )
    return answer + "."


def _summary(basis: BasisResult) -> Chapter:
    text = "Hs is the significant wave height."
    if basis.period_relation:
        symbol, name = period_words(basis.period_relation.period_kind)
        text += f" {symbol} is the {name} that goes with it."
    if basis.individual_waves and basis.individual_waves.crests:
        text += " The crest is above still water."
    if basis.water_levels and basis.water_levels.still_water_levels:
        text += (
            f" The still water is above {datum_of(basis.water_levels)}. It has the return period on its "
            "own, and need not come with the waves of its row."
        )
    text += " These are median estimates. Their intervals follow."
    missing = [(PART_TITLES[each.part].capitalize(), in_words(each.reason)) for each in basis.left_out]
    return Chapter(
        "Summary",
        [text],
        {"answer": summary_table(basis), "left_out": Table("Left out", ["Part", "Reason"], missing)},
    )
