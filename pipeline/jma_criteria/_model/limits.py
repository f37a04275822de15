"""Bounds on input, each far above any real sheet. docs/inputs.md lists them."""

MAX_FILE_BYTES = 50 * 2**20
MAX_GRID_BYTES = 500 * 2**20
MAX_PAGES = 5_000
MAX_CELLS = 500_000
MAX_CELL_CHARACTERS = 10_000
MAX_CLAUSES = 1_000
MAX_PAGE_ITEMS = 500_000
MAX_RULES = 5_000
