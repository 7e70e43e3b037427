"""What the commands return. docs/reference/results.md describes the figures."""

from __future__ import annotations

import csv
import html
import json
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

Row = dict[str, Any]
"""A list of these is what `pandas.DataFrame` takes."""

NAME_COLUMNS = ("id", "partner", "role", "digest", "protocol.variant")


@dataclass(frozen=True)
class Messages:
    """Totals over a run."""

    broadcasts: int
    bytes: int
    largest: int
    frames: int
    offered: int
    delivered: int
    dropped: int
    collided: int


@dataclass(frozen=True)
class Violation:
    """A broken rule, and the names of those that break it."""

    rule: str
    ids: list[str]


@dataclass(frozen=True)
class _Reported:
    report: str = field(repr=False, compare=False)
    """A page of HTML that needs nothing else. A notebook shows it."""

    def _repr_html_(self) -> str:
        return (
            f'<iframe title="Swarmlet report" srcdoc="{html.escape(self.report)}" '
            'sandbox="allow-scripts allow-downloads" style="width:100%;height:760px;border:0">'
            "</iframe>"
        )


@dataclass(frozen=True)
class Result(_Reported):
    """What a swarm decided, what that took, and what the oracle makes of it."""

    protocol: str
    variant: str
    stabilized: bool
    valid: bool
    objective: float | None
    bound: float | None
    """A proven value that no solution beats."""
    ratio: float | None
    rounds_to_stabilize: int
    rounds_run: int
    digest: str
    violations: list[Violation]
    messages: Messages = field(repr=False)
    solution: Mapping[str, Any] = field(repr=False)
    robots: list[Row] = field(repr=False)
    """A row for each robot and treasure at the end."""
    rounds: list[Row] = field(repr=False)
    json: Mapping[str, Any] = field(repr=False)
    """Every field of `result.json`."""


@dataclass(frozen=True)
class Sweep(_Reported):
    """Runs over many values and seeds."""

    runs: list[Row] = field(repr=False)
    summary: list[Row] = field(repr=False)
    """A row for each combination of values, with medians and confidence intervals."""
    table: str
    """The main figures, as the command prints them."""

    def __str__(self) -> str:
        return self.table


@dataclass(frozen=True)
class Comparison:
    """The variants of a protocol on one scenario."""

    rows: list[Row]
    """A row for each variant."""
    json: Mapping[str, Any] = field(repr=False)
    """Every field that `compare --json` prints."""


@dataclass(frozen=True)
class Failure(_Reported):
    """The smallest failing scenario that a check came to. It has no report if round 1 fails."""

    kind: str
    cause: str
    robots: int
    scenario: str = field(repr=False)
    """Its text, which names no other file."""


@dataclass(frozen=True)
class Checked:
    """What a check tried and found."""

    runs: int
    failure: Failure | None
    json: Mapping[str, Any] = field(repr=False)
    """Every field that `check --json` prints."""

    def assert_passed(self) -> None:
        """For a test."""
        if self.failure is not None:
            raise AssertionError(f"{self.failure.cause}\n\n{self.failure.scenario}")


def read_check(printed: str) -> Checked:
    whole, failure = json.loads(printed), None
    if found := whole["failure"]:
        report = Path(found["report"]).read_text("utf-8") if found["report"] else ""
        failure = Failure(report, found["kind"], found["cause"], found["robots"], found["scenario"])
    return Checked(whole["runs"], failure, whole)


def read_result(folder: Path) -> Result:
    whole = json.loads((folder / "result.json").read_text("utf-8"))
    figures = {**whole, **whole["oracle"]}
    figures.update(
        report=(folder / "report.html").read_text("utf-8"),
        violations=[Violation(one["rule"], one["ids"]) for one in figures["violations"]],
        messages=Messages(*(whole["messages"][count.name] for count in fields(Messages))),
        robots=_rows(folder / "robots.csv"),
        rounds=_rows(folder / "rounds.csv"),
        json=whole,
    )
    return Result(**{part.name: figures[part.name] for part in fields(Result)})


def read_sweep(folder: Path, printed: str) -> Sweep:
    report, table = (folder / "report.html").read_text("utf-8"), printed.rpartition("\n\n")[0]
    return Sweep(report, _rows(folder / "runs.csv"), _rows(folder / "summary.csv"), table)


def read_comparison(printed: str) -> Comparison:
    def row(variant: Row) -> Row:
        figures = {**variant, **variant.get("oracle", {}), **variant.get("messages", {})}
        figures.update(variant.get("figures", {}))
        return {name: one for name, one in figures.items() if not isinstance(one, (dict, list))}

    whole = json.loads(printed)
    return Comparison([row(variant) for variant in whole["variants"]], whole)


def _rows(path: Path) -> list[Row]:
    with path.open(newline="", encoding="utf-8") as file:
        rows = csv.DictReader(file)
        return [{column: _value(column, text) for column, text in row.items()} for row in rows]


def _value(column: str, text: str) -> Any:
    if not text:
        return None
    # The tables put an apostrophe before what a spreadsheet would take for a formula.
    text = text.removeprefix("'")
    if column in NAME_COLUMNS:
        return text
    if text in ("true", "false"):
        return text == "true"
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            pass
    return text
