"""`waverisk study`."""

import argparse
import textwrap
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path

from waverisk.calculations.inputs.study_sectors import StudySectors
from waverisk.calculations.studies import STUDY, StudyOptions, StudyResult, read_study
from waverisk.cli.console import print_json
from waverisk.cli.flags import add_flags, given_flags
from waverisk.cli.output import add_report_flags, check_report, finish
from waverisk.engine.errors import any_critical
from waverisk.records.formats.uploads import UploadedFile
from waverisk.reports.members import averaged_over
from waverisk.reports.progress import progress_bar
from waverisk.reports.wording import PERIOD_NAMES, figure, percent, printable, single_fit_doubtful, verdict

WIDTH = 100


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="the files of one wave record")
    parser.add_argument("--json", action="store_true", help="print the whole result as JSON")
    add_report_flags(parser)
    add_flags(parser, StudyOptions, {"lifetime_years": "--lifetime"})


def run(arguments: argparse.Namespace) -> None:
    options = StudyOptions(**given_flags(arguments, StudyOptions))
    check_report(arguments)
    with ExitStack() as stack:
        files = [UploadedFile(path.name, stack.enter_context(path.open("rb"))) for path in arguments.files]
        request = read_study(files, options)
    with progress_bar() as report:
        result = STUDY.run(request, report=report)
    if arguments.json:
        print_json(result)
    else:
        print(describe(result))
    finish(arguments, result)


def describe(study: StudyResult) -> str:
    design = study.design
    lines = [
        *_basis(study),
        "",
        f"Height exceeded with {percent(design.probability)} probability in {study.lifetime_years:g} years "
        f"(return period {figure(design.return_period_years)} years)",
    ]
    critical, single = any_critical(study.warnings), "one fit, " if study.members else ""
    single = "do not use: " * single_fit_doubtful(study.warnings) + single
    for name, height, note in (
        ("calibrated", design.height.calibrated, verdict(study.warnings) + ": see the warnings" * critical),
        ("form", design.height.form, f"{single}by Liu and Burcharth's method"),
        ("plug-in", design.height.plug_in, f"{single}taken as true"),
    ):
        lines.append(f"  {name:<11}{_metres(height):>9}   {note}")
    if period := design.period:
        lines.append(
            f"  {'period':<11}{period.value:>7.1f} s   {PERIOD_NAMES[period.period_kind]} at the calibrated "
            f"height (90 % of storms: {period.lower:.1f} to {period.upper:.1f} s)"
        )
    if study.explanation:
        lines += ["", textwrap.fill(study.explanation, WIDTH)]
    unusable = f" ({verdict(study.warnings)})" * critical
    if study.return_levels:
        lines += ["", f"Return levels, with 95 % intervals{unusable}", *_return_levels(study)]
    if study.sectors:
        lines += ["", f"Height by sector and season, each at the same probability{unusable}"]
        lines += _sectors(study.sectors)
    return "\n".join(lines)


def _basis(study: StudyResult) -> Iterator[str]:
    record, fit = study.record, study.fit
    sample = f"{fit.size} annual maxima"
    if fit.events_per_year is not None:
        above = "" if study.threshold is None else f" above {study.threshold:g} m"
        sample = f"{fit.size} storms{above}, {fit.events_per_year:.3g} a year"
    parameters = ", ".join(f"{name} {value:.4g}" for name, value in fit.parameters if value is not None)
    yield (
        f"Record   {record.valid:,} values of {printable(record.tables[0].height_column)} in "
        f"{record.observed_years:.1f} observed years, at most {record.maximum:.2f} m; "
        f"{record.rows - record.valid:,} rows dropped"
    )
    if study.members:
        yield f"Model    {averaged_over(study.members)}"
    yield f"Sample   {sample}" + (" (automatic threshold)" if study.threshold_reason else "")
    yield f"Fit      {fit.distribution} by {fit.method}: {parameters}"


def _return_levels(study: StudyResult) -> Iterator[str]:
    for level in study.return_levels:
        line = f"  {level.return_period_years:>7,g}-year{_metres(level.value):>10}"
        if level.lower is not None and level.upper is not None:
            line += f"   {level.lower:5.2f} to {level.upper:5.2f} m"
        yield line + (f"{level.period.value:8.1f} s" if level.period else "")


def _sectors(sectors: StudySectors) -> Iterator[str]:
    width = max(len("together"), *(len(part.name) for part in sectors.parts))
    for part in sectors.parts:
        seen = "no storm" if part.largest is None else f"{part.storms} storms, at most {part.largest:.2f} m"
        yield f"  {printable(part.name):<{width}}{_metres(part.height):>10}   {seen}"
    yield f"  {'together':<{width}}{_metres(sectors.together):>10}"


def _metres(height: float | None) -> str:
    return "none" if height is None else f"{height:.2f} m"
