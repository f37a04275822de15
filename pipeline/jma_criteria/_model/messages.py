"""Words for people, from data/messages/, in English and Japanese."""

from collections.abc import Iterable
from functools import cache

from .data import FOLDER, toml


class Phrase(str):
    """English text that knows its Japanese, for a finding or an error whose reader is not known yet."""

    japanese: str

    def __new__(cls, english: str, japanese: str = "") -> "Phrase":
        made = super().__new__(cls, english)
        made.japanese = japanese or english
        return made


@cache
def all_messages() -> dict[str, dict[str, str]]:
    """Each part of the product has a file. They share one set of keys."""
    files = sorted((FOLDER / "messages").glob("*.toml"))
    return {key: entry for file in files for key, entry in toml(f"messages/{file.stem}").items()}


def say(language: str, key: str, /, **fields: object) -> str:
    """Where `count` is 1, an entry's `en_one` stands for its `en`."""
    entry = all_messages()[key]
    template: str = entry.get(f"{language}_one", entry[language]) if fields.get("count") == 1 else entry[language]
    return template.format(
        **{name: translated(value, language) if isinstance(value, str) else value for name, value in fields.items()}
    )


def phrase(key: str, /, **fields: object) -> Phrase:
    return Phrase(say("en", key, **fields), say("ja", key, **fields))


def translated(text: str, language: str) -> str:
    """Text that is no `Phrase` stays as it is."""
    return text.japanese if language == "ja" and isinstance(text, Phrase) else str(text)


def joined(separator: str, parts: Iterable[str]) -> Phrase:
    """As `str.join`, which would lose the Japanese."""
    parts = list(parts)
    return Phrase(separator.join(parts), separator.join(translated(part, "ja") for part in parts))


def message_of(error: Exception) -> str:
    """As `str`, which may lose the Japanese."""
    return error.args[0] if error.args and isinstance(error.args[0], Phrase) else str(error)
