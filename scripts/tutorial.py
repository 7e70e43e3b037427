"""Follows docs/guide/tutorial.md as a user would, with the `swarmlet` that is on the path.

A block after "Save this as `NAME`" becomes that file. An `sh` block is run, and must succeed. Each
line of a `text` block must be in what the last one printed.
"""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

PROJECT = Path(__file__).resolve().parent.parent
BLOCK = re.compile(r"(?:Save\s+this\s+as\s+`([^`]+)`:\n\n)?```(\w+)\n(.*?)```", re.DOTALL)


def follow(page: str, folder: Path) -> None:
    printed = ""
    for file, language, body in BLOCK.findall(page):
        if file:
            (folder / file).write_text(body)
        elif language == "sh":
            print(body, end="", flush=True)
            command = ["sh", "-ec", body]
            printed = subprocess.check_output(command, cwd=folder, text=True)
        elif language != "text":
            sys.exit(f"the tutorial does not say what to do with:\n{body}")
        elif not set(body.splitlines()) <= set(printed.splitlines()):
            sys.exit(f"the tutorial shows:\n{body}\nbut the command printed:\n{printed}")


def main() -> None:
    with tempfile.TemporaryDirectory() as parent:
        Path(parent, "swarmlet").symlink_to(PROJECT)
        folder = Path(parent, "tutorial")
        folder.mkdir()
        # The same versions as the project, so that another crate's release cannot fail this.
        shutil.copy(PROJECT / "Cargo.lock", folder)
        follow((PROJECT / "docs/guide/tutorial.md").read_text(), folder)


if __name__ == "__main__":
    main()
