"""The density that importance sampling draws from: normal components over the failure regions."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from waverisk.engine.arrays import Floats, floats
from waverisk.engine.distributions.normal import standard_normals

# Under √½ a component's weights would have no variance, were it alone.
NARROWEST, WIDEST = 0.72, 3.0


@dataclass(frozen=True)
class Mixture:
    """A row for each component, with a standard deviation for each variable."""

    shares: Floats
    centres: Floats
    scales: Floats

    def draw(self, rng: np.random.Generator, count: int) -> Floats:
        counts = rng.multinomial(count, self.shares)
        columns = standard_normals(rng, (self.centres.shape[1], count))
        for end, size, centre, scale in zip(counts.cumsum(), counts, self.centres, self.scales, strict=True):
            part = columns[:, end - size : end]
            part *= scale[:, None]
            part += centre[:, None]
        return columns.T

    def weights(self, u: Floats) -> Floats:
        """The standard normal density over the mixture's."""
        ratios = self._log_ratios(u)
        largest = ratios.max(axis=0)
        return floats(np.exp(-largest) / np.exp(ratios - largest).sum(axis=0))

    def refitted(self, u: Floats, weights: Floats) -> "Mixture":
        """One step of weighted expectation-maximisation: the cross-entropy update.

        A component moves only as far as its effective sample supports: in many variables, noise adds up.
        """
        belonging = special.softmax(self._log_ratios(u), axis=0) * (weights / weights.sum()) + 1e-100
        mass = belonging.sum(axis=1, keepdims=True)
        belonging /= mass
        effective = 1 / (belonging**2).sum(axis=1, keepdims=True)
        trust = effective / (effective + 5 + u.shape[1])
        centres = trust * (belonging @ u) + (1 - trust) * self.centres
        squares = trust * (belonging @ u**2) + (1 - trust) * (self.scales**2 + self.centres**2)
        scales = np.sqrt(np.clip(squares - centres**2, NARROWEST**2, WIDEST**2))
        return Mixture(0.9 * mass[:, 0] / mass.sum() + 0.1 / len(mass), centres, scales)

    def _log_ratios(self, u: Floats) -> Floats:
        """Each component's part of the mixture's density, over the standard normal density."""
        precision = self.scales**-2.0
        offset = np.log(self.shares) - (np.log(self.scales) + 0.5 * precision * self.centres**2).sum(axis=1)
        return floats(offset[:, None] + (precision * self.centres) @ u.T + (0.5 - 0.5 * precision) @ u.T**2)


def centred_on(centres: Floats) -> Mixture:
    """Unit components, mostly in proportion to their first-order probabilities."""
    likely = special.softmax(special.log_ndtr(-np.linalg.norm(centres, axis=1)))
    return Mixture(0.8 * likely + 0.2 / len(centres), centres, np.ones_like(centres))


def standard(size: int, scale: float = 1.0) -> Mixture:
    return Mixture(np.ones(1), np.zeros((1, size)), np.full((1, size), scale))


def blend(parts: Sequence[tuple[float, Mixture]]) -> Mixture:
    shares = np.concatenate([share * part.shares for share, part in parts])
    centres, scales = np.vstack([p.centres for _, p in parts]), np.vstack([p.scales for _, p in parts])
    return Mixture(shares / shares.sum(), centres, scales)
