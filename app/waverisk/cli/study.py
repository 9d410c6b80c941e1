"""`waverisk study`."""

import argparse
from contextlib import ExitStack
from pathlib import Path

from waverisk.calculations.studies import STUDY, StudyOptions, StudyResult, read_study
from waverisk.cli.flags import add_flags, given_flags
from waverisk.cli.output import add_report_flags, check_report, finish
from waverisk.cli.progress import progress_bar
from waverisk.records.formats.uploads import UploadedFile
from waverisk.reports.wording import figure, percent, printable


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="the files of one wave record")
    parser.add_argument("--json", action="store_true", help="print the whole result as JSON")
    add_report_flags(parser)
    add_flags(parser, StudyOptions, {"lifetime_years": "--lifetime"})


def run(arguments: argparse.Namespace) -> None:
    options = StudyOptions(**given_flags(arguments, StudyOptions))
    check_report(arguments, StudyResult)
    with ExitStack() as stack:
        files = [UploadedFile(path.name, stack.enter_context(path.open("rb"))) for path in arguments.files]
        request = read_study(files, options)
    with progress_bar() as report:
        result = STUDY.run(request, report=report)
    print(result.model_dump_json(indent=2) if arguments.json else describe(result))
    finish(arguments, result)


def describe(study: StudyResult) -> str:
    record, fit, design = study.record, study.fit, study.design
    sample = f"{fit.size} annual maxima"
    if fit.events_per_year is not None:
        above = "" if study.threshold is None else f" above {study.threshold:g} m"
        sample = f"{fit.size} storms{above}, {fit.events_per_year:.3g} a year"
    parameters = ", ".join(f"{name} {value:.4g}" for name, value in fit.parameters if value is not None)
    lines = [
        f"Record   {record.valid:,} values of {printable(record.tables[0].height_column)} in "
        f"{record.observed_years:.1f} observed years, at most {record.maximum:.2f} m; "
        f"{record.rows - record.valid:,} rows dropped",
        f"Sample   {sample}" + (" (automatic threshold)" if study.threshold_reason else ""),
        f"Fit      {fit.distribution} by {fit.method}: {parameters}",
        "",
        f"Height exceeded with {percent(design.probability)} probability in {study.lifetime_years:g} years "
        f"(return period {figure(design.return_period_years)} years)",
    ]
    for name, height, note in (
        ("calibrated", design.height.calibrated, "recommended"),
        ("form", design.height.form, "Liu and Burcharth"),
        ("plug-in", design.height.plug_in, "takes the fit as true"),
    ):
        lines.append(f"  {name:<11}{'none' if height is None else f'{height:.2f} m':>9}   {note}")
    return "\n".join(lines)
