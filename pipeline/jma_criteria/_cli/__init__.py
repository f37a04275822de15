"""The `jma-criteria` command."""

import io
import os
import sys
from collections.abc import Sequence

from jma_criteria._model.errors import CriteriaError
from jma_criteria._model.messages import message_of, say
from jma_criteria._model.text import printable

from .arguments import parse

_INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    """Returns the exit status: 0 done; 1 done, but a file failed or a gate tripped; 2 nothing done."""
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):  # the locale may not be able to write Japanese
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # starting its threads is all that it would do here
    arguments = parse(sys.argv[1:] if argv is None else argv)
    try:
        status: int = arguments.run(arguments)
        sys.stdout.flush()
    except CriteriaError as error:
        print(printable(say(arguments.lang, "error", message=message_of(error))), file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print(say(arguments.lang, "interrupted"), file=sys.stderr)
        return _INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    return status
