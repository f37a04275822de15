"""The reports of a diff: JSON for programs, Markdown for a pull request, HTML to explore."""

from .outputs import NAMES, default_folder, is_ours, render, terminal_lines, write_reports

__all__ = ["NAMES", "default_folder", "is_ours", "render", "terminal_lines", "write_reports"]
