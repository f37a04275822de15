"""Tab-separated text, CSV and Markdown."""
