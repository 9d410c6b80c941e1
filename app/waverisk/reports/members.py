"""The members of the averaged model, in words, in a table, and drawn against the storms."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from waverisk.calculations.inputs.design_heights import ModelMember
from waverisk.calculations.studies import StudyResult
from waverisk.reports.document import Exhibit, Table
from waverisk.reports.style import (
    BAND,
    BLUE,
    GREEN,
    GREY,
    HEIGHT,
    MOST_POINTS,
    ORANGE,
    logarithmic,
    positive,
    series,
)
from waverisk.reports.wording import family_name

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_MEMBERS = 30
FAINTEST = 0.005  # a member of less weight is listed, but not drawn


def member_name(member: ModelMember) -> str:
    name = family_name(member.distribution)
    return f"Two {name} populations" if member.populations > 1 else name[0].upper() + name[1:]


def averaged_over(members: Sequence[ModelMember]) -> str:
    first, last, text = members[0], members[-1], f"an average of {len(members)} members"
    if first.threshold is None or last.threshold is None:
        return f"{text}, on {first.storms} annual maxima"
    if first.threshold == last.threshold:
        return f"{text}, on {first.storms} storms above {first.threshold:.2f} m"
    return (
        f"{text}, with thresholds from {first.threshold:.2f} m ({first.storms} storms) to "
        f"{last.threshold:.2f} m ({last.storms} storms)"
    )


def members_table(members: Sequence[ModelMember]) -> Table:
    rows = [
        (member_name(m), m.threshold, m.storms, 100 * m.weight, own.height, 100 * own.risk_share)
        for m in members
        for own in m.designs[:1]
    ]
    columns = ["Member", "Threshold (m)", "Values", "Weight (%)", "Own height (m)", "Share of the risk (%)"]
    return Table("Members of the averaged model", columns, rows, decimals=(None, 2, None, 0, 1, 0))


def members_exhibit(study: StudyResult) -> Exhibit:
    members = study.members[:MOST_MEMBERS]
    own = [{level.return_period_years: level.value for level in m.return_levels} for m in members]
    names = [member_name(m) + ("" if m.threshold is None else f" above {m.threshold:.2f} m") for m in members]
    rows = [
        (p.return_period_years, p.value, p.lower, p.upper, *(each.get(p.return_period_years) for each in own))
        for p in study.return_level_curve
    ]
    columns = ["Return period (years)", "Height (m)", "Lower (m)", "Upper (m)", *names]
    return Exhibit(
        "Return levels: the members against the storms",
        "Each broken line is one member's median, and a bolder line has more weight. The design height also "
        "allows for the width of the band, and so can lie above the average's median.",
        partial(_draw, study),
        Table("Return levels", columns, rows, printed=False),
    )


def _draw(study: StudyResult, sheet: "Figure") -> None:
    sheet.set_figheight(4.6)
    axes, curve = sheet.subplots(), study.return_level_curve
    periods = positive(curve, "return_period_years")
    axes.fill_between(periods, series(curve, "lower"), series(curve, "upper"), label="95 % band", **BAND)
    axes.plot(periods, series(curve, "value"), color=BLUE, linewidth=2.4, label="Average")
    named = set()
    for member in sorted(study.members[:MOST_MEMBERS], key=lambda member: -member.weight):
        if (weight := min(member.weight, 1)) >= FAINTEST:
            name, two, levels = member_name(member), member.populations > 1, member.return_levels
            colour, dashes = (GREEN, "--") if member.distribution == "weibull" else (GREY, ":")
            axes.plot(
                positive(levels, "return_period_years"),
                series(levels, "value"),
                "-." if two else dashes,
                color=ORANGE if two else colour,
                linewidth=0.5 + 2 * np.sqrt(weight),
                label=None if name in named else name,
            )
            named.add(name)
    # The i-th largest storm has a median return period of about years/(i − 0.3).
    heights = series(np.sort(study.sample.storms().counted)[::-1][:MOST_POINTS], "")
    ranks, years = np.arange(len(heights)) + 0.7, study.fit.years
    seen = (years + 0.4) / ranks if study.sample.kind == "annual_maxima" else years / ranks
    shown = seen >= np.nanmin(periods, initial=1)
    axes.plot(seen[shown], heights[shown], ".", color="black", markersize=5, label="Observed")
    design = [study.design]
    at = positive(design, "return_period_years"), series(design, "height.calibrated")
    axes.plot(*at, "D", color=BLUE, markeredgecolor="white", markersize=8, label="Design height")
    axes.set(xlabel="Return period (years)", ylabel=HEIGHT)
    axes.legend(loc="upper left")
    logarithmic(axes, "x")
