"""Robots that a protocol in Python steers."""

import math
from types import SimpleNamespace

import pytest
from gather import Gather, Middle

import swarmlet
from swarmlet import Turn

# A Rust test holds examples/gather.rs to this too.
DIGEST = "48b5f871b5cf5749"


class Nearest(swarmlet.Protocol):
    """Treasures call out, and each robot drives to the nearest that it hears."""

    def start(self, senses):
        return SimpleNamespace(goal=None)

    def activate(self, state, now):
        here = now.senses.position
        if now.me.kind == "treasure":
            return Turn.announce(here)
        call = min(now.inbox, key=lambda letter: math.dist(here, letter.message), default=None)
        state.goal = call and call.sender
        return Turn.rest().head_for(here, call.message) if call else Turn.rest()

    def output(self, state):
        return state.goal


@pytest.mark.parametrize("processes", [1, 3])
def test_gathering_has_the_digest_of_the_same_protocol_in_rust(project, processes):
    scenario = project / "examples/gather.toml"
    result = swarmlet.run(scenario, Middle(), problem=Gather(), processes=processes)
    assert result.digest == DIGEST and result.objective < 0.01


def test_a_protocol_serves_the_treasures_of_dispatch():
    scenario = {
        "robots": {"layout": {"points": [[0, 0]]}, "speed": 0.5},
        "treasures": {"layout": {"points": [[1, 0], [1, 2]]}, "release": {"each": [0, 10]}},
        "sensing": {"position": True},
        "protocol": {"name": "dispatch"},
    }
    result = swarmlet.run(scenario, Nearest())
    rounds = {name: service["round"] for name, service in result.solution["served"].items()}
    assert result.valid and rounds == {"t1": 3, "t2": 14}


def test_a_step_must_be_a_direction():
    for step in [(), (math.nan,), (1, 2, 3, 4)]:
        with pytest.raises(ValueError, match="finite numbers"):
            Turn.rest().steer(step)
