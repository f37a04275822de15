"""The new files give an area's code and the old ones its name. Each is completed from the other inputs."""

from collections import Counter
from collections.abc import Hashable

import pyarrow as pa
import pyarrow.compute as pc

from jma_criteria._model.areas import AreaList, KnownArea
from jma_criteria._model.rows import SheetRows
from jma_criteria._store.distinct import distinct

from .reader import GridRows

_TEN_KM_DIGITS = 6


class AreaFinder:
    def __init__(self, sheets: list[SheetRows], area_list: AreaList) -> None:
        self.area_list = area_list
        self.by_code = area_list.by_code | {area.code: area for sheet in sheets for area in sheet.areas if area.code}

    def locate(self, rows: GridRows) -> tuple[list[KnownArea], pa.Array]:
        """The file's areas, and each line's index among them."""
        named = rows.keys.get("area_code", rows.keys.get("area_name"))
        assert named is not None
        indices = named.indices.fill_null(len(named.dictionary))
        encoded = indices.dictionary_encode()
        first_lines = pc.index_in(encoded.dictionary, indices)
        printed = pa.table({name: column.take(first_lines) for name, column in rows.keys.items()}).to_pylist()
        areas = [
            KnownArea(
                line.get("area_code"), line.get("area_name") or "", "municipality", line.get("region"), None, None
            )
            for line in printed
        ]
        found = [self.by_code.get(area.code) if area.code else self.area_list.find(area) for area in areas]
        prefectures = Counter(area.prefecture for area in found if area)
        prefecture = prefectures.most_common(1)[0][0] if prefectures else None
        completed = []
        for area, known in zip(areas, found, strict=True):
            area = area._replace(prefecture=prefecture)
            if not area.code and prefecture:
                known = self.area_list.find(area)
            completed.append(area._replace(code=known.code, name=area.name or known.name) if known else area)
        return completed, encoded.indices


def area_columns(areas: list[KnownArea], area_of: pa.Array) -> dict[str, pa.Array]:
    columns = {"area_code": [area.code for area in areas], "area_name": [area.name or None for area in areas]}
    return {name: pa.array(words, pa.string()).dictionary_encode().take(area_of) for name, words in columns.items()}


def area_keys(rows: GridRows, areas: list[KnownArea], area_of: pa.Array) -> set[Hashable]:
    """What tells that another file has the same area. A name alone may be that of a town far away."""
    if all(area.code for area in areas):
        return {area.code for area in areas}
    squares = pc.utf8_slice_codeunits(rows.keys["mesh_code"].dictionary_decode(), 0, _TEN_KM_DIGITS)
    _, pairs = distinct(pa.table({"area": area_of, "square": squares}), ["area", "square"])
    return {areas[index].code or (areas[index].name, square) for index, square in pairs}
