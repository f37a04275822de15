"""Stage 3: a document to statements of area, warning and text. Knows JMA's layouts, the 別表, and towns' reprints.

`blocks` and `tables` find the tables, `header` reads their heads, and `sheets` puts them together. In a `main_table`,
`stub` reads each row, `names` and `alignment` fit the rows to the `form`, and `spans` gives the cells to the areas.
"""

from .sheets import lay_out

__all__ = ["lay_out"]
