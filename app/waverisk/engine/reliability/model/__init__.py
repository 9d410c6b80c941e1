"""Random variables and their dependence, as functions of independent standard normal variables."""
