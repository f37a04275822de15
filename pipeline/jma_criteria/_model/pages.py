"""Self-contained HTML pages from Jinja templates, in which all text is escaped."""

from functools import partial
from pathlib import Path

from .messages import say
from .schema import CREDIT, CREDIT_IN_ENGLISH


def render_page(template: Path, language: str, **fields: object) -> str:
    """A template extends page.html."""
    import jinja2

    loader = jinja2.FileSystemLoader([template.parent, Path(__file__).parent / "templates"])
    pages = jinja2.Environment(
        loader=loader, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, keep_trailing_newline=True
    )
    pages.policies["json.dumps_kwargs"] = {"ensure_ascii": False, "separators": (",", ":")}
    credit = say(language, "credit", credit=CREDIT, english=CREDIT_IN_ENGLISH)
    return pages.get_template(template.name).render(
        language=language, say=partial(say, language), credit=credit, **fields
    )
