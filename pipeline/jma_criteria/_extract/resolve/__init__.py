"""Sheets' ids, and their areas' codes."""
