"""That web pages, Word files and Markdown take time in step with their size."""

import time
from collections.abc import Callable

from tests.builders.documents import word_file

from jma_criteria._extract.read import read

_ROWS = 600


def _web_table(rows: int) -> str:
    cells = "".join(f'<tr class="r{n}"><td>町{n}<td><span class="c{n}">{n}</span><td>{n}cm' for n in range(rows))
    return f"<div class=page><table>{cells}</table></div>"


def _web_page(rule: str) -> Callable[[int], bytes]:
    """With one rule for each row, so that rules times elements grows a hundredfold."""

    def build(rows: int) -> bytes:
        rules = "".join(rule.format(n=n) for n in range(rows))
        return f"<!doctype html><style>{rules}</style>{_web_table(rows)}".encode()

    return build


def _word_table(rows: int) -> bytes:
    run = '<w:r><w:rPr><w:color w:val="333333"/></w:rPr><w:t>12時間降雪の深さ{}cm</w:t></w:r>'
    cells = (f"<w:tc><w:p>{run.format(n)}</w:p></w:tc>" * 4 for n in range(rows))
    return word_file("<w:tbl>" + "".join(f"<w:tr>{row}</w:tr>" for row in cells) + "</w:tbl>")


def _markdown(rows: int) -> bytes:
    lines = (rf"| **町{n}** | ${n} \mathrm{{~m}} / \mathrm{{s}}$<br>雪を伴う | {n}\*1 |" for n in range(rows))
    return "\n".join(lines).encode()


_INPUTS = {
    "HTML, rules that match every cell": _web_page("td{{color:#{n:06x}}}"),
    "HTML, a class for each rule": _web_page(".page .r{n} td{{color:#333}}.c{n}{{display:none}}"),
    "HTML, rules that must try every cell": _web_page("td:not(.c{n}){{color:#333}}"),
    "Word, a colour on every run": _word_table,
    "Markdown, markup in every cell": _markdown,
}


def _seconds(data: bytes) -> float:
    start = time.process_time()
    read(data)
    return time.process_time() - start


def run() -> None:
    for name, build in _INPUTS.items():
        _seconds(build(2))  # the first reading imports the reader
        small, large = build(_ROWS), build(10 * _ROWS)
        before, after = _seconds(small), _seconds(large)
        sizes = f"{_ROWS:,} rows {before:5.2f} s, {10 * _ROWS:,} rows {after:5.2f} s"
        print(f"  {name:<40}{sizes}: {after / before:4.1f} times")
