"""Extreme value statistics: from a sample of storms to a design height."""
