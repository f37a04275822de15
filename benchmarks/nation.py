"""A release of national size, for invented places."""

from collections.abc import Iterator

from tests.builders.pages import Page
from tests.builders.sheets import climate, municipal

SHEETS = 1850
_TOWNS_OF_A_REGION, _TOWNS_OF_A_PREFECTURE = 5, 32
_LETTERS = "東西南北山田野原松竹梅桜杉森林石金花鳥月星光春秋高長広若白赤青黒新古本中宮寺城橋池沢泉"


def _name(number: int) -> str:
    return _LETTERS[number // len(_LETTERS) % len(_LETTERS)] + _LETTERS[number % len(_LETTERS)]


def sheets(
    scale: float, changed_regions: range = range(0), date: str | None = None, scheme: str = "R8"
) -> Iterator[tuple[str, list[Page]]]:
    for number in range(int(SHEETS * scale)):
        region = number // _TOWNS_OF_A_REGION
        cells = climate(f"{region} {region in changed_regions}", coastal=region % 3 > 0)
        prefecture = f"{_name(number // _TOWNS_OF_A_PREFECTURE)}県"
        yield str(number), municipal(f"{_name(number)}町", scheme, cells, date, prefecture, f"{_name(region)}地域")
