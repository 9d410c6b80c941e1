"""The parts of a rubble mound, with one module for each publication."""
