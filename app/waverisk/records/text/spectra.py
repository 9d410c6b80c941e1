"""Text with a spectrum in each row, as NDBC publishes it: a column for each frequency."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from waverisk.engine.arrays import Floats
from waverisk.engine.errors import InputError
from waverisk.engine.seastate.spectral_parameters import SpectralParameters, band_widths, spectral_parameters
from waverisk.records.column_names import Column
from waverisk.records.formats.uploads import refusal
from waverisk.records.height_column import Numbers
from waverisk.records.quality.units_and_missing_codes import among
from waverisk.records.reader_interface import Choices, Quantity, Singles

SPECTRAL_PERIODS: tuple[Quantity, ...] = ("tz", "tp", "tm01", "tm10")
FEWEST_BANDS = 10
HIGHEST_FREQUENCY = 5.0
# Exact codes: the density of a hurricane's sea can be above 999 m²/Hz.
MISSING_DENSITIES = (999, 9999, 999.99, 9999.99)

_FREQUENCY = re.compile(r"(?i)[a-z_( ]{0,12}(\d?[.,]\d+) ?(hz)?\)?", re.ASCII)
_TAG = re.compile(rb" \( ?(\d?\.\d+)\)")


@dataclass(frozen=True)
class Bands:
    columns: list[Column]
    frequencies: Floats

    @property
    def height(self) -> Column:
        """Stands for the spectrum in the description of the table."""
        first, last = self.frequencies[[0, -1]]
        return Column(self.columns[0].number, f"Hm0 of the spectrum from {first:g} to {last:g} Hz")

    def densities(self, numbers: Numbers, choices: Choices) -> Floats:
        values = np.stack([numbers(column) for column in self.columns], axis=1)
        missing = among(values, (*MISSING_DENSITIES, *choices.missing_values)) | (values < 0) | (values > 1e9)
        return np.where(missing, np.nan, values)

    def read(self, numbers: Numbers, choices: Choices) -> tuple[Floats, dict[Quantity, Singles]]:
        densities = self.densities(numbers, choices)
        return as_record(spectral_parameters(densities, self.frequencies, band_widths(self.frequencies)))


def as_record(parameters: SpectralParameters) -> tuple[Floats, dict[Quantity, Singles]]:
    """The heights, to a tenth of a millimetre, and the periods."""
    periods = zip(
        SPECTRAL_PERIODS, (parameters.tm02, parameters.tp, parameters.tm01, parameters.tm10), strict=True
    )
    return np.round(parameters.hm0, 4), {kind: values.astype(np.float32) for kind, values in periods}


def find_bands(columns: Sequence[Column], sample: Numbers, choices: Choices) -> Bands | None:
    found = {c: float(m[1].replace(",", ".")) for c in columns if (m := _FREQUENCY.fullmatch(c.name))}
    frequencies = np.array(list(found.values()))
    if len(found) < FEWEST_BANDS or (np.diff(frequencies) <= 0).any():
        return None
    if not 0 < frequencies[0] < 0.2 or frequencies[-1] > HIGHEST_FREQUENCY:
        return None
    if damaged := [c for c in columns if c not in found and re.match(r"\d?[.,]\d", c.name)]:
        detail = f"The column {damaged[0].label} stands among frequencies, but is none. Correct its name."
        raise refusal(detail, "no_height_column")
    bands = Bands(list(found), frequencies)
    values = bands.densities(sample, choices)
    values = values[~np.isnan(values).any(axis=1)]
    # NDBC's files of directions and their coefficients have the same header. A sea has no energy at 25 s.
    if values.any():
        means = values.mean(axis=0)
        if not (values % 1).any() or (frequencies[0] < 0.04 and means[0] > 0.3 * means.max()):
            raise _not_densities()
    return bands


def _not_densities() -> InputError:
    return refusal(
        "The values at these frequencies are no spectral densities, but directions or their coefficients. "
        "Upload the densities (NDBC's swden or data_spec file), or the standard meteorological file.",
        "no_height_column",
    )


def without_frequency_tags(texts: Iterable[bytes]) -> Iterator[bytes]:
    """NDBC's realtime spectra have each frequency in brackets after its density. They become a header."""
    frequencies: list[bytes] = []
    for text in texts:
        if not frequencies:
            header, _, rows = text.partition(b"\n")
            frequencies = _TAG.findall(rows.lstrip().partition(b"\n")[0])
            if b"spec_1" not in header or not frequencies:
                raise _not_densities()
            names = header.partition(b"spec_1")[0].replace(b"<", b" ")
            yield b" ".join([names, *frequencies]) + b"\n" + _untagged(rows, frequencies)
        else:
            yield _untagged(text, frequencies)


def _untagged(text: bytes, frequencies: Sequence[bytes]) -> bytes:
    if not set(_TAG.findall(text)) <= set(frequencies):
        detail = "The frequencies of the spectra change within the file. Upload the parts as separate files."
        raise refusal(detail, "header_changes")
    return _TAG.sub(b"", text)
