"""Times the product on inputs that it builds itself. docs/performance.md gives the results."""

import os
import platform
import tempfile
from argparse import ArgumentParser
from pathlib import Path

from . import cells, diff, documents, editions, evaluate, grids, locate, pdf, rerun

SCALED = {"rerun": rerun, "editions": editions, "diff": diff, "evaluate": evaluate, "grids": grids, "locate": locate}
FIXED = {"cells": cells, "documents": documents}
PARTS = ("pdf", *SCALED, *FIXED)

parser = ArgumentParser(prog="python -m benchmarks", description=__doc__)
parser.add_argument("parts", nargs="*", metavar="PART", help=f"{', '.join(PARTS)} (default: all)")
parser.add_argument("--sheets", type=Path, metavar="DIR", help="time the PDFs in this folder instead")
parser.add_argument("--scale", type=float, default=1, help="the share of a national release to build (default: 1)")
arguments = parser.parse_args()
if unknown := set(arguments.parts) - set(PARTS):
    parser.error(f"there is no part named {min(unknown)}")

print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
for part in arguments.parts or PARTS:
    print(f"\n{part}")
    with tempfile.TemporaryDirectory() as scratch:
        if part == "pdf":
            pdf.run(Path(scratch), arguments.scale, arguments.sheets)
        elif part in FIXED:
            FIXED[part].run()
        else:
            SCALED[part].run(Path(scratch), arguments.scale)
