"""A wave record in a report: its plot, its coverage, its dropped rows and how it was read."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from waverisk.calculations.inputs.record import Peak, RecordSummary
from waverisk.calculations.inputs.samples import Sample
from waverisk.calculations.inputs.water_levels import WaterLevels
from waverisk.reports.document import Exhibit, Table
from waverisk.reports.style import BLUE, HEIGHT, MOST_POINTS, ORANGE, series
from waverisk.reports.wording import words

if TYPE_CHECKING:
    from matplotlib.figure import Figure


MOST_READINGS = 50


def record_exhibit(
    record: RecordSummary, sample: Sample, peaks: Sequence[Peak], threshold: float | None
) -> Exhibit:
    return Exhibit(
        "The record",
        "The highest value of each short span, with the extremes that were fitted.",
        partial(_draw, record, sample, threshold),
        Table(
            "Peaks",
            ["Time", "Height (m)", "Period (s)", "Direction (degrees)", "Cut off by a gap"],
            [(p.time, p.value, p.period, p.direction, "yes" if p.cut_off else "no") for p in peaks],
            printed=False,
        ),
    )


def readings_of(record: RecordSummary, levels: WaterLevels | None = None) -> dict[str, str]:
    waves = {
        t.name: f"{t.format}; column {t.height_column}, in {t.units}; {t.rows:,} rows"
        for t in record.tables[:MOST_READINGS]
    }
    gauges = levels.gauge.tables[:MOST_READINGS] if levels else ()
    return waves | {t.name: f"column {t.level_column}, in {t.units}; {t.rows:,} rows" for t in gauges}


def record_tables(record: RecordSummary) -> dict[str, Table]:
    findings = Table(
        "Values that the screen found fault with",
        ["Warning", "Quantity", "Rows", "From", "To", "They were"],
        [(f.code, words(f.quantity), f.rows, f.start, f.end, f.action) for f in record.findings],
    )
    return {
        "coverage": Table(
            "Coverage by year",
            ["Year", "Share observed", "Values", "Maximum (m)"],
            [(str(year.year), year.coverage, year.valid, year.maximum) for year in record.coverage],
            decimals=(None, 2, None, 2),
        ),
        "dropped_rows": Table(
            "Rows that were dropped",
            ["Reason", "Rows", "First at"],
            [
                (words(d.reason), d.count, "; ".join(f"{p.table}, line {p.line}" for p in d.first[:2]))
                for d in record.dropped
            ],
        ),
    } | ({"findings": findings} if record.findings else {})


def _draw(record: RecordSummary, sample: Sample, threshold: float | None, sheet: "Figure") -> None:
    axes = sheet.subplots()
    if (outline := record.outline) and len(outline.times) == len(outline.maxima) > 1:
        times, maxima = series(outline.times, ""), series(outline.maxima, "")
        axes.plot(times, maxima, color=BLUE, linewidth=0.5, alpha=0.7, label="Record")
        half = (times[1] - times[0]) / 2
        edges = np.flatnonzero(np.diff(np.r_[False, np.isnan(maxima), False])).reshape(-1, 2)
        if gaps := [(times[first] - half, 2 * half * (end - first)) for first, end in edges]:
            axes.broken_barh(
                gaps, (0, 1), transform=axes.get_xaxis_transform(), color="#d5d9dd", linewidth=0, label="Gaps"
            )
    highest = np.argsort(sample.values)[-MOST_POINTS:]
    places = np.array(sample.times)[highest] if sample.times else highest + 1
    label = "Storm peaks" if sample.kind == "peaks" else "Annual maxima"
    axes.plot(places, np.array(sample.values)[highest], ".", color=ORANGE, label=label)
    if threshold is not None:
        axes.axhline(
            series([threshold], "")[0], color="black", linestyle="--", linewidth=0.8, label="Threshold"
        )
    axes.set(xlabel="Year" if sample.times else "Place in the list", ylabel=HEIGHT)
    axes.ticklabel_format(useOffset=False)
    sheet.legend(loc="outside upper center", ncols=4)
