"""What the command and the API both offer. The first of each is the default."""

ENGINES = ("pdfium", "pdfplumber")
LANGUAGES = ("en", "ja")
