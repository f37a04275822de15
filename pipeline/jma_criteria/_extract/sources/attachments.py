"""Telling JMA's CSV attachments (別紙 and 別添) from sheets, by their first lines."""

import re

from jma_criteria._model.text import fold

HEAD_LINES = 6
MESH_HEADING = r"格子番号|地域メッシュコ.ド.*"
_RIVER_LIST_TITLE = re.compile(r'"?#?件名.*(?:別紙3(?![-\d])|に関係する河川予報区名及び基準観測所名)')


def is_grid_file(text_start: str) -> bool:
    lines = [fold(line[:200]).lstrip('"') for line in text_start.lstrip().splitlines()[:HEAD_LINES]]
    has_title = bool(lines) and lines[0].startswith(("#件名", "(別添"))
    return has_title or any(re.search(MESH_HEADING, line) for line in lines)


def is_river_list(text_start: str) -> bool:
    return bool(_RIVER_LIST_TITLE.match(fold(text_start.lstrip().partition("\n")[0][:1000])))
