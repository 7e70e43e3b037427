"""Turns Python's values into Swarmlet's files and arguments."""

from __future__ import annotations

import csv
import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ._errors import InputError

FILE_KEYS = ("file", "links")


def toml(value: Any) -> str:
    """A value on one line."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, os.PathLike):
        value = os.fspath(value)
    if isinstance(value, (bool, str)):
        return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
    if isinstance(value, (int, float)):
        return repr(value)
    if isinstance(value, Mapping):
        return "{" + ", ".join(_assignments(value)) + "}"
    if isinstance(value, (list, tuple, range)):
        return "[" + ", ".join(map(toml, value)) + "]"
    raise InputError(f"a scenario cannot hold {value!r}")


def _assignments(table: Mapping[str, Any]) -> list[str]:
    """A key may be dotted. One whose value is None is left out."""
    given = ((key, value) for key, value in table.items() if value is not None)
    return [f"{'.'.join(map(toml, key.split('.')))} = {toml(value)}" for key, value in given]


def write_scenario(scenario: Mapping[str, Any], path: Path) -> None:
    """Files that it names stay relative to the working directory."""

    def located(key: str, value: Any) -> Any:
        if isinstance(value, Mapping):
            return {inner: located(inner, part) for inner, part in value.items()}
        names_file = key.rpartition(".")[2] in FILE_KEYS and isinstance(value, (str, os.PathLike))
        return Path(value).absolute() if names_file else value

    # The first line keeps `{}` from being an empty file, which is refused.
    lines = ["# From a Python dict.", *_assignments(located("", scenario))]
    path.write_text("\n".join(lines) + "\n", "utf-8")


def write_positions(positions: Any, path: Path) -> None:
    """A data frame keeps its columns, and any index of its own gives the ids."""
    if hasattr(positions, "to_csv"):
        if not any(isinstance(column, str) for column in positions.columns):
            positions = positions.set_axis(_axes(len(positions.columns)), axis="columns")
        is_plain = list(positions.index) == list(range(len(positions)))
        if "id" not in positions.columns and (positions.index.name or not is_plain):
            positions = positions.rename_axis("id").reset_index()
        positions.to_csv(path, index=False)
    elif hasattr(positions, "write_csv"):
        positions.write_csv(path)
    else:
        _write_rows(positions.tolist() if hasattr(positions, "tolist") else list(positions), path)


def _axes(count: int) -> list[str]:
    if not 1 <= count <= 3:
        raise InputError(f"a position has 1 to 3 coordinates, but these have {count}")
    return ["x", "y", "z"][:count]


def _write_rows(rows: list[Any], path: Path) -> None:
    if not rows:
        raise InputError("there are no positions")
    if not isinstance(rows[0], Mapping):
        points = [list(row) if hasattr(row, "__len__") else [row] for row in rows]
        if len({len(point) for point in points}) > 1:
            raise InputError("the positions differ in their number of coordinates")
        rows = [dict(zip(_axes(len(point)), point)) for point in points]
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(key for row in rows for key in row)))
        writer.writeheader()
        writer.writerows(rows)
