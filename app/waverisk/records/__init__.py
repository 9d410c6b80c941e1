"""Bytes in; a clean series and an account of what was dropped out."""
