"""How much one request may hold. Eighty years of 10-minute rows are 4.2 million, or 380 MB of NDBC text."""

MAX_UPLOAD_BYTES = 400_000_000
MAX_UNPACKED_BYTES = 500_000_000
MAX_ROWS = 5_000_000
MAX_FILES = 1000
MAX_COLUMNS = 1500
MAX_SPECTRAL_VALUES = 300_000_000
MAX_LINE_BYTES = 65_536
MAX_SPAN_YEARS = 20_000
MAX_READING_SECONDS = 60

# All formats but text are opened in a process of their own.
MAX_READER_BYTES = 800_000_000

# The highest significant height ever measured is about 20 m.
MAX_HEIGHT = 30.0
