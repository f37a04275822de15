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


def word_file(body, styles=""):
    """From the XML inside its body and its part of styles."""
    root = "http://schemas.openxmlformats.org"
    spaces = f'xmlns:w="{root}/wordprocessingml/2006/main" xmlns:m="{root}/officeDocument/2006/math"'

    def link(kind, target):
        own = f'Id="a" Type="{root}/officeDocument/2006/relationships/{kind}" Target="{target}"'
        return f'<Relationships xmlns="{root}/package/2006/relationships"><Relationship {own}/></Relationships>'

    return as_zip(
        {
            "[Content_Types].xml": "<Types/>",
            "_rels/.rels": link("officeDocument", "word/document.xml"),
            "word/_rels/document.xml.rels": link("styles", "styles.xml"),
            "word/styles.xml": f"<w:styles {spaces}>{styles}</w:styles>",
            "word/document.xml": f"<w:document {spaces}><w:body>{body}</w:body></w:document>",
        }
    )


def repacked(content, change):
    """An Office file with `change` applied to the bytes of each part."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    changed = {name: change(part) for name, part in parts.items()}
    assert changed != parts
    return as_zip(changed)
