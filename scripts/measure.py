#!/usr/bin/env python3
"""Prints the tables of docs/protocols/refined.md: measure.py SWARMLET FOLDER.

FOLDER holds reference/, with scenarios and their optima.tsv, and data/, with the files below.
"""

import csv
import json
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path
from statistics import mean
from typing import Any

Result = dict[str, Any]

VARIANTS = ["classic", "refined"]
# Each cost is a few times the distance between neighbours, in the file's own unit.
COSTS = {
    "positions/crazyswarm_all49.yaml": 2,
    "positions/mote_locs.txt": 20,
    "positions/iotlab_grenoble.csv": 5,
    "positions/london.stations.csv": 5_000,
    "positions/velib-emplacement-des-stations.csv": 2_000,
    "tsplib/ulysses22.tsp": 500_000,
    "tsplib/bayg29.tsp": 200,
    "tsplib/berlin52.tsp": 500,
    "tsplib/pr226.tsp": 2_000,
    "tsplib/a280.tsp": 50,
    "tsplib/pcb442.tsp": 500,
    "tsplib/pr1002.tsp": 1_000,
    "tsplib/usa13509.tsp": 10_000,
    "orlib/pmed1.txt": 200,
    "orlib/pmed2.txt": 200,
    "orlib/pmed5.txt": 200,
}
# The largest independent sets, where they are published.
OPTIMA = {
    "graphs/chesapeake.gph": 17,
    "graphs/es60fst02.gph": 88,
    "graphs/sloane_1dc_64.gph": 10,
    "graphs/C125-9.gph": 34,
    "graphs/frb30-15-1.mis": 30,
    "graphs/Grids_12.mwvc": None,
    "graphs/weight_nodes.graph": None,
}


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


def references(swarmlet: str, folder: Path) -> None:
    with (folder / "optima.tsv").open() as file:
        listed = list(csv.DictReader(file, delimiter="\t"))
    heading("protocol", "variant", "mean", "worst", "most rounds", "bound's worst gap")
    for protocol in dict.fromkeys(entry["protocol"] for entry in listed):
        entries = [entry for entry in listed if entry["protocol"] == protocol]
        optima = [float(entry["optimum"]) for entry in entries]
        runs = [run(swarmlet, folder / entry["scenario"]) for entry in entries]
        bounds = [results[-1]["oracle"]["bound"] for results in runs]
        gap = max(abs(bound / best - 1) for bound, best in zip(bounds, optima))
        for variant, results in zip(VARIANTS, zip(*runs)):
            values = [result["oracle"]["objective"] for result in results]
            ratios = [value / best for value, best in zip(values, optima)]
            worst = max(ratios) if protocol == "facility" else min(ratios)
            rounds = max(result["rounds_to_stabilize"] for result in results)
            figures = [f"{mean(ratios):.3f}", f"{worst:.3f}", rounds, f"{gap:.1%}"]
            row([f"`{protocol}`", variant, *figures])


def facility(swarmlet: str, folder: Path) -> None:
    heading("file", "robots", "cost", *VARIANTS, "against")
    for name, cost in COSTS.items():
        results = run_on_file(swarmlet, folder / name, "facility", f"cost = {cost}")
        oracle = results[-1]["oracle"]
        cells = [
            with_rounds(f"{result['oracle']['objective'] / oracle['bound']:.3f}", result)
            for result in results
        ]
        against = "optimum" if oracle["exact"] else "bound"
        robots = results[-1]["robots"]
        row([f"`{Path(name).name}`", f"{robots:,}", f"{cost:,}", *cells, against])


def mwis(swarmlet: str, folder: Path) -> None:
    heading("file", "nodes", *VARIANTS, "optimum", "bound")
    for name, published in OPTIMA.items():
        results = run_on_file(swarmlet, folder / name, "mwis", "")
        oracle = results[-1]["oracle"]
        cells = [with_rounds(f"{result['oracle']['objective']:g}", result) for result in results]
        bound = f"{oracle['bound']:g}"
        optimum = published or (bound if oracle["exact"] else "unknown")
        row([f"`{Path(name).name}`", results[-1]["robots"], *cells, optimum, bound])


def with_rounds(figure: str, result: Result) -> str:
    return f"{figure} ({result['rounds_to_stabilize']})"


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    references(sys.argv[1], Path(sys.argv[2], "reference"))
    facility(sys.argv[1], Path(sys.argv[2], "data"))
    mwis(sys.argv[1], Path(sys.argv[2], "data"))
