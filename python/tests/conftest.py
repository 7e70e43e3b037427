import sys
from pathlib import Path

import pytest

PROJECT = Path(__file__).resolve().parents[2]
sys.path.append(str(PROJECT / "examples"))


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def project():
    return PROJECT


@pytest.fixture
def scenario():
    robots = {"count": 40, "density": 3, "weight": {"uniform": [1, 10]}}
    return {"robots": robots, "protocol": {"name": "mwis"}}
