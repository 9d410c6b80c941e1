"""Environmental contours, from a record or from a model."""
