"""Bounds on input, each far above any real sheet. docs/inputs.md lists them."""

MAX_FILE_BYTES = 1000 * 2**20
"""A municipal plan, with its maps and photographs, runs to some hundreds of MB."""
MAX_TEXT_BYTES = 50 * 2**20
"""Text and HTML, and the XML inside a workbook or a Word file."""
MAX_GRID_BYTES = 500 * 2**20
MAX_PAGES = 20_000
MAX_CELLS = 500_000
MAX_CELL_CHARACTERS = 10_000
MAX_CLAUSES = 1_000
MAX_PAGE_ITEMS = 500_000
MAX_RULES = 5_000
MAX_HTML_TAGS = 2_000_000
MAX_HTML_DEPTH = 5_000
MAX_ZIP_BYTES = 4000 * 2**20
"""Unpacked, with the zips inside it."""
MAX_ZIP_MEMBERS = 50_000
MAX_ZIP_DEPTH = 3
MAX_PICTURE_PIXELS = 150_000_000
MAX_PICTURE_FRAMES = 500
