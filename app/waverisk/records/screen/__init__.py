"""The checks that every series and sample passes, however it came."""
