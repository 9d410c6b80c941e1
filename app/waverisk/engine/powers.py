"""A fixed fractional power of a long array. Empirical formulas are full of them, and they dominate sampling.

Without AVX-512, numpy takes a power one element at a time, which costs some fifty multiplications. Here
x^p = c^p·(1 + r)^p, where c is x cut to its leading bits: c^p comes from a table, and the rest from the
binomial series in r = x/c − 1. The relative error is below 2e-15.
"""

from functools import lru_cache
from typing import Any

import numpy as np
from scipy import special

from waverisk.engine.arrays import LONG_ARRAY, Floats, Numbers, power

KEPT_BITS = 10  # of the mantissa, so that r < 0.001 and four terms of the series are enough
CUT_BITS = 52 - KEPT_BITS
OCTAVES = 32  # the table runs from 2^−32 to 2^32
FIRST_CELL = (1023 - OCTAVES) << KEPT_BITS


def fixed_power(base: Numbers, exponent: Numbers) -> Any:
    """`power`, for an exponent that comes again and again, as each new one needs its own table."""
    if not (
        isinstance(base, np.ndarray)
        and base.size >= LONG_ARRAY
        and base.dtype == np.float64
        and isinstance(exponent, float)
        and -1 < exponent < 4
        and exponent % 1
        and exponent not in (0.5, 0.25)
    ):
        return power(base, exponent)
    with np.errstate(all="ignore"):
        return _by_table(base, exponent)


def _by_table(base: Floats, exponent: float) -> Floats:
    table, series = _table_and_series(exponent)
    cells = base.view(np.int64) >> CUT_BITS
    leading = (cells << CUT_BITS).view(np.float64)
    rest = base - leading
    rest /= leading
    result: Floats = np.multiply(rest, series[-1], out=leading)
    for coefficient in series[-2::-1]:
        result += coefficient
        result *= rest
    result += 1
    cells -= FIRST_CELL
    result *= table.take(cells, mode="clip")
    if np.isnan(result.min()):  # zero, negative, or beyond the table
        beyond = np.isnan(result)
        result[beyond] = np.power(base[beyond], exponent)
    return result


@lru_cache(maxsize=32)
def _table_and_series(exponent: float) -> tuple[Floats, list[float]]:
    octaves, mantissas = 2.0 ** np.arange(-OCTAVES, OCTAVES), 1 + np.arange(2**KEPT_BITS) / 2**KEPT_BITS
    table = np.outer(octaves**exponent, mantissas**exponent).ravel()
    table[[0, -1]] = np.nan
    return table, special.binom(exponent, [1, 2, 3, 4]).tolist()
