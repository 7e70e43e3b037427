"""The process in which `run`, `sweep` and `compare` have a protocol or a problem do its work.

Its arguments are `agent` or `judge`, and a file of pickled objects. An exception's traceback is
left beside that file.
"""

from __future__ import annotations

import linecache
import os
import pickle
import sys
import traceback
from pathlib import Path

from ._agent import serve
from ._errors import RunError
from ._judge import judge

TRACEBACKS = "traceback-*.txt"


def main() -> None:
    role, file = sys.argv[1], Path(sys.argv[2])
    # The caller's modules must be found where the caller found them.
    sys.path[:] = os.environ["SWARMLET_PYTHON_PATH"].split(os.pathsep)
    try:
        objects, sources = pickle.loads(file.read_bytes())
        # A notebook's cells are in no file, and a traceback should quote them too.
        for name, lines in sources.items():
            linecache.cache[name] = (sum(map(len, lines)), None, lines, name)
        if role == "judge":
            judge(objects)
        else:
            serve(objects[os.environ["SWARMLET_VARIANT"]])
    except RunError as error:
        sys.exit(str(error))
    except Exception as error:  # noqa: BLE001 - the caller gets whatever the user's code raises
        frames = error.__traceback__
        while frames and frames.tb_next and _is_ours(frames.tb_frame.f_code.co_filename):
            frames = frames.tb_next
        text = "".join(traceback.format_exception(type(error), error, frames))
        file.with_name(TRACEBACKS.replace("*", str(os.getpid()))).write_text(text, "utf-8")
        sys.exit(text)


def _is_ours(file: str) -> bool:
    return Path(file).parent == Path(__file__).parent
