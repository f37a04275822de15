"""Pages as a web page, a Word file and a zip."""

import io
import zipfile
from html import escape

import docx

from .pages import RAISED


def as_html(pages):
    """With the end tags left out, as old pages do."""
    parts = ["<html><body>"]
    for page in pages:
        parts += [f"<p>{escape(line)}" for line in page.above] + ["<table border=1>"]
        cells = list(page.cells())
        for row in range(len(page.grid)):
            parts.append("<tr>")
            for cell in (cell for cell in cells if cell.row == row):
                body, _, mark = escape(cell.text).replace("\n", "<br>").partition(RAISED)
                parts.append(f"<td rowspan={cell.rows} colspan={cell.columns}>{body}" + (mark and f"<sup>{mark}</sup>"))
        parts += ["</table>"] + [f"<p>{escape(line)}" for line in page.below]
    return "".join(parts)


def as_docx(pages, alter=None):
    """`alter` is given each cell's paragraph."""
    document, out = docx.Document(), io.BytesIO()
    for page in pages:
        for line in page.above:
            document.add_paragraph(line)
        table = document.add_table(len(page.grid), len(page.widths))
        boxes = [row.cells for row in table.rows]
        for text, row, column, rows, columns in page.cells():
            box = boxes[row][column]
            if rows * columns > 1:
                box = box.merge(boxes[row + rows - 1][column + columns - 1])
            box.paragraphs[0].add_run(text.replace(RAISED, ""))
            if alter:
                alter(box.paragraphs[0])
        for line in page.below:
            document.add_paragraph(line)
    document.save(out)
    return out.getvalue()


def as_zip(files):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return out.getvalue()
