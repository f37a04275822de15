"""Glyphs and paint to tables, for PDF and OCR alike."""
