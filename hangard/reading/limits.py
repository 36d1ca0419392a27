"""How much a file may hold. The ranges of single values are in `hangard.model.values`."""

MEGABYTE = 1_000_000
MAX_INBOX_BYTES = 10 * MEGABYTE
MAX_PLAN_BYTES = 50 * MEGABYTE  # problems too
MAX_CONFIG_BYTES = MEGABYTE
MAX_DEPTH = 32
MAX_VALUES = 1_000_000  # a parsed value takes a hundred times the room of its text
MAX_MESSAGES = 10_000
MAX_OPEN_REQUESTS = 5_000
MAX_ERRORS = 50

MAX_CELLS = 500_000  # filled ones, in all worksheets together
MAX_TITLE_ROWS = 50  # above a header, not counting blank ones
MAX_UNPACKED_BYTES = 50 * MEGABYTE
WORKBOOK_MEMORY_BYTES = 300 * MEGABYTE
WORKBOOK_SECONDS = 20  # of CPU time
