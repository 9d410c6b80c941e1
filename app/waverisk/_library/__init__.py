"""The Python library. Its public names are those of `waverisk.__all__`."""
