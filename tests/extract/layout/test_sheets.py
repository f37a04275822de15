from builders.pages import as_text
from builders.sheets import regional, three_regions
from helpers import SAMPLES, reading


def test_several_sheets_in_one_file():
    texts = [path.read_text(encoding="utf-8") for path in SAMPLES if "shakotan" not in path.name][::-1]
    found = reading("\n".join(texts))
    assert [sheet[:2] for sheet in found] == [reading(text)[0][:2] for text in texts]


def test_an_appendix_as_a_file_of_its_own(extracted):
    pages = regional(three_regions())
    apart = extracted({f"{number}.txt": as_text([page]) for number, page in enumerate(pages)})
    assert apart.criteria() == extracted({"whole.txt": as_text(pages)}).criteria()
    assert apart.criterion("青葉市", "高潮警報", "by_municipality") == "tide_level>=1.8"
    assert apart.problems() == []
