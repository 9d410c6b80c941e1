"""Individual waves and their loads, in one sea state and over the years."""
