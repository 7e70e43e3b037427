"""Judges a problem for Swarmlet. docs/reference/judge-program.md describes what is said."""

from __future__ import annotations

import json
import math
import os
import sys
from typing import Any

from ._problem import Problem, Robot, World
from ._wire import encode

VERSION = 1


def judge(problem: Problem[Any]) -> None:
    """Answers for a problem until the input ends. Call it from a script that `--problem` starts."""
    # The answers keep standard output to themselves, and whatever else is printed goes to errors.
    sys.stdout.flush()
    with os.fdopen(os.dup(1), "w", encoding="utf-8") as answers:
        os.dup2(2, 1)
        print(encode(_describe(problem)), file=answers, flush=True)
        for line in sys.stdin.buffer:
            kind, body = json.loads(line).popitem()
            answer = _answer(problem, kind, _world(body))
            sys.stdout.flush()
            print(encode(answer), file=answers, flush=True)


def _describe(problem: Problem[Any]) -> dict[str, Any]:
    return {
        "version": VERSION,
        "name": problem.name,
        "objective": problem.objective_name,
        "aim": problem.aim,
        "parameters": dict(problem.parameters),
        "attributes": dict(problem.attributes),
    }


def _world(body: Any) -> World[Any]:
    robots = {
        one["id"]: Robot(one["id"], one["attributes"], one["position"], one["decision"])
        for one in body["robots"]
    }
    for one in body["robots"]:
        robots[one["id"]].neighbours = {robots[other]: gap for other, gap in one["near"]}
    return World(list(robots.values()), body["parameters"])


def _finite(number: float | None) -> float | None:
    return float(number) if number is not None and math.isfinite(number) else None


def _answer(problem: Problem[Any], kind: str, world: World[Any]) -> dict[str, Any]:
    if kind == "bound":
        return {"bound": _finite(problem.bound(world))}
    broken = [(rule, [robot.id for robot in robots]) for rule, robots in problem.check(world)]
    return {"objective": _finite(problem.objective(world)), "violations": broken}
