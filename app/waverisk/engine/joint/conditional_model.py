"""The conditional model of DNV-RP-C205 (sections 3.6.3 and 3.6.4), fitted to all the sea states of a record.

Hs has a three-parameter Weibull distribution, fitted by moments. Given Hs, the period is lognormal and the
wind speed is Weibull. Their parameters are estimated in classes of Hs, and curves go through those by least
squares. The forms are as in virocon 2.4, and were not checked against the standard.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import optimize

from waverisk.engine.arrays import Floats, floats
from waverisk.engine.distributions.lognormal import Lognormal
from waverisk.engine.distributions.weibull import Weibull
from waverisk.engine.errors import InputError
from waverisk.engine.extremes.assumptions import assume
from waverisk.engine.extremes.estimators.moments import fit_moments

Conditional = Literal["lognormal", "weibull"]

CLASS_WIDTH = 0.5  # metres, as is customary; narrower where the seas are too low to fill enough classes
MIN_CLASSES, MIN_IN_CLASS = 4, 20
POWERS, DECAYS = np.linspace(0.05, 2.5, 50), np.linspace(-4, -0.02, 200)


@dataclass(frozen=True)
class Curve:
    """a + b Hs^c, or a + b exp(c Hs), with Hs in metres."""

    a: float
    b: float
    c: float
    exponential: bool = False

    def __call__(self, heights: Floats) -> Floats:
        return floats(self.a + self.b * (np.exp(self.c * heights) if self.exponential else heights**self.c))

    def expression(self, height: str) -> str:
        term = f"exp({self.c:g}*{height})" if self.exponential else f"{height}**{self.c:g}"
        return f"{self.a:g} + {self.b:g}*{term}"


@dataclass(frozen=True)
class ConditionalModel:
    height: Weibull
    family: Conditional
    curves: dict[str, Curve]  # by the name of the parameter

    def transform(self, scores: Floats) -> Floats:
        """Rows of independent normal scores to rows of Hs and the second variable (Rosenblatt)."""
        heights = self.height.from_normal(scores[:, 0])
        given = {name: curve(heights) for name, curve in self.curves.items()}
        second = Lognormal(**given) if self.family == "lognormal" else Weibull(0.0, **given)
        return np.column_stack([heights, second.from_normal(scores[:, 1])])


def fit_conditional_model(heights: Floats, second: Floats, family: Conditional) -> ConditionalModel:
    """From values without gaps, the second of them positive. Constants are rounded to six digits."""
    width = min(CLASS_WIDTH, float(np.quantile(heights, 0.99)) / 6) or CLASS_WIDTH
    classes = (heights / width).astype(np.int64)
    counts = np.bincount(classes)
    full = counts >= MIN_IN_CLASS

    def means(values: Floats) -> Floats:
        return floats(np.bincount(classes, values)[full] / counts[full])

    values = np.log(second) if family == "lognormal" else second
    centres, mean = means(heights), means(values)
    deviation = np.sqrt(np.maximum(means(values**2) - mean**2, 0))
    if full.sum() < MIN_CLASSES or deviation.min() < 1e-4:
        raise InputError(
            f"The conditional model needs {MIN_CLASSES} classes of height with {MIN_IN_CLASS} differing "
            "values each. Upload a longer record, or use direct_iform.",
            code="no_conditional_model",
            pointer="/method",
        )
    if family == "lognormal":
        curves = {
            "log_mean": _fit_curve(centres, mean, least=min(0.0, float(mean.min()))),
            "log_std": _fit_curve(centres, deviation, least=float(deviation.min()) / 2, exponential=True),
        }
    else:
        fits = [_weibull(second[classes == index], 0.0) for index in np.flatnonzero(full)]
        scales, shapes = floats([(fit.scale, fit.shape) for fit in fits]).T
        curves = {
            "scale": _fit_curve(centres, scales, least=float(scales.min()) / 10),
            "shape": _fit_curve(centres, shapes, least=float(shapes.min()) / 2),
        }
    height = _weibull(heights, None)
    return ConditionalModel(height if height.location >= 0 else _weibull(heights, 0.0), family, curves)


def _weibull(values: Floats, location: float | None) -> Weibull:
    found = fit_moments(values[None], assume("weibull", method="moments", threshold=location))
    return Weibull(**{name: _rounded(found[name][0]) for name in ("location", "scale", "shape")})


def _fit_curve(heights: Floats, values: Floats, *, least: float, exponential: bool = False) -> Curve:
    """With a >= least and b >= 0, so that the parameter stays valid at every height."""

    def fitted(c: float) -> tuple[float, Curve]:
        columns = np.column_stack([np.ones(heights.size), Curve(0, 1, c, exponential)(heights)])
        (a, b), misfit = optimize.nnls(columns, values - least)
        return misfit, Curve(_rounded(a + least), _rounded(b), _rounded(c), exponential)

    return min(map(fitted, DECAYS if exponential else POWERS), key=lambda fit: fit[0])[1]


def _rounded(value: float) -> float:
    return float(f"{value:g}")
