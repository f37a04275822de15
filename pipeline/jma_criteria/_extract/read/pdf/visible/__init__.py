"""What a viewer shows of a PDF page."""
