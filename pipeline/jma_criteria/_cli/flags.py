"""The flags that several commands share."""

from argparse import ArgumentParser

from jma_criteria._model.choices import ENGINES


def add_engine(parser: ArgumentParser) -> None:
    parser.add_argument("--engine", choices=ENGINES, default=ENGINES[0], help="the PDF reader (default: pdfium)")


def add_data(parser: ArgumentParser) -> None:
    parser.add_argument("--data", default="normalized", metavar="DIR", help="an output folder (default: normalized)")
