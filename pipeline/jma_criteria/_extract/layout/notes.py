"""The loose lines below a table, as footnotes."""

import re

from jma_criteria._extract.read.cells import Cell

from .labels import MARK
from .sheet import Note, is_shaky

_NEXT_NOTE = re.compile(rf"(?<=。)\s*(?={MARK.pattern})")


def read_notes(lines: list[Cell], source_table: str) -> list[Note]:
    notes: list[Note] = []
    for line in lines:
        for text in _NEXT_NOTE.split(line.text):
            if mark := MARK.match(text):
                words = text[mark.end() :].lstrip(": ")
                notes.append(Note(source_table, mark[0].strip("()"), words, line.place, is_shaky(line)))
            elif notes and notes[-1].mark and not notes[-1].text.endswith("。"):
                notes[-1] = notes[-1]._replace(
                    text=notes[-1].text + text, doubtful=notes[-1].doubtful or is_shaky(line)
                )
            else:
                notes.append(Note(source_table, None, text, line.place, is_shaky(line)))
    return notes
