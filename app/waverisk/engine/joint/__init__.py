"""Joint conditions: periods, environmental contours, and waves with water level."""
