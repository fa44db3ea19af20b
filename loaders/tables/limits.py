"""The largest tables that are read."""

MAX_ROWS = 20_000_000
MAX_COLUMNS = 16_384
MAX_CELLS = 100_000_000
"""In the columns that are used."""
MAX_LINE_LENGTH = 2**20
MAX_WORKBOOK_CELLS = 10_000_000
"""A sheet is held in memory whole, from A1 to its last row and column."""
HEAD_ROWS = 200
"""The header lies within so many rows of the top."""
