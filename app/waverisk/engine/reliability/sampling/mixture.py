"""The density that importance sampling draws from: normal components over the failure regions."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from scipy import special

from waverisk.engine.arrays import Floats, Integers, floats
from waverisk.engine.distributions.normal import standard_normals
from waverisk.engine.reliability.sampling.sobol import sobol_normals

# Under √½ a component's weights would have no variance, were it alone.
NARROWEST, WIDEST = 0.72, 3.0
CACHED_NUMBERS = 24_000
NARROWEST_ORIENTED = 0.45  # such a component is never alone


@dataclass(frozen=True)
class Mixture:
    """A row for each component, with a standard deviation along each of its axes.

    The axes are the variables, except for the last components, which each have orthonormal rows in `axes`.
    """

    shares: Floats
    centres: Floats
    scales: Floats
    axes: Floats = field(default_factory=lambda: np.zeros((0, 0, 0)))

    @property
    def aligned(self) -> int:
        """The number of components whose axes are the variables."""
        return len(self.shares) - len(self.axes)

    @property
    def cost(self) -> float:
        """Nanoseconds to draw and weigh a point."""
        size: int = self.centres.shape[1]
        return (10 + 0.1 * size) * len(self.shares) + 10 * size + 0.05 * size**2 * len(self.axes)

    def draw(self, rng: np.random.Generator, count: int) -> Floats:
        counts = rng.multinomial(count, self.shares)
        return self._placed(standard_normals(rng, (self.centres.shape[1], count)), counts)

    def draw_scrambles(self, rng: np.random.Generator, points: int, scrambles: int) -> Floats:
        """Point i is of scramble i mod `scrambles`. The mixture must be `in_whole_points`."""
        columns = sobol_normals(rng, self.centres.shape[1], points, scrambles)
        counts = np.rint(self.shares * points).astype(np.int64) * scrambles
        return self._placed(columns.reshape(len(columns), -1), counts)

    def in_whole_points(self, points: int) -> "Mixture":
        """With shares that give each component a whole number of so many points, and at least one."""
        ends = np.rint(self.shares.cumsum() * (points - len(self.shares)))
        return replace(self, shares=(np.diff(ends, prepend=0) + 1) / points)

    def weights(self, u: Floats) -> Floats:
        """The standard normal density over the mixture's."""
        ratios = self.log_ratios(u)
        largest = ratios.max(axis=0)
        return floats(np.exp(np.minimum(-largest, 300)) / _exp_below(ratios, largest).sum(axis=0))

    def refitted(self, u: Floats, weights: Floats) -> "Mixture":
        """One step of weighted expectation-maximisation, the cross-entropy update, along the variables.

        A component moves only as far as its effective sample supports: in many variables, noise adds up.
        """
        shares, belonging, effective = self._memberships(u, weights)
        trust = effective / (effective + 5 + u.shape[1])
        centres = trust * (belonging @ u) + (1 - trust) * self.centres
        squares = trust * (belonging @ u**2) + (1 - trust) * (self.scales**2 + self.centres**2)
        return Mixture(shares, centres, np.sqrt(np.clip(squares - centres**2, NARROWEST**2, WIDEST**2)))

    def reoriented(self, u: Floats, weights: Floats) -> "Mixture":
        """The same step with a full covariance for each component, shrunk towards the unit matrix.

        The narrowest axis comes first. It crosses the surface, and gets Sobol's best coordinate.
        """
        shares, belonging, effective = self._memberships(u, weights)
        size, means = u.shape[1], belonging @ u
        single = u.T.astype(np.float32)
        scaled = (single * row for row in np.sqrt(belonging + 1e-30).astype(np.float32))
        covariances = floats([each @ each.T for each in scaled]) - means[:, :, None] * means[:, None, :]
        variances, axes = np.linalg.eigh(covariances)
        # By Marchenko and Pastur's law, chance alone moves the logarithm of a variance up to 2·√(size/n).
        logs, chance = np.log(np.maximum(variances, 1e-6)), 2 * np.sqrt(size / effective)
        logs *= np.maximum(1 - (chance / np.maximum(np.abs(logs), 1e-9)) ** 2, 0)
        trust = effective / (effective + 5)
        centres = trust * means + (1 - trust) * self.centres
        return Mixture(shares, centres, np.clip(np.exp(logs / 2), NARROWEST_ORIENTED, WIDEST), axes.mT)

    def log_ratios(self, u: Floats) -> Floats:
        """Each component's part of the mixture's density, over the standard normal density."""
        size, (polynomials, whitening) = u.shape[1], self._terms
        ratios, block = np.empty((len(self.shares), len(u))), max(CACHED_NUMBERS // (2 * size + 1), 256)
        for start in range(0, len(u), block):
            points = u[start : start + block].T
            powers = np.empty((2 * size + 1, points.shape[1]), polynomials.dtype)
            powers[0], powers[1 : size + 1] = 1, points
            np.square(powers[1 : size + 1], out=powers[size + 1 :])
            part = polynomials @ powers
            if len(self.axes):
                whitened = (whitening @ powers[: size + 1]).reshape(len(self.axes), size, -1)
                part[self.aligned :] -= np.einsum("kij,kij->kj", whitened, whitened)
            ratios[:, start : start + block] = part
        return ratios

    @cached_property
    def _terms(self) -> tuple[np.typing.NDArray[np.floating], np.typing.NDArray[np.floating]]:
        """The log ratios' coefficients of 1, u and u², and each oriented component's map from 1 and u."""
        precision, first = self.scales**-2.0, self.aligned
        precision[first:] = 0
        linear = precision * self.centres
        offsets = np.log(self.shares) - (np.log(self.scales) + 0.5 * linear * self.centres).sum(axis=1)
        whitening = self.axes
        if len(self.axes):
            whitening = self.axes / self.scales[first:, :, None] * 0.5**0.5
            shifts = -np.matvec(whitening, self.centres[first:])
            whitening = np.concatenate([shifts[:, :, None], whitening], axis=2)
        # Single precision halves the time, and without a narrow window or a far centre errs by about 1e-6.
        single = len(self.axes) and self.scales.min() >= NARROWEST_ORIENTED and np.abs(self.centres).max() < 8
        kind = np.float32 if single else np.float64
        polynomials = np.column_stack([offsets, linear, 0.5 - 0.5 * precision])
        return polynomials.astype(kind), whitening.reshape(-1, linear.shape[1] + 1).astype(kind)

    def _memberships(self, u: Floats, weights: Floats) -> tuple[Floats, Floats, Floats]:
        """New shares, each component's weights on the points, and its effective number of points."""
        ratios = self.log_ratios(u)
        parts = _exp_below(ratios, ratios.max(axis=0))
        belonging = parts * (weights / weights.sum() / parts.sum(axis=0)) + 1e-100
        mass = belonging.sum(axis=1, keepdims=True)
        belonging /= mass
        shares = 0.9 * mass[:, 0] / mass.sum() + 0.1 / len(mass)
        return shares, belonging, 1 / (belonging**2).sum(axis=1, keepdims=True)

    def _placed(self, columns: Floats, counts: Integers) -> Floats:
        for row, (end, count) in enumerate(zip(counts.cumsum(), counts, strict=True)):
            part = columns[:, end - count : end]
            if row < self.aligned:
                part *= self.scales[row, :, None]
            else:
                part[:] = (self.axes[row - self.aligned].T * self.scales[row]) @ part
            part += self.centres[row, :, None]
        return columns.T


def _exp_below(logs: Floats, largest: Floats) -> np.typing.NDArray[np.float32]:
    """exp(logs − largest) in single precision, which is several times as fast and good to 1e-7."""
    single = np.subtract(logs, largest, out=np.empty(logs.shape, np.float32), casting="same_kind")
    return np.exp(np.maximum(single, -80, out=single), out=single)


def centred_on(centres: Floats, log_probabilities: Floats | None = None) -> Mixture:
    """Unit components, mostly in proportion to their probabilities: by default the first-order ones."""
    if log_probabilities is None:
        log_probabilities = special.log_ndtr(-np.linalg.norm(centres, axis=1))
    # The probabilities are rough, so the unlikelier components get more than their share.
    shares = 0.7 * special.softmax(log_probabilities) + 0.25 * special.softmax(log_probabilities / 3)
    return Mixture(shares + 0.05 / len(centres), centres, np.ones_like(centres))


def narrow_across(centre: Floats, normals: Floats, scales: Floats) -> Mixture:
    """One component with these scales along the normals, and 1 in every other direction."""
    axes = np.linalg.qr(normals.T, mode="complete")[0].T
    widths = np.append(scales, np.ones(len(centre) - len(scales)))
    return Mixture(np.ones(1), centre[None], widths[None], axes[None])


def standard(size: int, scale: float = 1.0) -> Mixture:
    return Mixture(np.ones(1), np.zeros((1, size)), np.full((1, size), scale))


def blend(parts: Sequence[tuple[float, Mixture]]) -> Mixture:
    shares = np.concatenate([share * part.shares for share, part in parts])
    centres, scales = np.vstack([p.centres for _, p in parts]), np.vstack([p.scales for _, p in parts])
    if not (axes := [part.axes for _, part in parts if len(part.axes)]):
        return Mixture(shares / shares.sum(), centres, scales)
    order = np.argsort(
        np.concatenate([np.arange(len(p.shares)) >= p.aligned for _, p in parts]), kind="stable"
    )
    return Mixture(shares[order] / shares.sum(), centres[order], scales[order], np.concatenate(axes))
