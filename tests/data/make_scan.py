"""Writes scan.png, a short sheet with invented values. It needs a Japanese font, which the tests do not."""

from pathlib import Path

import pypdfium2
from builders.pages import LEFT, UP, Page
from builders.pdf import as_pdf

GRID = [
    ["青葉市", "府県予報区", "若葉県", LEFT],
    [UP, "一次細分区域", "北部", LEFT],
    [UP, "市町村等をまとめた地域", "中央地域", LEFT],
    ["警報", "洪水", "流域雨量指数基準", "青葉川流域=14.5, 緑川流域=11"],
    [UP, "波浪", "有義波高", "6.5m"],
    ["注意報", "低温", "最低気温-4℃以下", LEFT],
    [UP, "着雪", "", LEFT],
    ["記録的短時間大雨情報", LEFT, "1時間雨量", "100mm"],
]
PAGE = Page(GRID, [5, 13, 10, 17], ["警報・注意報発表基準一覧表", "令和5年6月8日現在"])

if __name__ == "__main__":
    page = pypdfium2.PdfDocument(as_pdf([PAGE], latin_font="Helvetica"))[0]
    page.render(4, grayscale=True).to_pil().save(Path(__file__).with_name("scan.png"), optimize=True)
