"""One structure through many storms."""
