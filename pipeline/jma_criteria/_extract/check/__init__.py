"""Stage 5: what must hold within one sheet, and between sheets.

One set of checks serves every source. Text, a workbook or a scan is someone's reading of a sheet, so there an oddity
puts the rows in doubt. In a PDF it may be what JMA printed: it is kept, and is a finding.
"""

from .blanks import mark_lost_values
from .oddities import check_sheet

__all__ = ["check_sheet", "mark_lost_values"]
