"""The dates and times of a record."""
