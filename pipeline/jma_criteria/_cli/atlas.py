"""`jma-criteria atlas`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from jma_criteria._model.messages import say

from .flags import Help, add_selection, selection_of
from .printing import report_written


def add_arguments(parser: ArgumentParser, words: Help) -> None:
    parser.add_argument("--out", type=Path, default="atlas.html", metavar="FILE", help=words("atlas_out"))
    add_selection(parser, words)


def run(arguments: Namespace) -> int:
    from jma_criteria._query.atlas import make_atlas
    from jma_criteria._store.atomic import replacing

    atlas = make_atlas(selection_of(arguments), arguments.lang)
    with replacing(arguments.out) as temporary:
        temporary.write_bytes(atlas.page.encode())
    report_written([arguments.out], arguments.lang)
    if not atlas.has_outlines:
        print(say(arguments.lang, "atlas_how_to_get_outlines"))
    return 0
