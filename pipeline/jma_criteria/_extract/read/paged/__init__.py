"""Which pages of a PDF or a picture to read, and whether by their text or by OCR."""
