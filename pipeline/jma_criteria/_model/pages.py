"""Self-contained HTML pages from Jinja templates, in which all text is escaped."""

from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING

from .messages import say
from .schema import CREDIT, CREDIT_IN_ENGLISH

if TYPE_CHECKING:
    import jinja2


def render_page(template: Path, language: str, **fields: object) -> str:
    """A template extends page.html."""
    page = _templates_in(template.parent).get_template(template.name)
    credit = say(language, "credit", credit=CREDIT, english=CREDIT_IN_ENGLISH)
    return page.render(language=language, say=partial(say, language), credit=credit, **fields)


@cache
def _templates_in(folder: Path) -> "jinja2.Environment":
    """It keeps what it has compiled, which takes longer than filling in a small page."""
    import jinja2

    loader = jinja2.FileSystemLoader([folder, Path(__file__).parent / "templates"])
    templates = jinja2.Environment(
        loader=loader, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, keep_trailing_newline=True
    )
    templates.policies["json.dumps_kwargs"] = {"ensure_ascii": False, "separators": (",", ":")}
    return templates
