"""Footnotes: the loose lines below a table, and notes printed inside a cell."""

import re

from jma_criteria._extract.conditions import asides_in
from jma_criteria._extract.read.document import Cell
from jma_criteria._extract.statements import Note, Statement
from jma_criteria._model.lexicon import MARK
from jma_criteria._model.text import squeeze

_NEXT_NOTE = re.compile(rf"(?<=。)\s*(?={MARK.pattern})")
_INLINE = re.compile(rf"(?:^|(?<=[\s。(])|(?=※[^\s\d]))(?P<mark>{MARK.pattern}|注\d?[:)]) ?(?P<words>[^*※]{{4,300}})$")
_PROSE = re.compile(
    r"(?:の値|観測値|とする|による|参照|を除く|に限る|を含む|もの|である|ます|ない|いう|用いる|使用)。?$"
)
_NOTE_SIGN = re.compile("[*※注]")
_STATION = re.compile("気象台|測候所|観測|アメダス")


def read_notes(lines: list[Cell], source_table: str) -> list[Note]:
    notes: list[Note] = []
    for line in lines:
        for text in _NEXT_NOTE.split(line.text):
            if mark := MARK.match(text):
                words = text[mark.end() :].lstrip(": ")
                notes.append(Note(source_table, mark[0].strip("()"), words, line.place, line.doubts))
            elif notes and notes[-1].mark and not notes[-1].text.endswith("。"):
                notes[-1] = notes[-1]._replace(text=notes[-1].text + text, doubts=notes[-1].doubts + line.doubts)
            else:
                notes.append(Note(source_table, None, text, line.place, line.doubts))
    return notes


def take_inline_notes(statements: list[Statement], notes: list[Note]) -> list[Statement]:
    """Move a note at the end of a cell to `notes`. Many cells may print the same mark, so each gets its own."""
    taken = []
    for statement in statements:
        if _NOTE_SIGN.search(statement.parts[-1].text):
            statement = _without_note(statement, notes)
        for aside in asides_in(statement.text):  # the grammar passes over these
            statement = _citing(statement, "注", aside, notes)
        taken.append(statement)
    return taken


def _citing(statement: Statement, sign: str, words: str, notes: list[Note]) -> Statement:
    stem = f"{sign}{statement.warning}"
    siblings = {note.text: note.mark for note in notes if (note.mark or "").startswith(stem)}
    mark = siblings.get(words) or (f"{stem}{len(siblings) + 1}" if siblings else stem)
    if words not in siblings:
        notes.append(Note(statement.source_table, mark, words, statement.parts[-1].place, statement.all_doubts))
    return statement._replace(marks=(*statement.marks, mark))


def _without_note(statement: Statement, notes: list[Note]) -> Statement:
    *parts, last = statement.parts
    if not (match := _INLINE.search(last.text)):
        return statement
    rest, words = last.text[: match.start()].rstrip(), squeeze(match["words"])
    if rest.endswith("(") and words.endswith(")"):
        rest, words = rest[:-1], words[:-1]
    # A zone's or a season's figure belongs in the rows.
    is_criterion = re.search(r"\d", words) and not _STATION.search(words)
    if is_criterion or not _PROSE.search(words) or not (rest or parts):
        return statement
    cited = re.compile(rf"{re.escape(match['mark'])}(?![\d*※])")
    parts = [part._replace(text=cited.sub("", part.text)) for part in (*parts, last._replace(text=rest))]
    return _citing(statement._replace(parts=tuple(parts)), match["mark"].strip("():"), words, notes)
