"""One sea state at a structure."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class ToeSea:
    """Lengths are in m and periods in s. What is None is not known."""

    significant_height: float
    height_2_percent: float | None = None
    mean_period: float | None = None
    spectral_period: float | None = None
    peak_period: float | None = None
    angle: float | None = None  # from the normal, in degrees
    depth: float | None = None
    bed_slope: float | None = None
    waves: float | None = None
    duration_hours: float | None = None

    @property
    def relative_depth(self) -> float | None:
        return None if self.depth is None else self.depth / self.significant_height

    def known(self, name: str) -> float:
        """A quantity that the caller has made sure of."""
        value: float | None = getattr(self, name)
        assert value is not None, name
        return value

    def wave_count(self, period: float) -> float:
        """`waves`, or the duration over the mean period, for which `period` stands in if it is not known."""
        return self.waves or 3600 * self.known("duration_hours") / (self.mean_period or period)
