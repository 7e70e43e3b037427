"""The manual's page runs, and prints what it shows."""

import re
import subprocess
import sys


def test_the_page_prints_what_it_shows(project):
    page = (project / "docs/guide/python.md").read_text()
    code, shown = (
        re.findall(rf"```{kind}\n(.*?)```", page, re.DOTALL) for kind in ["python", "text"]
    )
    printed = subprocess.check_output([sys.executable, "-c", "\n".join(code)], text=True)
    assert printed.split() == "".join(shown).split()
