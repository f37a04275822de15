"""Entries for a user's file of corrections, ready to copy."""

import json

from jma_criteria._model.messages import say


def cell_entry(area: str, warning: str, was: str, now: str, row: int | None, language: str) -> str:
    fields: dict[str, object] = {"area": area, "warning": warning, "was": was, "now": now}
    return _entry("cell", fields | ({} if row is None else {"row": row}), language)


def name_entry(name: str, language: str) -> str:
    return _entry("correction", {"wrong": [name], "right": name}, language)


def _entry(kind: str, fields: dict[str, object], language: str) -> str:
    """JSON's strings are also TOML's, but for the one control character that JSON leaves bare."""
    fields = fields | {"reason": say(language, "review_reason")}
    lines = (f"{key} = {json.dumps(value, ensure_ascii=False)}" for key, value in fields.items())
    return "\n".join([f"[[{kind}]]", *lines]).replace("\x7f", "\\u007f")
