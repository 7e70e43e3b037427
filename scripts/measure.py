#!/usr/bin/env python3
"""Prints measured tables of the manual: measure.py SWARMLET TABLE [FOLDER].

examples           docs/reference/quality.md: the built-in scenarios
files FOLDER       the same page: those of its public files that are in FOLDER or below it
references FOLDER  the same page: the scenarios that FOLDER/optima.tsv lists
cover              docs/guide/plan-cover.md, with each run's processor time
"""

import csv
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from itertools import combinations
from pathlib import Path
from random import Random
from statistics import mean, median
from typing import Any

Result = dict[str, Any]

VARIANTS = ["classic", "refined"]
# Each cost is a few times the distance between neighbours, in the file's own unit.
COSTS = {
    "crazyswarm_all49.yaml": 2,
    "mote_locs.txt": 20,
    "iotlab_grenoble.csv": 5,
    "london.stations.csv": 5_000,
    "velib-emplacement-des-stations.csv": 2_000,
    "ulysses22.tsp": 500_000,
    "bayg29.tsp": 200,
    "berlin52.tsp": 500,
    "pr226.tsp": 2_000,
    "a280.tsp": 50,
    "pcb442.tsp": 500,
    "pr1002.tsp": 1_000,
    "usa13509.tsp": 10_000,
    "pmed1.txt": 200,
    "pmed2.txt": 200,
    "pmed5.txt": 200,
}
# The largest independent sets, where they are published.
OPTIMA = {
    "chesapeake.gph": 17,
    "es60fst02.gph": 88,
    "sloane_1dc_64.gph": 10,
    "C125-9.gph": 34,
    "frb30-15-1.mis": 30,
    "Grids_12.mwvc": None,
    "weight_nodes.graph": None,
}
CONFIGS = Path(__file__).resolve().parent.parent / "configs"
SEEDS = 20
COVERS = [
    ("uniform", "--radius 0.0056 --disks 3"),
    ("uniform", "--radius 0.178 --disks 3"),
    ("uniform", "--radius 0.0056 --disks 50"),
    ("uniform", "--radius 0.178 --least --region 0.2,0.2,0.8,0.8"),
    ("ten bells", "--radius 0.002 --disks 3"),
    ("ten bells", "--radius 0.1 --disks 3"),
    ("one bell", "--radius 0.023 --disks 3"),
    ("lattice", "--radius 10 --disks 3"),
]


def run(swarmlet: str, scenario: Path) -> list[Result]:
    """A result for each variant. Only the last has a bound."""
    results = []
    for variant in VARIANTS:
        command = [swarmlet, "run", str(scenario), "--json", "--engine=batch"]
        command.append(f"--set=protocol.variant={variant}")
        if variant != VARIANTS[-1]:
            command.append("--set=oracle.bound=false")
        ended = subprocess.run(command, stdout=subprocess.PIPE, check=False)
        if ended.returncode != 0:
            sys.exit(f"{variant} did not solve:\n{scenario.read_text()}")
        results.append(json.loads(ended.stdout))
    return results


def run_on_file(swarmlet: str, file: Path, protocol: str, keys: str) -> list[Result]:
    with tempfile.TemporaryDirectory() as folder:
        scenario = Path(folder, "scenario.toml")
        robots = f"[robots]\nfile = {json.dumps(str(file.resolve()))}\n{keys}"
        scenario.write_text(f"protocol.name = '{protocol}'\n{robots}\n")
        return run(swarmlet, scenario)


def row(cells: Iterable[object]) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def heading(*cells: str) -> None:
    print()
    row(cells)
    print("|---" * len(cells) + "|")


def worst(protocol: str, ratios: list[float]) -> float:
    return max(ratios) if protocol == "facility" else min(ratios)


def sweep(swarmlet: str, protocol: str, variant: str) -> list[dict[str, str]]:
    with tempfile.TemporaryDirectory() as folder:
        command = [swarmlet, "sweep", str(CONFIGS / f"{protocol}.toml"), f"--seeds={SEEDS}"]
        command += [f"--set=protocol.variant={variant}", f"--out={folder}"]
        subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
        with Path(folder, "runs.csv").open() as file:
            runs = list(csv.DictReader(file))
    if any(run["stabilized"] != "true" or run["valid"] != "true" for run in runs):
        sys.exit(f"{variant} did not solve {protocol}")
    return runs


def examples(swarmlet: str) -> None:
    heading("scenario", "variant", "median", "worst", "most rounds", "longest range")
    for protocol in ["facility", "mwis", "treasure"]:
        for variant in VARIANTS:
            runs = sweep(swarmlet, protocol, variant)
            ratios = [float(run["ratio"]) for run in runs]
            rounds = max(int(run["rounds_to_stabilize"]) for run in runs)
            reach = max(float(run["longest_range"]) for run in runs)
            figures = [f"{median(ratios):.4f}", f"{worst(protocol, ratios):.4f}"]
            row([f"`{protocol}`", variant, *figures, rounds, f"{reach:g}"])


def references(swarmlet: str, folder: Path) -> None:
    with (folder / "optima.tsv").open() as file:
        listed = list(csv.DictReader(file, delimiter="\t"))
    heading("protocol", "variant", "mean", "worst", "most rounds")
    oracle_rows = []
    for protocol in dict.fromkeys(entry["protocol"] for entry in listed):
        entries = [entry for entry in listed if entry["protocol"] == protocol]
        optima = [float(entry["optimum"]) for entry in entries]
        runs = [run(swarmlet, folder / entry["scenario"]) for entry in entries]
        for variant, results in zip(VARIANTS, zip(*runs)):
            values = [result["oracle"]["objective"] for result in results]
            ratios = [value / best for value, best in zip(values, optima)]
            rounds = max(result["rounds_to_stabilize"] for result in results)
            figures = [f"{mean(ratios):.3f}", f"{worst(protocol, ratios):.3f}", rounds]
            row([f"`{protocol}`", variant, *figures])
        oracles = [results[-1]["oracle"] for results in runs]
        oracle_rows.append([f"`{protocol}`", *oracle_cells(oracles, optima)])
    heading("protocol", "bound proven exact", "bound's worst gap", "baseline")
    for cells in oracle_rows:
        row(cells)


def oracle_cells(oracles: list[Result], optima: list[float]) -> list[str]:
    pairs = list(zip(oracles, optima))
    exact = sum(oracle["exact"] for oracle in oracles)
    gap = max(abs(oracle["bound"] / best - 1) for oracle, best in pairs)
    ratios = [value / best for oracle, best in pairs for value in oracle["baselines"].values()]
    return [f"{exact} of {len(pairs)}", f"{gap:.1%}", f"{min(ratios):.2f} to {max(ratios):.2f}"]


def found(folder: Path, names: Iterable[str]) -> list[Path]:
    return [file for name in names for file in sorted(folder.rglob(name))[:1]]


def facility(swarmlet: str, folder: Path) -> None:
    heading("file", "robots", "cost", *VARIANTS, "against")
    for file in found(folder, COSTS):
        cost = COSTS[file.name]
        results = run_on_file(swarmlet, file, "facility", f"cost = {cost}")
        oracle = results[-1]["oracle"]
        cells = [
            with_rounds(f"{result['oracle']['objective'] / oracle['bound']:.3f}", result)
            for result in results
        ]
        against = "optimum" if oracle["exact"] else "bound"
        robots = results[-1]["robots"]
        row([f"`{file.name}`", f"{robots:,}", f"{cost:,}", *cells, against])


def mwis(swarmlet: str, folder: Path) -> None:
    heading("file", "nodes", *VARIANTS, "optimum", "bound")
    for file in found(folder, OPTIMA):
        mwis_row(swarmlet, file, f"`{file.name}`", OPTIMA[file.name])
    for file in found(folder, ["C125-9.gph"]):
        with tempfile.TemporaryDirectory() as scratch:
            dense = Path(scratch, "dense.gph")
            dense.write_text(weighted_complement(file))
            mwis_row(swarmlet, dense, "weighted C125.9", None)


def mwis_row(swarmlet: str, file: Path, label: str, published: int | None) -> None:
    results = run_on_file(swarmlet, file, "mwis", "")
    oracle = results[-1]["oracle"]
    cells = [with_rounds(f"{result['oracle']['objective']:g}", result) for result in results]
    bound = f"{oracle['bound']:g}"
    optimum = published or (bound if oracle["exact"] else "unknown")
    row([label, results[-1]["robots"], *cells, optimum, bound])


def weighted_complement(graph: Path) -> str:
    """The complement of a DIMACS graph, in which node i weighs i + 1."""
    lines = [line.split() for line in graph.read_text().splitlines()]
    count = next(int(line[2]) for line in lines if line[:1] == ["p"])
    absent = {frozenset(map(int, line[1:3])) for line in lines if line[:1] == ["e"]}
    nodes = range(1, count + 1)
    edges = [f"e {a} {b}\n" for a, b in combinations(nodes, 2) if frozenset((a, b)) not in absent]
    weights = [f"n {node} {node + 1}\n" for node in nodes]
    return "".join([f"p edge {count} {len(edges)}\n", *weights, *edges])


def scatter(layout: str) -> list[tuple[float, float]]:
    if layout == "lattice":
        return [(x, y) for x in range(316) for y in range(316)]
    random = Random(1)
    points = [(random.random(), random.random()) for _ in range(100_000)]
    if layout == "uniform":
        return points
    centres = random.choices(points[: 10 if layout == "ten bells" else 1], k=len(points))
    return [(random.gauss(x, 0.05), random.gauss(y, 0.05)) for x, y in centres]


def cover(swarmlet: str) -> None:
    heading("Points", "Options", "Weight", "Bound", "Seconds")
    for layout, options in COVERS:
        with tempfile.TemporaryDirectory() as folder:
            table = Path(folder, "points.csv")
            table.write_text("x,y\n" + "".join(f"{x},{y}\n" for x, y in scatter(layout)))
            command = [swarmlet, "plan", "cover", str(table), "--json", *options.split()]
            before = children_seconds()
            plan = json.loads(subprocess.check_output(command))
            seconds = children_seconds() - before
        if plan["factor"] is None:
            sys.exit(f"no factor was proven for {layout} with {options}")
        figures = [f"{plan['objective']:,g}", f"{plan['bound']:,g}", f"{seconds:.1f}"]
        row([layout, f"`{options}`", *figures])


def children_seconds() -> float:
    times = os.times()
    return times.children_user + times.children_system


def with_rounds(figure: str, result: Result) -> str:
    return f"{figure} ({result['rounds_to_stabilize']})"


if __name__ == "__main__":
    match sys.argv[1:]:
        case [program, "examples"]:
            examples(program)
        case [program, "files", folder] if Path(folder).is_dir():
            facility(program, Path(folder))
            mwis(program, Path(folder))
        case [program, "references", folder] if Path(folder, "optima.tsv").is_file():
            references(program, Path(folder))
        case [program, "cover"]:
            cover(program)
        case _:
            sys.exit(__doc__)
