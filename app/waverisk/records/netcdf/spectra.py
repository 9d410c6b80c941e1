"""Frequency and directional spectra, as SWAN, WAVEWATCH III and buoys write them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from waverisk.engine.arrays import Floats
from waverisk.engine.errors import Caution, InputError
from waverisk.engine.seastate.spectral_parameters import band_widths, mean_direction, spectral_parameters
from waverisk.records.column_names import Column, words
from waverisk.records.formats.uploads import printable, refusal
from waverisk.records.limits import MAX_SPECTRAL_VALUES
from waverisk.records.netcdf.variables import Index, Variables, attribute, is_numeric, read
from waverisk.records.reader_interface import Quantity, Singles
from waverisk.records.text.spectra import as_record

VALUES_AT_ONCE = 2_000_000
FEWEST_BANDS = 5

_DENSITY = re.compile(
    r"^(efth|ef|spec|spectr\w+|density|energy( 1d)?|vspec1d)\b|(spectral|variance|energy) density"
)
_NOT_DENSITY = re.compile(r"\b(qc|flag|maximum|period|spread)\b|(from|to|mean) dir")
_SQUARE_METRES = re.compile(r"\b(m ?2|m m|met(er|re)s? ?(2|met(er|re)s?|squared?))")


@dataclass(frozen=True)
class Spectrum:
    column: Column
    frequency: Any
    direction: Any
    """None for a frequency spectrum."""
    factors: Any
    """SWAN's compressed output has one for each spectrum. Otherwise None."""

    @property
    def warnings(self) -> list[Caution]:
        message = (
            f"The whole numbers in {self.column.label} were multiplied by scale_density. Compare a few "
            "heights with the model's own."
        )
        return [] if self.factors is None else [Caution("units_assumed", message)]

    @property
    def dimensions(self) -> list[str]:
        return [axis.dimensions[0] for axis in (self.frequency, self.direction) if axis is not None]


def find_spectrum(variables: Variables, columns: Sequence[Column]) -> Spectrum | None:
    """Of several, one with directions."""
    found = []
    for column in columns:
        variable = variables[column.name]
        if variable.ndim > 1 and _DENSITY.search(column.said) and not _NOT_DENSITY.search(column.said):
            frequency, direction = (_axis(variables, variable, name) for name in ("freq", "dir|theta"))
            if frequency is not None and frequency.size >= FEWEST_BANDS and is_numeric(variable):
                factors = variables.get("scale_density") if variable.dtype.kind in "iu" else None
                found.append(Spectrum(column, frequency, direction, factors))
    return min(found, key=lambda spectrum: spectrum.direction is None, default=None)


def _axis(variables: Variables, densities: Any, names: str) -> Any:
    found = [
        variable
        for key, variable in variables.items()
        if variable.ndim == 1
        and variable.dimensions[0] in densities.dimensions
        and re.search(names, f"{variable.dimensions[0]} {attribute(variable, 'standard_name')}".lower())
        and re.search(names, f"{key} {attribute(variable, 'standard_name')}".lower())
        and (re.search(names, variable.dimensions[0].lower()) or key == variable.dimensions[0])
    ]
    return min(found, key=lambda variable: variable.name not in variable.dimensions, default=None)


def _unusable(spectrum: Spectrum, cause: str) -> InputError:
    return refusal(
        f"The spectra in {spectrum.column.label} cannot be integrated: {cause}. Correct that, or upload the "
        "wave heights.",
        "unreadable_spectra",
    )


def integrate(
    variables: Variables, spectrum: Spectrum, along: str, index: Index
) -> tuple[Floats, dict[Quantity, Singles]]:
    """The heights, and the periods and mean direction, at one point."""
    variable = variables[spectrum.column.name]
    sizes = dict(zip(variable.dimensions, variable.shape, strict=True))
    axes = [along, *spectrum.dimensions]
    if several := [name for name in sizes if name not in (*axes, *index) and sizes[name] > 1]:
        detail = f"There are several spectra at each time, along {printable(', '.join(several))}."
        raise refusal(f"{detail} Set station to the number of one, from 1.", "several_series", "station")
    each = int(np.prod([sizes[name] for name in axes[1:]]))
    if each * sizes[along] > MAX_SPECTRAL_VALUES:
        detail = f"The spectra hold more than the limit of {MAX_SPECTRAL_VALUES:,} values."
        raise refusal(f"{detail} Upload their wave heights, or split the file by years.", "record_too_large")
    frequencies, widths, order, per_hertz = _frequencies(variables, spectrum)
    directions, sector = _directions(spectrum)
    kept = [name for name in variable.dimensions if name in axes]
    point = {name: index.get(name, 0) for name in sizes if name not in axes}
    step, heights, others = max(1, VALUES_AT_ONCE // each), [], []
    for start in range(0, sizes[along], step):
        at = {**point, along: slice(start, start + step)}
        densities = read(variable, at).transpose([kept.index(name) for name in axes])[:, order]
        densities = densities.reshape(*densities.shape[:2], -1) * (per_hertz * sector)
        if spectrum.factors is not None:
            densities *= read(spectrum.factors, at).reshape(-1, 1, 1)
        # A band that is missing throughout lies beyond the sensor's range; any other gap voids a spectrum.
        densities[:, np.isnan(densities).all(axis=0) & ~np.isnan(densities).all()] = 0
        densities = np.maximum(densities, 0)
        hm0, periods = as_record(spectral_parameters(densities.sum(axis=2), frequencies, widths))
        if directions is not None:
            periods["direction"] = mean_direction(widths @ densities, directions).astype(np.float32)
        heights.append(hm0)
        others.append(periods)
    return np.concatenate(heights), {
        name: np.concatenate([part[name] for part in others]) for name in others[0]
    }


def _frequencies(variables: Variables, spectrum: Spectrum) -> tuple[Floats, Floats, Any, float]:
    """Rising frequencies and their band widths in Hz, their order in the file, and the factor to m²/Hz."""
    unit = words(spectrum.column.unit)
    is_variance = _SQUARE_METRES.search(unit) and not re.search(r"\b(j|joules?)\b", unit)
    if not is_variance and (unit or spectrum.direction is not None):
        stated = printable(spectrum.column.unit)
        raise _unusable(spectrum, f"their unit is {stated!r}, not m2 s or m2 s rad-1")
    angular = "rad" in attribute(spectrum.frequency, "units").lower()
    per_hertz = 2 * np.pi if angular else 1.0
    hertz = read(spectrum.frequency, {}) / per_hertz
    order = np.argsort(hertz)
    frequencies = hertz[order]
    if not (0 < frequencies[0] < 1 and (np.diff(frequencies) > 0).all()):
        raise _unusable(spectrum, f"{printable(spectrum.frequency.name)} holds no frequencies in Hz")
    widths = _stated_widths(variables, spectrum.frequency)
    widths = band_widths(frequencies) if widths is None else widths[order] / per_hertz
    return frequencies, widths, order, per_hertz


def _stated_widths(variables: Variables, frequency: Any) -> Floats | None:
    bounds = variables.get(attribute(frequency, "bounds"))
    lower, upper = (variables.get(f"{frequency.name}{n}") for n in (1, 2))  # WAVEWATCH III
    if bounds is not None and bounds.shape == (frequency.size, 2):
        widths = np.abs(np.diff(read(bounds, {})))[:, 0]
    elif lower is not None and upper is not None and lower.shape == upper.shape == frequency.shape:
        widths = read(upper, {}) - read(lower, {})
    else:
        return None
    return widths if (widths > 0).all() else None


def _directions(spectrum: Spectrum) -> tuple[Floats | None, float]:
    """The degrees that each sector's waves come from, and its width in the unit that densities are per."""
    axis = spectrum.direction
    if axis is None:
        return None, 1.0
    angles, unit = read(axis, {}), attribute(axis, "units").lower()
    if "rad" in unit or ("deg" not in unit and np.abs(angles).max() <= 2 * np.pi + 1e-3):
        angles = np.degrees(angles)
    around = np.sort(angles % 360)
    steps = np.sort(np.diff(around, append=around[0] + 360))
    # A grid may leave out one sector, such as that of the land.
    if axis.size > 1 and not np.allclose(steps[:-1], steps[0], rtol=0.02):
        raise _unusable(spectrum, f"the directions in {printable(axis.name)} are not evenly spaced")
    density = words(spectrum.column.unit)
    if axis.size == 1 or not re.search("rad|deg", density):
        if axis.size > 1:
            raise _unusable(spectrum, "their unit does not say whether they are per radian or per degree")
        return None, 1.0
    sector = float(steps[:-1].mean())
    said = words(" ".join(attribute(axis, name) for name in ("standard_name", "long_name", "convention")))
    if "cartesian" in f"{said} {attribute(axis.group(), 'Directional_convention')}".lower():
        angles = 270 - angles  # SWAN's: where the waves go, anticlockwise from east
    elif re.search(r"\bto dir|going to|towards", said):
        angles = angles + 180
    return angles, float(np.radians(sector)) if "rad" in density else sector
