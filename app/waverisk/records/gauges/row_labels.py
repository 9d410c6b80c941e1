"""Columns that say of each row which quantity, unit, datum, zone and station it has."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from waverisk.engine.arrays import Flags, Integers
from waverisk.engine.extremes.peaks import HOUR
from waverisk.records.column_names import Column, units_in
from waverisk.records.formats.uploads import printable, refusal
from waverisk.records.gauges.level_column import is_direct, is_other_quantity, is_prediction, names_a_level
from waverisk.records.gauges.producers import Producer
from waverisk.records.gauges.rows import UTC, Stated
from waverisk.records.gauges.series_kinds import is_processed, refuse_distance
from waverisk.records.gauges.stated import datum_in, sole_unit, zone_of
from waverisk.records.labels import Labels
from waverisk.records.reader_interface import NO_TIME

Kind = Literal["parameter", "unit", "datum", "zone", "station", "latitude"]

MAX_LATITUDE_CHANGE = 0.05  # degrees, or 5 km
_NAMES: dict[Kind, str] = {
    "parameter": r"grootheid omschrijving",
    "datum": r"(vertical |reference )?datum|hoedanigheid code|referentievlak",
    "zone": r"time ?zone|tz( cd)?",
    "station": r"meetpunt identificatie|uhslc id",
}


def find_label_columns(columns: Sequence[Column]) -> dict[Kind, Column]:
    found: dict[Kind, Column] = {}
    for kind in ("parameter", "unit", "station", "latitude"):
        if column := next((c for c in columns if c.is_a(kind)), None):
            found[kind] = column
    for own, name in _NAMES.items():
        if column := next((c for c in columns if re.fullmatch(name, c.bare)), None):
            found[own] = column
    return found


def _names(labels: Labels | None, rows: Flags) -> list[str]:
    return [name for name in labels.counts(rows) if name] if labels else []


def rows_of_levels(parameters: Labels | None, size: int) -> Flags:
    """Of a table with a row for each quantity, those of the observed level."""
    everything = np.ones(size, bool)
    names = _names(parameters, everything)
    if len(names) == 1 and is_other_quantity(Column(0, names[0])):
        raise refusal(f"The rows hold {printable(names[0])}. Upload water levels.", "no_level_column")
    if not parameters or len(names) < 2:
        return everything
    levels = [name for name in names[:100] if names_a_level([name]) and not is_prediction(Column(0, name))]
    levels = [name for name in levels if is_direct(Column(0, name))] or levels
    if len(levels) != 1:
        raise refusal(
            f"The rows hold several quantities, and not exactly one is an observed water level: "
            f"{', '.join(map(printable, names[:10]))}. Keep only the rows of that one.",
            "several_series",
        )
    return parameters.where([*levels, ""])


def with_labels(stated: Stated, labels: Mapping[Kind, Labels], times: Integers, rows: Flags) -> Stated:
    """What the labels of these rows add to the head of the file."""
    quantity = " ".join(_names(labels.get("parameter"), rows))
    refuse_distance(Column(0, quantity))
    units = {unit for name in _names(labels.get("unit"), rows) for unit in units_in(name)}
    datums = sorted({datum for name in _names(labels.get("datum"), rows) if (datum := datum_in(name))})
    latitudes = [
        float(name.replace(",", "."))
        for name in _names(labels.get("latitude"), rows)
        if re.fullmatch(r"-?[0-8]?\d([.,]\d+)?", name)
    ]
    stations = _names(labels.get("station"), rows)
    if len(units) > 1 or len(datums) > 1:
        first, *_, last = sorted(units) if len(units) > 1 else datums
        detail = (
            f"Some levels are given in {first} and some in {last}. Keep the rows of one, or convert them."
        )
        raise refusal(detail, "gauges_differ")
    moves = len(stations) > 1 and bool(latitudes) and np.ptp(latitudes) > MAX_LATITUDE_CHANGE
    if moves or (len(stations) > 1 and _overlap(labels["station"], times, rows)):
        raise refusal(
            f"The rows are of several stations, such as {printable(stations[0])} and "
            f"{printable(stations[1])}. Keep only the rows of one gauge.",
            "gauges_differ",
        )
    # ODV names its series, and not the site, in the first row of each.
    is_site = len(stations) == 1 and labels["station"].where(stations)[rows].mean() > 0.5
    in_words = "NAP" if "Normaal Amsterdams Peil" in quantity else datum_in(quantity)
    return replace(
        stated,
        units=sole_unit(units) or stated.units or sole_unit(units_in(quantity)),
        datum=stated.datum or next(iter(datums), in_words),
        site=stated.site or (printable(stations[0]) if is_site else None),
        latitude=next(iter(latitudes), None) if stated.latitude is None else stated.latitude,
        is_predicted=stated.is_predicted or is_prediction(Column(0, quantity)),
        is_processed=is_processed(Column(0, quantity)),
    )


def _overlap(stations: Labels, times: Integers, rows: Flags) -> bool:
    """Whether stations take turns in time. One after the other, they may be names of one gauge."""
    rows = rows & ~stations.where([""])
    codes = stations.codes[rows][np.argsort(times[rows], kind="stable")]
    return bool(np.count_nonzero(np.diff(codes)) > 2 * np.unique(codes).size)


def in_row_zones(
    stated: Stated, zones: Labels, times: Integers, producer: Producer
) -> tuple[Stated, Integers]:
    """Times in UTC, if every row names a zone that is known."""
    names = _names(zones, times != NO_TIME)
    hours = {name: zone.hours for name in names[:100] if (zone := zone_of(producer, [f"time zone {name}"]))}
    if not names or any(hours.get(name) is None for name in names):
        return stated, times
    ahead = np.array([round(HOUR * (hours.get(name) or 0)) for name in zones.names])[zones.codes]
    return replace(stated, zone=UTC), np.where((times == NO_TIME) | zones.where([""]), NO_TIME, times - ahead)
