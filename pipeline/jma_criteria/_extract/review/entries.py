"""Entries for a user's file of corrections, ready to copy."""

import json
from datetime import date

from jma_criteria._extract.repair.corrections import BLANK_TO_FILL
from jma_criteria._model.messages import say


def entry(kind: str, language: str, **fields: object) -> str:
    """Fields that are None are left out."""
    fields["reason"] = say(language, "review_reason")
    lines = [f"[[{kind}]]"]
    for key, value in fields.items():
        if key == "now" and value == BLANK_TO_FILL:
            lines.append(f"# {say(language, 'review_fill_in')}")
        if value is not None:
            lines.append(f"{key} = {_toml(value)}")
    return "\n".join(lines)


def _toml(value: object) -> str:
    """JSON's strings are also TOML's, but for the one control character that JSON leaves bare."""
    if isinstance(value, date):
        return value.isoformat()
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
