"""The durable record of long calculations, and their runner."""
