"""Swell behind a gap: Tsimopoulou (2010), eq. 2.2."""

import math


def spread_height(height: float, gap_width: float, coast_length: float) -> float:
    """H·√(gap/coast), in m: the energy that passes the gap, shared evenly along the coast behind it."""
    return height * math.sqrt(gap_width / coast_length)
