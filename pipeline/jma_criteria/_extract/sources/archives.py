"""Input files, on disk or inside zips. Nothing is unpacked to disk."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import IO, NamedTuple

from jma_criteria._model.encoding import decode_file_name
from jma_criteria._model.errors import UnreadableError
from jma_criteria._model.messages import phrase

_IS_ENCRYPTED, _IS_UTF8 = 0x1, 0x800


class Input(NamedTuple):
    path: Path
    name: str
    """As the tables and messages give it."""
    sha256: str = ""
    members: tuple[int, ...] = ()
    """Its position in the zip at `path`, and in each zip inside that. Names may repeat, so they would not do."""

    def size(self) -> int:
        return self._entry().file_size if self.members else self.path.stat().st_size

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        if not self.members:
            with self.path.open("rb") as stream:
                yield stream
            return
        entry = self._entry()
        if entry.flag_bits & _IS_ENCRYPTED:
            raise UnreadableError(phrase("locked_zip"))
        try:
            with _archive(self.path, self.members[:-1]).open(entry) as stream:
                yield stream
        except NotImplementedError:
            raise UnreadableError(phrase("unknown_compression")) from None
        except UnreadableError:
            raise
        except Exception:  # zipfile passes on the errors of each decompressor
            raise UnreadableError(phrase("damaged_zip")) from None

    def read_bytes(self, most: int | None = None) -> bytes:
        with self.open() as stream:
            # A size keeps a zip that lies about its member from filling the memory.
            return stream.read(self.size() + 1 if most is None else most)

    def contents(self) -> list["Input"]:
        """Of a zip."""
        names = map(_member_name, _archive(self.path, self.members).infolist())
        return [
            Input(self.path, f"{self.name}/{name}", members=(*self.members, position))
            for position, name in enumerate(names)
            if not name.endswith("/")  # only once decoded: in cp932 the second byte of 表 is a backslash
        ]

    def _entry(self) -> zipfile.ZipInfo:
        try:
            return _archive(self.path, self.members[:-1]).infolist()[self.members[-1]]
        except (IndexError, zipfile.BadZipFile):
            raise UnreadableError(phrase("file_changed")) from None


@lru_cache(maxsize=4)
def _archive(path: Path, members: tuple[int, ...]) -> zipfile.ZipFile:
    """Kept open, since a release's index takes longer to read than one of its sheets."""
    return zipfile.ZipFile(io.BytesIO(Input(path, "", members=members).read_bytes()) if members else path)


def close_archives() -> None:
    _archive.cache_clear()


def _member_name(entry: zipfile.ZipInfo) -> str:
    name = entry.orig_filename
    if not entry.flag_bits & _IS_UTF8:
        name = decode_file_name(name.encode("cp437"))
    return name.replace("\\", "/")
