"""The chapters on the waves: the record, heights and periods, sectors, months, contours and crests."""

from collections.abc import Iterator, Sequence
from functools import partial

from waverisk.calculations.design_basis.result import BasisResult
from waverisk.calculations.design_basis.tables import ObservedScatter, PartOfRecord, WaveRose
from waverisk.calculations.inputs.contours import DesignSeaState, RecordContours
from waverisk.calculations.inputs.periods import AssociatedPeriod
from waverisk.calculations.inputs.reliability_model import ReliabilityModel
from waverisk.calculations.inputs.wave_extremes import WaveExtremes
from waverisk.engine.joint.record_contours import Place
from waverisk.reports import labels
from waverisk.reports.basis import plots
from waverisk.reports.basis.chapter import RETURN_PERIOD, Chapter, period_words, years
from waverisk.reports.document import Cell, Exhibit, Table
from waverisk.reports.record import record_exhibit, record_tables
from waverisk.reports.wording import family_name, figure

COLES = "Coles, S. (2001). An Introduction to Statistical Modeling of Extreme Values. Springer."
PLACES: dict[Place, str] = {"top": "Top, typically at {:.1f}", "far_end": "Far end"}


def wave_chapters(basis: BasisResult) -> Iterator[Chapter]:
    yield _heights(basis)
    if basis.contours:
        yield _contours(basis.contours, "contours", "design_sea_states")
    if basis.wind_contours:
        yield _contours(basis.wind_contours, "wind_contours", "wind_design_sea_states")
    if basis.individual_waves:
        yield _individual_waves(basis.individual_waves)
    if basis.sectors or basis.months:
        yield _sectors_and_months(basis)


def record_chapter(basis: BasisResult) -> Chapter:
    record = basis.record
    span = f" from {record.start[:10]} to {record.end[:10]}" if record.start and record.end else ""
    step = f", as a rule {figure(record.step_hours, 3)} h apart" if record.step_hours else ""
    text = (
        f"The record holds {record.valid:,} usable values{span}{step}. They stand for "
        f"{record.observed_years:.1f} observed years. Their mean is {record.mean:.2f} m, and the highest is "
        f"{record.maximum:.2f} m. Every wave figure in this report holds for the place and depth of the "
        "record."
    )
    threshold = basis.options.threshold
    parts: dict[str, Table | Exhibit] = {
        "record": record_exhibit(record, basis.sample, basis.peaks, threshold)
    }
    if basis.scatter:
        parts["scatter_diagram"] = _scatter(basis.scatter)
    if basis.wave_rose:
        parts["wave_rose"] = _rose(basis.wave_rose)
    return Chapter("The wave record", [text], {**parts, **record_tables(record)})


def _heights(basis: BasisResult) -> Chapter:
    relation, life = basis.period_relation, f"{basis.options.lifetime_years:g} years"
    text = [
        "A return level is exceeded by one storm in its return period, on average. Its interval shows how "
        f"well the record fixes it. A design height has a stated probability of being exceeded in {life}, "
        "and that probability includes the uncertainty. So it is as a rule above the return level of the "
        "same nominal risk."
    ]
    method = [
        "Heights. The tail of the storm peaks or annual maxima is averaged over families of distributions, "
        "over one and two populations of storms and, unless one was given, over thresholds. Return levels "
        "are medians with 95 % credible intervals. Design heights average the probability of exceedance "
        "over every climate that the record allows (Jewson and others 2025). The wave climate is taken not "
        "to change."
    ]
    columns: list[str] = []
    if relation:
        symbol, name = period_words(relation.period_kind)
        columns = [f"{symbol} (s)", f"Short {symbol} (s)", f"Long {symbol} (s)", f"{symbol} at steepest (s)"]
        text.append(
            f"At the peaks of {relation.storms} storms the {name} follows {symbol} = "
            f"{figure(relation.coefficient, 3)} Hs^{relation.exponent:.3f}. Nine storms in ten lie between "
            f"the short and the long period. The steepest high sea of the record has 2π Hs/(g {symbol}²) = "
            f"{relation.steepest:.3f}, and the last column gives the period of so steep a sea. A shorter "
            "period than that makes a sea of a kind that was never observed, and may be impossible."
        )
        method.append(
            "Periods. The logarithm of the period at storm peaks is fitted to that of the height by least "
            "squares."
        )

    def cells(period: AssociatedPeriod | None) -> Sequence[Cell]:
        return (
            (period.value, period.lower, period.upper, period.at_steepest)
            if period
            else [None] * len(columns)
        )

    levels = Table(
        "Return levels",
        [RETURN_PERIOD, "Hs (m)", "Lower (m)", "Upper (m)", *columns],
        [(e.return_period_years, e.value, e.lower, e.upper, *cells(e.period)) for e in basis.return_levels],
        decimals=(None, *[1] * 7),
    )
    designs = Table(
        f"Design heights for {life}",
        ["Probability of exceedance (%)", "Hs (m)", *columns],
        [(100 * each.probability, each.value, *cells(each.period)) for each in basis.design_heights],
        decimals=(None, *[1] * 5),
    )
    curve = Exhibit(
        "Return levels of the significant height",
        "From all directions and months.",
        partial(plots.return_levels, basis),
        Table(
            "Return levels",
            [RETURN_PERIOD, "Hs (m)", "Lower (m)", "Upper (m)"],
            [(e.return_period_years, e.value, e.lower, e.upper) for e in basis.return_level_curve],
            printed=False,
        ),
    )
    return Chapter(
        "Heights and periods" if relation else "Heights",
        text,
        {"heights_and_periods": levels, "design_heights": designs, "return_levels": curve},
        method,
        [COLES, "Jewson, S., Sweeting, T. and Jewson, L. (2025). doi:10.5194/ascmo-11-1-2025."],
    )


def _contours(found: RecordContours, plot: str, listing: str) -> Chapter:
    second = found.variable.replace("_", " ")
    column, label = "wind speed (m/s)", "Wind speed (m/s)"
    text = (
        "Each tangent of a contour is crossed by one storm in the return period, so many more storms than "
        "that fall outside the whole curve. Its top is the return level of the height alone, and is as "
        "uncertain. Check a structure at each design sea state and take the worst response. That leaves out "
        "the scatter of the response within a sea state."
    )
    if found.period_kind:
        symbol, name = period_words(found.period_kind)
        column, label = f"{symbol} (s)", f"{name.capitalize()}, {symbol} (s)"
        text += " The curve bridges any gap between storms and swell, with seas that may never occur."
    else:
        text += " Wind speeds are at the height and averaging time of the record."
    curves = Exhibit(
        f"Contours of height and {second}",
        f"Over {found.observed_years:.1f} observed years, thinned where they are dense.",
        partial(plots.contours, found, label),
        Table(
            f"Contours of height and {second}",
            [RETURN_PERIOD, "Hs (m)", column],
            [
                (contour.return_period_years, point.significant_height, getattr(point, found.variable))
                for contour in found.contours
                for point in contour.points
            ],
            printed=False,
        ),
    )
    parts: dict[str, Table | Exhibit] = {plot: curves, listing: _sea_states(found, column)}
    if found.model and found.period_kind:
        parts["conditional_model"] = _conditional_model(found, found.model)
    return Chapter(
        f"Contours of height and {second}",
        [text],
        parts,
        [
            "Contours. By direct IFORM: the record is projected on 72 directions in the plane of Hs and the "
            "squared period, or the wind speed. In each, a Pareto tail of the storm peaks gives a return "
            "level, and the contour is the region within all those levels. It is made to reach the return "
            "level of Hs with its period or wind speed."
        ],
        ["Derbanne, Q. and de Hauteclocque, G. (2019). OMAE2019-95993."],
    )


def _sea_states(found: RecordContours, column: str) -> Table:
    """A row for each height, with the least and the greatest value that the contour has there."""
    rows: list[tuple[Cell, ...]] = []
    for contour in found.contours:
        by_height: dict[float, list[DesignSeaState]] = {}
        for state in contour.design_sea_states:
            by_height.setdefault(state.significant_height, []).append(state)
        for height, states in sorted(by_height.items(), reverse=True):
            values = [getattr(state, found.variable) or 0.0 for state in states]
            place = PLACES.get(states[0].place, "Sides").format(values[0])
            rows.append((years(contour.return_period_years), place, height, min(values), max(values)))
    columns = ["Contour", "Place", "Hs (m)", f"Least {column}", f"Greatest {column}"]
    return Table("Design sea states along the contours", columns, rows, decimals=(None, None, 1, 1, 1))


def _conditional_model(found: RecordContours, model: ReliabilityModel) -> Table:
    rows: list[tuple[Cell, Cell]] = []
    for name, variable in model.variables.items():
        stated = variable.model_dump(exclude_none=True)
        family, given = stated.pop("distribution"), stated.pop("given", {})
        parameters = "; ".join(f"{labels.label(key)} = {value}" for key, value in (stated | given).items())
        rows.append((f"{name}, {family_name(family)}", parameters))
    heights = ", ".join(
        f"{years(contour.return_period_years)} {contour.model_return_level:.1f} m"
        for contour in found.contours
        if contour.model_return_level
    )
    rows.append((f"Its own Hs, in sea states of {found.state_hours:.3g} h", heights))
    return Table("The conditional model of DNV-RP-C205, which the contours do not use", ["Part", "Fit"], rows)


def _individual_waves(waves: WaveExtremes) -> Chapter:
    crests = {each.return_period_years: (each.value, each.lower, each.upper) for each in waves.crests}
    text = (
        "The highest wave, from trough to crest, that one storm exceeds in the return period. It counts "
        "every hour of every storm, so it is higher than the likeliest wave of one design sea state. The "
        "intervals are those of the significant height, carried over."
    )
    columns = [RETURN_PERIOD, "Highest wave (m)", "Lower (m)", "Upper (m)"]
    if crests:
        columns += ["Crest (m)", "Lower (m)", "Upper (m)"]
        text += (
            f" Crests are those of a {waves.spreading.replace('_', '-')} sea in {waves.depth or 0:g} m of "
            "water, at one point. They are above still water: add the tide and the surge."
        )
    absent = [None] * (len(columns) - 4)
    rows = [
        (e.return_period_years, e.value, e.lower, e.upper, *crests.get(e.return_period_years, absent))
        for e in waves.wave_heights
    ]
    storms = Table(
        "The storms with the highest waves",
        ["Peak", "Hs (m)", "Likeliest highest wave (m)", "Likeliest highest crest (m)"],
        [
            (s.time[:16].replace("T", " "), s.significant_height, s.wave_height, s.crest)
            for s in waves.highest_storms
        ],
        decimals=(None, 2, 1, 1),
    )
    return Chapter(
        "Individual waves and crests" if crests else "Individual waves",
        [text + " No limit from breaking is applied."],
        {
            "individual_waves": Table(
                "Return levels of single waves", columns, rows, decimals=(None, *[1] * 6)
            ),
            "highest_storms": storms,
        },
        [
            "Individual waves. Within a sea state, heights follow Forristall (1978) and crests Forristall "
            f"(2000). They are summed over the sea states of {waves.storms} storms, whose peaks are extended "
            "by the same model as the heights above."
        ],
        [
            "Forristall, G. Z. (1978). Journal of Geophysical Research 83.",
            "Forristall, G. Z. (2000). Journal of Physical Oceanography 30.",
        ],
    )


def _sectors_and_months(basis: BasisResult) -> Chapter:
    parts: dict[str, Table | Exhibit] = {}
    kinds = " and ".join(name for name, has in (("sector", basis.sectors), ("month", basis.months)) if has)
    text = [
        f"Each {kinds} takes its share of the storms of the whole record, and so stays below the levels "
        "above. One that has seen no severe storm still gets a small share, because it may have been lucky. "
        "The levels are median estimates, and are less certain than those of the whole record."
    ]
    if sectors := basis.sectors:
        text.append(
            "Directions are those that the waves come from. A structure that is designed to the same return "
            "period in each sector is overloaded more often than once in that period, because the sectors' "
            "risks add up."
        )
        centres = [f"{sector.direction:.4g}" for sector in sectors]
        parts["sectors"] = _by_part(
            "Sector", sectors, centres, "Direction that the waves come from (degrees)"
        )
    if months := basis.months:
        text.append(
            "A month's level is exceeded within that month once in so many years. Where tropical cyclones "
            "come, the rare levels tend to be too low in their season and too high outside it."
        )
        parts["months"] = _by_part("Month", months, [month.name[:3] for month in months], "")
    return Chapter(
        f"By {kinds}",
        text,
        parts,
        [
            "Sectors and months. A storm counts in each part that it passes through, with its highest value "
            "there. The parts share out the whole record's storms by a hierarchical model, in which a share "
            "may change with the height. Below the threshold of those storms a part has a Pareto tail of "
            "its own."
        ],
    )


def _by_part(kind: str, parts: Sequence[PartOfRecord], ticks: Sequence[str], label: str) -> Exhibit:
    periods = [f"{years(level.return_period_years)} (m)" for level in parts[0].return_levels]
    rows = [
        (p.name, 100 * p.share, p.mean, p.maximum, p.storms, *(level.value for level in p.return_levels))
        for p in parts
    ]
    return Exhibit(
        f"Return levels by {kind.lower()}",
        "With the highest height that was observed.",
        partial(plots.parts_of_record, parts, ticks, label),
        Table(
            f"Significant height by {kind.lower()}",
            [kind, "Share (%)", "Mean (m)", "Highest (m)", "Storms", *periods],
            rows,
            decimals=(None, 1, 2, 2, 0, *[1] * len(periods)),
        ),
    )


def _scatter(diagram: ObservedScatter) -> Exhibit:
    symbol, name = period_words(diagram.period_kind)
    return Exhibit(
        "Scatter diagram",
        f"The number of sea states in each cell, in {diagram.years:.1f} observed years.",
        partial(plots.scatter_diagram, diagram, f"{name.capitalize()}, {symbol} (s)"),
        Table(
            "Scatter diagram",
            [f"Hs (m) / {symbol} (s)", *(f"{period:g}" for period in diagram.periods)],
            [(height, *row) for height, row in zip(diagram.heights, diagram.counts, strict=True)],
            printed=False,
        ),
    )


def _rose(rose: WaveRose) -> Exhibit:
    return Exhibit(
        "Wave rose",
        "The share of the time in which the waves come from each sector.",
        partial(plots.wave_rose, rose),
        Table(
            "Sea states by direction and height",
            ["Direction (degrees)", *plots.rose_classes(rose)],
            list(zip(rose.directions, *rose.counts, strict=True)),
            printed=False,
        ),
    )
