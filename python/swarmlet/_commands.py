"""`run`, `sweep`, `compare` and `check`."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Literal

from ._agent import AnyProtocol
from ._errors import InputError
from ._inputs import toml, write_positions, write_scenario
from ._launch import child_command, launch
from ._problem import Problem
from ._protocol import Protocol
from ._results import (
    Checked,
    Comparison,
    Result,
    Sweep,
    read_check,
    read_comparison,
    read_result,
    read_sweep,
)

Scenario = str | os.PathLike[str] | Mapping[str, Any]
Protocols = AnyProtocol | Iterable[AnyProtocol] | Mapping[str, AnyProtocol]
Folder = str | os.PathLike[str]


def run(
    scenario: Scenario,
    protocol: AnyProtocol | None = None,
    *,
    problem: Problem[Any] | None = None,
    positions: Any = None,
    set: Mapping[str, Any] | None = None,
    out: Folder | None = None,
    engine: Literal["actors", "batch", "tcp"] | None = None,
    processes: int | None = None,
) -> Result:
    """Runs a scenario, and has the oracle judge it.

    Args:
        scenario: A file, or its keys as a dict.
        protocol: Yours, in place of the scenario's variant.
        problem: Yours, in place of a built-in one.
        positions: The robots: an array with a row for each, a data frame, or a list of dicts.
        set: Overrides, such as `{"network.loss": 0.2}`.
        out: A folder to keep the result's files in.
        engine: Where a built-in protocol runs.
        processes: How many share the robots. The result is the same.
    """
    with _prepare("run", scenario, protocol, problem, positions, set, out) as command:
        command.add("out", command.out)
        command.add("engine", engine)
        command.add("processes", processes)
        command.launch()
        return read_result(command.out)


def sweep(
    scenario: Scenario,
    protocols: Protocols | None = None,
    *,
    vary: Mapping[str, Iterable[Any]] | None = None,
    seeds: int | None = None,
    problem: Problem[Any] | None = None,
    positions: Any = None,
    set: Mapping[str, Any] | None = None,
    out: Folder | None = None,
    threads: int | None = None,
) -> Sweep:
    """Runs every combination of the values in `vary`, each with several seeds.

    `protocols` are one of yours, several, or a dict of them by name. If `protocol.variant` is
    varied, they join its values. The other arguments are as for `run`.
    """
    with _prepare("sweep", scenario, protocols, problem, positions, set, out) as command:
        for key, values in (vary or {}).items():
            if isinstance(values, (str, Mapping)) or not isinstance(values, Iterable):
                raise InputError(f"vary needs a list of values for {key}, not {values!r}")
            command.add("vary", f"{key}={','.join(map(_listed, values))}")
        command.add("seeds", seeds)
        command.add("threads", threads)
        command.add("out", command.out)
        return read_sweep(command.out, command.launch())


def compare(
    scenario: Scenario,
    protocols: Protocols | None = None,
    *,
    problem: Problem[Any] | None = None,
    positions: Any = None,
    set: Mapping[str, Any] | None = None,
) -> Comparison:
    """Runs each built-in variant and each of your protocols. The arguments are as for `sweep`."""
    with _prepare("compare", scenario, protocols, problem, positions, set, None) as command:
        command.arguments.append("--json")
        return read_comparison(command.launch())


def check(
    scenario: Scenario,
    protocol: AnyProtocol | None = None,
    *,
    runs: int | None = None,
    robots: int | None = None,
    only: Iterable[str] | None = None,
    without: Iterable[str] | None = None,
    worst_ratio: float | None = None,
    exhaustive: int | None = None,
    problem: Problem[Any] | None = None,
    positions: Any = None,
    set: Mapping[str, Any] | None = None,
    out: Folder | None = None,
    threads: int | None = None,
) -> Checked:
    """Searches for a small scenario that breaks a protocol. A failure is a result, and no error.

    The options are those of `swarmlet check`, and the other arguments are as for `run`.
    """
    with _prepare("check", scenario, protocol, problem, positions, set, out) as command:
        for option, hazards in [("only", only), ("without", without)]:
            for hazard in [hazards] if isinstance(hazards, str) else hazards or []:
                command.add(option, hazard)
        command.add("runs", runs)
        command.add("robots", robots)
        command.add("worst-ratio", worst_ratio)
        command.add("exhaustive", exhaustive)
        command.add("threads", threads)
        command.add("out", command.out)
        command.arguments.append("--json")
        return read_check(command.launch())


def _listed(value: Any) -> str:
    """A word needs no quotes, and reads better in a table without."""
    is_word = isinstance(value, str) and value.replace("-", "_").isidentifier()
    return value if is_word and value not in ("true", "false", "inf", "nan") else toml(value)


@dataclass
class _Command:
    folder: Path
    out: Path
    arguments: list[str] = field(default_factory=list)

    def add(self, option: str, value: object) -> None:
        if value is not None:
            self.arguments.append(f"--{option}={value}")

    def launch(self) -> str:
        return launch(self.arguments, self.folder)


@contextmanager
def _prepare(
    name: str,
    scenario: Scenario,
    protocols: Protocols | None,
    problem: Problem[Any] | None,
    positions: Any,
    overrides: Mapping[str, Any] | None,
    out: Folder | None,
) -> Iterator[_Command]:
    with TemporaryDirectory(prefix="swarmlet-") as temporary:
        folder = Path(temporary)
        command = _Command(folder, folder / "out" if out is None else Path(out).absolute())
        if isinstance(scenario, Mapping):
            write_scenario(scenario, folder / "scenario.toml")
            scenario = folder / "scenario.toml"
        command.arguments += [name, os.path.abspath(scenario)]
        if positions is not None:
            command.add("set", f"robots.file={toml(_store(positions, command))}")
        if problem is not None:
            if protocols is None:
                raise InputError("a problem of your own needs a protocol of your own")
            command.add("problem", child_command("judge", problem, [problem], folder))
            command.add("set", f"protocol.name={toml(problem.name)}")
        for key, value in (overrides or {}).items():
            command.add("set", f"{key}={toml(value)}")
        if protocols is not None:
            named = _by_name(protocols)
            command.add("agent", child_command("agent", named, list(named.values()), folder))
            for variant in named:
                command.add("agent-name", variant)
        yield command


def _store(positions: Any, command: _Command) -> Path:
    """They stay with the results, so that the stored scenario can be run again."""
    draft = command.folder / "positions.csv"
    write_positions(positions, draft)
    content = draft.read_bytes()
    # A name of their own, since those of an earlier run may still be needed.
    kept = command.out / f"positions-{hashlib.sha256(content).hexdigest()[:12]}.csv"
    kept.parent.mkdir(parents=True, exist_ok=True)
    kept.write_bytes(content)
    return kept


def _by_name(protocols: Protocols) -> dict[str, AnyProtocol]:
    if isinstance(protocols, Mapping):
        given = list(protocols.items())
    else:
        several = list(protocols) if isinstance(protocols, Iterable) else [protocols]
        given = [(getattr(protocol, "name", ""), protocol) for protocol in several]
    for _, protocol in given:
        if not isinstance(protocol, Protocol):
            raise InputError(f"expected an instance of a Protocol, as in Mine(), not {protocol!r}")
    if not given or len(dict(given)) < len(given):
        raise InputError("give at least one protocol, and a dict to name those of one class")
    return dict(given)
