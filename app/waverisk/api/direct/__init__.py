"""Direct calculations in warm worker processes, which use every core and can be stopped."""
