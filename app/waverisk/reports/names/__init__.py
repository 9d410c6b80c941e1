"""The names of plots and tables, which are part of their URLs."""
