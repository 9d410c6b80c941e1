"""The screen of samples and of paired values."""
