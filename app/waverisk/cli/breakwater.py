"""`waverisk breakwater`."""

import argparse
import json
from pathlib import Path

from waverisk.calculations.breakwater.studies import BREAKWATER_STUDY, BreakwaterStudyResult
from waverisk.calculations.inputs.breakwater_site import EXAMPLE
from waverisk.calculations.inputs.breakwater_storms import (
    LONGEST_SITE,
    BreakwaterStudyOptions,
    read_breakwater_study,
)
from waverisk.cli.console import print_json
from waverisk.cli.flags import add_flags, given_flags
from waverisk.cli.output import add_report_flags, check_report, finish
from waverisk.engine.breakwater.mound.mound import PART_NAMES, PARTS
from waverisk.records.formats.uploads import UploadedFile
from waverisk.reports.breakwater_study import METHODS, needed_text, risk_text, size_texts, stone_text
from waverisk.reports.progress import progress_bar
from waverisk.reports.wording import figure, tonnes


class _PrintExample(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        print(json.dumps(EXAMPLE, indent=2))
        parser.exit()


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "--site names a JSON file. The example site goes with the record of `waverisk example`."
    parser.add_argument("--example-site", action=_PrintExample, nargs=0, help="print a site to start from")
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="the files of one wave record")
    parser.add_argument(
        "--level-files", nargs="+", type=Path, default=[], metavar="FILE", help="the files of a tide gauge"
    )
    parser.add_argument("--json", action="store_true", help="print the whole result as JSON")
    add_report_flags(parser)
    add_flags(parser, BreakwaterStudyOptions)


def run(arguments: argparse.Namespace) -> None:
    with Path(arguments.site).open("rb") as file:
        site = file.read(LONGEST_SITE + 1)
    options = BreakwaterStudyOptions(**given_flags(arguments, BreakwaterStudyOptions) | {"site": site})
    check_report(arguments)
    files, levels = (
        [UploadedFile(p.name, p) for p in part] for part in (arguments.files, arguments.level_files)
    )
    request = read_breakwater_study(files, options, levels)
    with progress_bar() as report:
        result = BREAKWATER_STUDY.run(request, report=report)
    if arguments.json:
        print_json(result)
    else:
        print(describe(result))
    finish(arguments, result)


def describe(study: BreakwaterStudyResult) -> str:
    storm, risks, years = study.design_storm, study.risks, study.options.site.lifetime_years
    sizes, steady = size_texts(study.section), study.without_sea_level_rise
    lines = [
        f"Design storm  {storm.offshore_height:.2f} m offshore ({storm.return_period_years:,.0f} years), "
        f"{storm.toe.significant_height:.2f} m at the toe in {storm.toe.depth:.2f} m of water",
        "",
        f"{'Part':<14}{'Section':<22}{'Needed':>8}{f'Fails in {years:g} years':>21}"
        + ("   Without the rise" if steady else ""),
    ]
    for part in (*PARTS, "any"):
        risk = getattr(risks, part)
        line = f"{PART_NAMES.get(part, 'Any of them'):<14}{sizes.get(part, ''):<22}"
        line += f"{needed_text(part, getattr(risk, 'needed', None)):>8}{risk_text(risk):>21}"
        lines.append(line + (f"{risk_text(getattr(steady, part)):>19}" if steady else ""))
    lines += [f"{'Underlayer':<14}{stone_text(study.section.underlayer)}", ""]
    lines.append(f"{'Armour by':<14}{'Mass':>8}{'Fails in one storm':>22}{'As damage adds up':>21}")
    for design in study.designs:
        risks_of = f"{risk_text(design.single_storm):>22}{risk_text(design.probability):>21}"
        lines.append(f"{METHODS[design.method]:<14}{tonnes(design.mass):>8}{risks_of}")
    if kept := study.maintenance:
        lines += [
            "",
            f"Repaired at a damage of {kept.repair_damage:g}, the armour needs {kept.repairs.value:.2g} "
            f"repairs and fails with {risk_text(kept.probability)}",
        ]
    if study.cost and (cheapest := study.cheapest):
        sizes = size_texts(cheapest.section)
        lines += [
            "",
            f"Cost a metre  {figure(study.cost.total)}, of which {figure(study.cost.construction)} to build",
            f"Cheapest      {figure(cheapest.cost.total)}, with armour {sizes['armour']}, toe "
            f"{sizes['toe']}, rear slope {sizes['rear_slope']}, {sizes['overtopping']}",
        ]
    return "\n".join(lines)
