"""Workbooks, Word files and web pages."""
