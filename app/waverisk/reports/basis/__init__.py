"""The report of a design basis."""
