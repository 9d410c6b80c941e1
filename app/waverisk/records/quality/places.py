"""Rows from several stations or positions: choose one place, or say that they were pooled."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from waverisk.engine.arrays import Flags, Floats
from waverisk.engine.errors import Caution
from waverisk.records.formats.uploads import printable, refusal
from waverisk.records.reader_interface import NO_TIME, Choices, Doubt, Fate, Rows, Singles

EARTH_RADIUS_KM = 6371.0
NEAR_KM = 10.0
# Wider than a deep mooring's watch circle and the usual shift from one deployment to the next.
SAME_PLACE_KM = 25.0
FAR_KM = 200.0
STRAY_SHARE = 0.01
SHARED_TIMES = 0.1


def kilometres(latitudes: Floats, longitudes: Floats, latitude: float, longitude: float) -> Floats:
    """Great-circle distances by the haversine formula, between positions in degrees."""
    north, east = np.radians(latitudes - latitude), np.radians(longitudes - longitude)
    across = np.cos(np.radians(latitudes)) * np.cos(np.radians(latitude))
    haversine = np.sin(north / 2) ** 2 + across * np.sin(east / 2) ** 2
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.clip(haversine, 0, 1))))


def _away(positions: NDArray[Any], place: Sequence[float]) -> Floats:
    return kilometres(positions[0], positions[1], place[0], place[1])


def row_positions(latitudes: NDArray[Any], longitudes: NDArray[Any]) -> Singles | None:
    """A row of latitudes and one of longitudes. A row without a fix takes the last one before it."""
    known = (np.abs(latitudes) <= 90) & (np.abs(longitudes) <= 360) & ((latitudes != 0) | (longitudes != 0))
    if not known.any():
        return None
    last = np.maximum.accumulate(np.where(known, np.arange(known.size), np.argmax(known)))
    return np.stack([latitudes[last], longitudes[last]]).astype(np.float32)


def choose_place(tables: Sequence[Rows], choices: Choices) -> list[Caution]:
    """Drop the rows of other places than the one asked for, and note each table's position."""
    warnings = []
    if choices.station:
        _choose_station(tables, choices.station)
    if choices.latitude is not None and choices.longitude is not None:
        warnings += _choose_position(tables, choices.latitude, choices.longitude)
    for rows in tables:
        if rows.positions is not None and (used := np.flatnonzero(_used(rows))).size:
            latitude, longitude = _middle(rows.positions[:, used[:: 1 + used.size // 2000]])
            rows.table = replace(rows.table, latitude=latitude, longitude=longitude)
    warnings += _check_stations(tables)
    if moved := _check_positions(tables):
        return warnings + moved
    for rows in tables:
        _doubt_strays(rows)
    return warnings


def _doubt_strays(rows: Rows) -> None:
    """A few rows from elsewhere matter only if they are among the peaks."""
    latitude, longitude = rows.table.latitude, rows.table.longitude
    if (
        rows.positions is None
        or latitude is None
        or longitude is None
        or np.ptp(rows.positions, axis=1).max() < 0.1
    ):
        return
    if (far := _away(rows.positions, (latitude, longitude)) > SAME_PLACE_KM).any():
        cause = f"were measured over {SAME_PLACE_KM:g} km from the usual position"
        remedy = f"To drop those rows, set {_written(latitude, longitude)}."
        rows.doubts.append(Doubt(far, "positions_differ", cause, remedy))


def _used(rows: Rows) -> Flags:
    return np.asarray((rows.fates == Fate.USED) & (rows.heights >= 0))


def _middle(positions: NDArray[Any]) -> tuple[float, float]:
    """One of the positions, near the median of both coordinates."""
    away = np.abs(positions - np.median(positions, axis=1, keepdims=True)).sum(axis=0)
    latitude, longitude = positions[:, np.argmin(away)].tolist()
    return round(latitude, 4), round(longitude, 4)


def _stations(tables: Sequence[Rows]) -> list[str]:
    found = (name for rows in tables if rows.stations for name in rows.stations.counts(_used(rows)))
    return [name for name in dict.fromkeys(found) if name]


def _named(stations: Sequence[str]) -> str:
    return ", ".join(repr(printable(name)) for name in stations[:20]) + ", …" * (len(stations) > 20)


def _leave_out(rows: Rows, which: Flags) -> None:
    rows.fates[which] = Fate.NOT_DATA


def _choose_station(tables: Sequence[Rows], wanted: str) -> None:
    stations = _stations(tables)
    chosen = [name for name in stations if name.casefold() == wanted.strip().casefold()]
    if not chosen:
        remedy = f"Set station to one of: {_named(stations)}." if stations else "Leave out station."
        detail = f"No row belongs to a station called {printable(wanted)!r}. {remedy}"
        raise refusal(detail, "station_not_found", "station")
    for rows in tables:
        if rows.stations:
            _leave_out(rows, ~rows.stations.where(chosen))


def _choose_position(tables: Sequence[Rows], latitude: float, longitude: float) -> list[Caution]:
    placed = [(rows, rows.positions) for rows in tables if rows.positions is not None and _used(rows).any()]
    if not placed:
        if all(rows.table.latitude is None for rows in tables):
            detail = "No file gives positions to choose from. Leave out latitude and longitude."
            raise refusal(detail, "invalid_input", "latitude")
        return []
    aways = [np.where(_used(rows), _away(at, (latitude, longitude)), np.inf) for rows, at in placed]
    table = int(np.argmin([away.min() for away in aways]))
    (nearest, positions), row = placed[table], int(np.argmin(aways[table]))
    distance, place = float(aways[table][row]), positions[:, row].tolist()
    where = f"The nearest rows are {distance:,.0f} km from the position given, at {_written(*place)}"
    if distance > FAR_KM:
        detail = f"{where}. Check latitude and longitude, which is negative west."
        raise refusal(detail, "position_outside_grid", "latitude")
    station = nearest.stations.names[nearest.stations.codes[row]] if nearest.stations else None
    for rows, at in placed:
        _leave_out(rows, _away(at, place) > SAME_PLACE_KM)
        if rows.stations and station:
            _leave_out(rows, ~rows.stations.where([station]))
        elif _shares_times([rows]):
            # Unnamed points of a grid, or neighbouring buoys.
            _leave_out(rows, (at != np.array(place)[:, None]).any(axis=0))
    return [Caution("distant_point", f"{where}.")] if distance > NEAR_KM else []


def _written(latitude: float, longitude: float) -> str:
    return f"latitude {latitude:.6g}, longitude {longitude:.6g}"


def _shares_times(tables: Sequence[Rows]) -> bool:
    """Whether many times have more than one height."""
    timed = [(rows.times, rows.heights, _used(rows)) for rows in tables if rows.times is not None]
    if not timed:
        return False
    times = np.concatenate([times[used & (times != NO_TIME)] for times, _, used in timed])
    heights = np.concatenate([heights[used & (times != NO_TIME)] for times, heights, used in timed])
    order = np.argsort(times, kind="stable")
    clashes = (np.diff(times[order]) == 0) & (np.diff(heights[order]) != 0)
    return bool(clashes.sum() > max(10, SHARED_TIMES * times.size))


def _check_stations(tables: Sequence[Rows]) -> list[Caution]:
    stations = _stations(tables)
    if len(stations) < 2:
        return []
    has_positions = any(rows.positions is not None for rows in tables)
    remedy = "Set station to one of them" + ", or set latitude and longitude" * has_positions
    if _shares_times(tables):
        raise refusal(
            f"There are {len(stations):,} stations with values at the same times: {_named(stations)}. "
            f"{remedy}.",
            "several_series",
            "station",
        )
    for rows in tables:
        if rows.table.format == "NetCDF" and len(own := _stations([rows])) > 1:
            detail = f"{rows.table.name}: There are {len(own):,} stations: {_named(own)}. {remedy}."
            raise refusal(detail, "several_series", "station")
    message = f"The rows of the stations {_named(stations)} were read as one record. {remedy}."
    return [Caution("labels_differ", message)]


def _check_positions(tables: Sequence[Rows]) -> list[Caution]:
    """A few stray fixes are no move."""
    parts, weights = [], []
    for rows in tables:
        if rows.table.latitude is None or rows.table.longitude is None:
            continue
        used = np.flatnonzero(_used(rows))
        some = used[:: (1 + used.size // 2000) | 1]
        fixed = np.array([[rows.table.latitude], [rows.table.longitude]])
        parts.append(fixed if rows.positions is None else rows.positions[:, some])
        weights.append(np.full(parts[-1].shape[1], used.size / max(parts[-1].shape[1], 1)))
    if not parts or not (weight := np.concatenate(weights)).any():
        return []
    positions = np.concatenate(parts, axis=1)
    if not np.ptp(positions, axis=1).any():
        return []
    usual = _middle(positions)
    away = _away(positions, usual)
    share = float(np.average(away > SAME_PLACE_KM, weights=weight))
    # The fixes of one moored buoy all differ a little; the points of a grid recur.
    several = 1 < np.unique(positions[0] + 1j * positions[1]).size <= positions.shape[1] / 5
    if several and any(_shares_times([rows]) for rows in tables if rows.positions is not None):
        other = positions[:, np.argmax(away)].tolist()
        raise refusal(
            f"There are values at the same times for several positions, such as {_written(*usual)} and "
            f"{_written(*other)}. Set latitude and longitude.",
            "several_series",
            "latitude",
        )
    if share <= STRAY_SHARE:
        return []
    other = _middle(positions[:, away > SAME_PLACE_KM])
    message = (
        f"Rows from places far apart were read as one record: {share:.0%} of them lie over "
        f"{SAME_PLACE_KM:g} km from {_written(*usual)}, such as those at {_written(*other)}. Set latitude "
        "and longitude to keep one place."
    )
    return [Caution("positions_differ", message)]
