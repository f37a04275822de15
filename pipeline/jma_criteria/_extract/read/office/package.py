"""The zip of XML parts that a Word file or a workbook is."""

import io
import posixpath
import re
import zipfile
from xml.etree.ElementTree import Element, fromstring

from jma_criteria._model.errors import UnreadableError
from jma_criteria._model.limits import MAX_TEXT_BYTES
from jma_criteria._model.messages import phrase

_STRICT_NAMESPACE = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w+)/")


class Package:
    """Strict Open XML is given the usual namespaces. Pictures and macros are never unpacked."""

    def __init__(self, data: bytes) -> None:
        self.parts: dict[str, bytes] = {}
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            entries = [entry for entry in archive.infolist() if entry.filename.lower().endswith((".xml", ".rels"))]
            if sum(entry.file_size for entry in entries) > MAX_TEXT_BYTES:
                raise UnreadableError(phrase("too_large_unpacked", megabytes=MAX_TEXT_BYTES >> 20))
            for entry in entries:
                with archive.open(entry) as stream:  # a size keeps a zip that lies about it from filling the memory
                    content = stream.read(entry.file_size + 1)
                self.parts[entry.filename] = _STRICT_NAMESPACE.sub(
                    rb"http://schemas.openxmlformats.org/\1/2006/", content
                )

    def xml(self, name: str) -> Element:
        return fromstring(self.parts[name])

    def linked(self, name: str, kind: str) -> dict[str, str]:
        """The parts of one kind to which a part links, by the link's id. The package itself is the part ""."""
        folder, file = posixpath.split(name)
        links = posixpath.join(folder, "_rels", f"{file}.rels")
        targets = {
            link.get("Id", ""): posixpath.normpath(posixpath.join("/", folder, link.get("Target", ""))).lstrip("/")
            for link in (self.xml(links) if links in self.parts else ())
            if link.get("Type", "").endswith(f"/{kind}")
        }
        return {key: target for key, target in targets.items() if target in self.parts}

    @property
    def main_part(self) -> str:
        for name in self.linked("", "officeDocument").values():
            return name
        raise KeyError("officeDocument")

    def as_zip(self) -> io.BytesIO:
        """For openpyxl. Its drawings are emptied, since it would look for their pictures and parse their charts."""
        out = io.BytesIO()
        with zipfile.ZipFile(out, "w") as archive:
            for name, content in self.parts.items():
                archive.writestr(name, b"<wsDr/>" if re.search(r"drawings/[^/]+$", name) else content)
        return out


def name_of(element: Element) -> str:
    """Without its namespace."""
    return element.tag.rpartition("}")[2]
