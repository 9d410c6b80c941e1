"""The system that a limit state describes: its members, cut sets and failure modes."""
