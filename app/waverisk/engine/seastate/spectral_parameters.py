"""Hm0, periods and mean direction from variance density spectra."""

from dataclasses import dataclass

import numpy as np

from waverisk.engine.arrays import Floats, floats


@dataclass(frozen=True)
class SpectralParameters:
    """One entry for each spectrum; NaN where it has a missing band, and for the periods of a flat calm."""

    hm0: Floats
    tm02: Floats
    tp: Floats
    tm01: Floats
    tm10: Floats


def band_widths(frequencies: Floats) -> Floats:
    """The width of the band around each of at least three rising frequencies, in their unit.

    Buoys use stretches of equal bands that touch, each centred on its frequency, such as NDBC's 0.005, 0.01
    and 0.02 Hz. Where such bands fit the frequencies, they are returned. Otherwise, as on a model's
    geometric grid, a band reaches halfway to each neighbour, and as far outwards at either end.
    """
    steps = np.diff(frequencies)
    even = np.flatnonzero(np.isclose(steps[1:], steps[:-1], rtol=1e-4)) + 1
    if even.size:
        # Touching bands have w[i] + w[i + 1] = 2·step[i], so one known width gives all.
        signs = (-1.0) ** np.arange(frequencies.size)
        sums = np.r_[0, np.cumsum(2 * steps * signs[1:])]
        widths = signs * (sums - sums[even[0]] + signs[even[0]] * steps[even[0]])
        if (widths > 0.1 * steps.min()).all() and np.allclose(widths[even], steps[even], rtol=1e-2):
            return floats(widths)
    return floats(np.gradient(frequencies))


def spectral_parameters(densities: Floats, frequencies: Floats, widths: Floats) -> SpectralParameters:
    """`densities` has a row for each spectrum, in m²/Hz; `frequencies` and `widths` are in Hz.

    With the moments m_n = Σ S(f)·fⁿ·Δf: Hm0 = 4·√m0 in metres, and Tm02 = √(m0/m2), Tm01 = m0/m1 and
    Tm−1,0 = m−1/m0 in seconds (IAHR 1989, List of sea-state parameters; not checked against the original).
    Tp is the inverse of the frequency of the highest density. No tail is added above the last band.
    """
    inverse, m0, m1, m2 = (densities @ (widths * frequencies**order) for order in (-1, 0, 1, 2))
    energy = np.where(m0 > 0, m0, np.nan)
    peak = 1 / frequencies[np.argmax(densities, axis=1)]
    return SpectralParameters(
        hm0=4 * np.sqrt(m0),
        tm02=np.sqrt(energy / m2),
        tp=np.where(m0 > 0, peak, np.nan),
        tm01=energy / m1,
        tm10=inverse / energy,
    )


def mean_direction(variances: Floats, directions: Floats) -> Floats:
    """The direction of the vector mean, in degrees from 0 to 360 (Kuik et al. 1988); NaN in a flat calm.

    `variances` has a row for each spectrum and a column for each of the `directions`, which are in degrees.
    """
    angles = np.radians(directions)
    mean = np.degrees(np.arctan2(variances @ np.sin(angles), variances @ np.cos(angles))) % 360
    return np.where(variances.sum(axis=1) > 0, mean, np.nan)
