"""Starts the `swarmlet` program, and makes exceptions of its failures."""

from __future__ import annotations

import inspect
import json
import linecache
import os
import re
import shlex
import shutil
import subprocess
import sys
from importlib import metadata
from pathlib import Path

import cloudpickle

from ._child import TRACEBACKS
from ._errors import InputError, ProtocolError, RunError

UNSOLVED, BAD_INPUT = 1, 2
CHILD = "from swarmlet._child import main; main()"
FAILED_ROBOT = re.compile(r'in round (\d+): robot ("(?:[^"\\]|\\.)*") failed: ')


def binary() -> str:
    """The one that came with this package, or else one on the path."""
    try:
        files = metadata.files("swarmlet") or []
    except metadata.PackageNotFoundError:
        files = []
    ours = (file.locate() for file in files if file.name in ("swarmlet", "swarmlet.exe"))
    found = next(ours, None) or shutil.which("swarmlet")
    if found is None:
        raise RunError("the swarmlet program is not installed")
    return str(found)


def child_command(role: str, objects: object, owners: list[object], folder: Path) -> str:
    """The command that has a new Python process play a role with these objects.

    The source of the owners' classes goes along, so that a sweep notices an edit, and a traceback
    can quote it.
    """
    classes = (kind for owner in owners for kind in type(owner).__mro__)
    methods = (one for kind in classes for one in vars(kind).values() if inspect.isfunction(one))
    files = sorted({method.__code__.co_filename for method in methods})
    linecache.checkcache()
    path = folder / f"{role}.pickle"
    try:
        path.write_bytes(cloudpickle.dumps((objects, {f: linecache.getlines(f) for f in files})))
    except Exception as error:
        raise InputError(f"your {role} cannot be sent to another process: {error}") from error
    words = [sys.executable, "-u", "-c", CHILD, role, str(path)]
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


def launch(arguments: list[str], folder: Path) -> str:
    """Returns what the program printed. Its notes, and what the user's code prints, are passed on."""
    paths = os.pathsep.join(os.path.abspath(path) for path in sys.path)
    # A fixed order of sets keeps runs reproducible.
    environment = {"PYTHONHASHSEED": "0", **os.environ, "SWARMLET_PYTHON_PATH": paths}
    with subprocess.Popen(
        [binary(), *arguments],
        env=environment,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        errors="replace",
        start_new_session=True,
    ) as process:
        try:
            printed, notes = process.communicate()
        except BaseException:
            # It then keeps the results so far, and ends its agents.
            process.terminate()
            process.communicate()
            raise
    if process.returncode in (0, UNSOLVED):
        sys.stderr.write(notes)
        return printed
    raise _failure(process.returncode, notes, folder)


def _failure(status: int, notes: str, folder: Path) -> Exception:
    earlier, _, cause = ("\n" + notes).partition("\nerror: ")
    sys.stderr.write(earlier.lstrip("\n"))
    cause = re.sub(re.escape(str(folder)) + r"\S*: ", "", cause or notes).strip()
    if status == BAD_INPUT:
        return InputError(cause)
    tracebacks = [file.read_text("utf-8") for file in folder.glob(TRACEBACKS)]
    if not tracebacks:
        return RunError(cause or f"swarmlet ended with status {status}")
    failed = FAILED_ROBOT.search(cause)
    if failed is None:
        return ProtocolError(None, None, tracebacks[0])
    # Of a sweep's failures, the first that is named.
    reason = cause[failed.end() :].partition("\n")[0]
    traceback = next((text for text in tracebacks if reason in text), tracebacks[0])
    return ProtocolError(json.loads(failed[2]), int(failed[1]), traceback)
