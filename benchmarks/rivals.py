"""What other libraries take for a part of the job: `python -m benchmarks.rivals NAME FOLDER`."""

import sys
from pathlib import Path


def tablers(path: Path) -> int:
    import tablers

    with tablers.Document(str(path)) as document:
        return sum(len(tablers.find_tables(page, extract_text=True)) for page in document.pages())


def pdfplumber(path: Path) -> int:
    import pdfplumber

    with pdfplumber.open(path) as document:
        return sum(len(page.extract_tables()) for page in document.pages)


def camelot(path: Path) -> int:
    import camelot

    return len(camelot.read_pdf(str(path), pages="all", suppress_stdout=True))


def pandas(path: Path) -> int:
    import pandas as pd

    frame = pd.read_csv(path, encoding="cp932", skiprows=1, na_values=["－"])
    frame.to_parquet(path.parent.with_name("pandas.parquet"))
    return len(frame)


if __name__ == "__main__":
    read = {rival.__name__: rival for rival in (tablers, pdfplumber, camelot, pandas)}[sys.argv[1]]
    if not sum(map(read, sorted(Path(sys.argv[2]).iterdir()))):
        raise SystemExit(f"{sys.argv[1]} found nothing")
