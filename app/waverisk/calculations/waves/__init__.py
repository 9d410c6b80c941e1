"""The calculations under /waves."""
