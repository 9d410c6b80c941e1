"""What a sample says of a fit: intervals, tests, thresholds, trends and warnings."""
