"""A regular package, since mikecore installs one called `tests` that would otherwise hide this folder."""
