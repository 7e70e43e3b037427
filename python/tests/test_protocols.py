"""A protocol in Python knows and does what one in Rust does."""

import math
import time
from types import SimpleNamespace
from typing import ClassVar

import pytest
from greedy import Greedy

import swarmlet
from swarmlet import Turn

ROW = [{"id": name, "x": x, "y": 0} for name, x in [("ada", 0), ("bo", 0.75), ("cy", 1.5)]]
TROUBLES = [
    {},
    {"schedule.mode": "async", "schedule.order": "random", "network.loss": 0.2},
    {"network.delay": [0, 2], "faults": [{"round": 3, "kind": "crash", "fraction": 0.2}]},
    {"mobility": {"model": "direction", "speed": 0.1, "until_round": 6}},
]


class Beacon(swarmlet.Protocol):
    def start(self, senses):
        return SimpleNamespace(least=senses.me.id)

    def activate(self, state, now):
        state.least = min([state.least, *(letter.message for letter in now.inbox)])
        return Turn.repeat(state.least)

    def output(self, state):
        return state.least


class Says(swarmlet.Protocol):
    """Speaks in every round, and puts out what `observe` makes of its latest activation."""

    def __init__(self, observe, message=0):
        self.observe, self.message = observe, message

    def start(self, senses):
        return [None]

    def activate(self, state, now):
        state[0] = self.observe(now)
        return Turn.repeat(self.message)

    def output(self, state):
        return state[0]


class Anything(swarmlet.Problem):
    attributes: ClassVar = {"battery": 50}

    def check(self, world):
        return []

    def objective(self, world):
        return 0


def observed(observe, message=0, set=None, **options):
    protocol, scenario = Says(observe, message), {"schedule": {"rounds": 2}}
    result = swarmlet.run(scenario, protocol, problem=Anything(), positions=ROW, set=set, **options)
    return result.solution["decisions"]


@pytest.mark.parametrize("trouble", TROUBLES)
def test_beacon_has_the_digest_of_the_built_in_one(trouble):
    scenario = {"robots": {"count": 40, "density": 3}, "protocol": {"name": "beacon"}}
    built_in = swarmlet.run(scenario, set=trouble)
    own = swarmlet.run(scenario, Beacon(), set=trouble, processes=2)
    assert (own.variant, own.digest) == ("beacon", built_in.digest)
    assert own.messages.delivered == built_in.messages.delivered > 0


@pytest.mark.parametrize("trouble", TROUBLES)
def test_greedy_ends_valid_without_sensing(scenario, trouble):
    result = swarmlet.run(scenario, Greedy(), set=trouble)
    assert result.stabilized and result.valid and result.ratio > 0.7
    assert (result.json["longest_range"], result.json["longest_sensed"]) == (1, 0)


def test_a_robot_senses_and_hears_only_what_is_in_range():
    def observe(now):
        senses = now.senses
        return {
            "sees": [[one.profile.id, one.distance] for one in senses.neighbours()],
            "close": len(senses.within(0.5)),
            "hears": sorted([letter.sender, letter.distance] for letter in now.inbox),
            "ends": senses.distance_between(0, 2),
            "battery": senses.find(1).profile.attributes["battery"],
        }

    seen = observed(observe, processes=2)
    near = [[1, 0.75]]
    assert seen["ada"] == {"sees": near, "close": 0, "hears": near, "ends": None, "battery": 50}
    assert seen["bo"]["ends"] == 1.5


def test_the_hardware_limits_it():
    def observe(now):
        return [len(now.senses.neighbours()), len(now.inbox)]

    assert observed(observe, set={"sensing.range": 0})["bo"] == [0, 2]
    assert observed(observe, set={"network.range": 0.5, "protocol.range": 1})["bo"] == [2, 0]


def test_no_robot_can_change_what_another_reads():
    def scribble(now):
        for letter in now.inbox:
            letter.message["seen"].append(now.me.id)
        return [letter.message["seen"] for letter in now.inbox]

    assert observed(scribble, {"seen": []})["cy"] == [[2]]


def test_draws_depend_on_the_seed_and_not_on_the_processes():
    def draw(now):
        return now.random.random()

    draws = observed(draw)
    assert len({*draws.values()}) == 3
    assert draws == observed(draw, processes=3) != observed(draw, set={"seed": 2})


def test_a_slow_activation_is_no_loss():
    def ponder(now):
        time.sleep(1.5 * (now.me.id == 0 and not now.inbox))

    assert observed(ponder, set={"tcp.timeout_ms": 1000})["ada"] is None


def test_what_it_prints_is_passed_on(capsys):
    observed(lambda now: print("here is", now.me.id))
    assert capsys.readouterr().err.count("here is 2") == 2


def fail_on_hearing_two(now):
    return 1 / (2 - len(now.inbox))


def test_an_exception_comes_back_with_its_robot_and_traceback():
    with pytest.raises(swarmlet.ProtocolError) as caught:
        observed(fail_on_hearing_two)
    error = caught.value
    assert (error.robot, error.round) == ("bo", 2)
    for words in ["robot bo", "ZeroDivisionError", "return 1 / (2 - len(now.inbox))"]:
        assert words in str(error)
    assert "_agent.py" not in error.traceback


def test_a_sweep_raises_it_too():
    with pytest.raises(swarmlet.ProtocolError, match="robot bo"):
        swarmlet.sweep({}, Says(fail_on_hearing_two), problem=Anything(), positions=ROW, seeds=2)


@pytest.mark.parametrize(
    "message, words", [({1, 2}, "a set cannot travel"), (None, "None"), (math.nan, "JSON")]
)
def test_a_message_that_cannot_travel_is_named(message, words):
    with pytest.raises(swarmlet.ProtocolError, match=words):
        observed(lambda now: 0, message)


def test_an_output_of_the_wrong_kind_is_refused(scenario):
    with pytest.raises(swarmlet.RunError, match="not of the kind that mwis takes"):
        swarmlet.run(scenario, Beacon())


def test_a_range_beyond_the_scenarios_is_refused(scenario):
    class Far(Greedy):
        def range(self, me):
            return 50

    with pytest.raises(swarmlet.Error, match="range is 50, but the scenario's is 4"):
        swarmlet.run(scenario, Far())
