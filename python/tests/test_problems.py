"""A problem of one's own brings its check and its objective."""

from typing import ClassVar

import pytest
from greedy import Greedy

import swarmlet

ROW = [{"id": name, "x": x, "y": 0, "fee": 2 + x} for x, name in enumerate(["ada", "bo", "cy"])]


class Domination(swarmlet.Problem):
    aim, objective_name = "least", "fees"
    parameters: ClassVar = {"needed": 1}
    attributes: ClassVar = {"fee": None}

    def check(self, world):
        print("a judge may print")
        for robot in world.robots:
            if sum(one.decision for one in [robot, *robot.neighbours]) < world.parameters["needed"]:
                yield "a robot has too few heads", [robot]

    def objective(self, world):
        return sum(robot.attributes["fee"] for robot in world.robots if robot.decision)

    def bound(self, world):
        return min(robot.attributes["fee"] for robot in world.robots)


def test_it_is_judged_and_bounded():
    result = swarmlet.run({}, Greedy(), problem=Domination(), positions=ROW)
    assert (result.protocol, result.variant, result.valid) == ("domination", "greedy", True)
    assert (result.objective, result.bound, result.ratio) == (6, 2, 3)
    assert [row["role"] for row in result.robots] == ["chosen", "not chosen", "chosen"]
    assert [row["valid"] for row in result.rounds][:2] == [True, False]


def test_broken_rules_name_their_robots():
    result = swarmlet.run({"protocol.needed": 2}, Greedy(), problem=Domination(), positions=ROW)
    assert not result.valid
    assert [violation.ids for violation in result.violations] == [["ada"], ["cy"]]


def test_its_parameters_can_be_swept_and_protocols_compared():
    options = {"problem": Domination(), "positions": ROW}
    curves = swarmlet.sweep({}, Greedy(), vary={"protocol.needed": [1, 2]}, **options)
    assert [run["valid"] for run in curves.runs] == [True, False]
    rows = swarmlet.compare({}, {"one": Greedy(), "two": Greedy()}, **options).rows
    assert [(row["variant"], row["objective"]) for row in rows] == [("one", 6), ("two", 6)]


def test_a_missing_attribute_or_an_unknown_key_is_refused():
    with pytest.raises(swarmlet.InputError, match="fee"):
        swarmlet.run({"robots.count": 3}, Greedy(), problem=Domination())
    with pytest.raises(swarmlet.InputError, match="needed"):
        swarmlet.run({"protocol.neded": 2}, Greedy(), problem=Domination(), positions=ROW)


def test_its_exception_comes_back():
    class Faulty(Domination):
        def objective(self, world):
            return world.robots[7]

    with pytest.raises(swarmlet.ProtocolError, match="IndexError") as caught:
        swarmlet.run({}, Greedy(), problem=Faulty(), positions=ROW)
    assert caught.value.robot is None
