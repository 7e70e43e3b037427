"""`check` finds what breaks a protocol in Python."""

import pytest
from greedy import Greedy

import swarmlet

SCENARIO = {"robots": {"count": 30, "weight": {"uniform": [1, 9]}}, "protocol": {"name": "mwis"}}


class Deaf(Greedy):
    """Hears only what is said in the first three rounds."""

    def start(self, senses):
        state = super().start(senses)
        state.age = 0
        return state

    def activate(self, state, now):
        state.age += now.elapsed
        if state.age > 3:
            return swarmlet.Turn.rest()
        return super().activate(state, now)


class Divides(Greedy):
    def activate(self, state, now):
        state.strongest = max((1 / letter.distance for letter in now.inbox), default=0)
        return super().activate(state, now)


def test_a_sound_protocol_passes():
    checked = swarmlet.check(SCENARIO, Greedy(), runs=40)
    checked.assert_passed()
    assert (checked.runs, checked.json["variant"]) == (40, "greedy")


def test_a_failure_is_shrunk_and_replays(tmp_path):
    checked = swarmlet.check(SCENARIO, Deaf(), only=["loss"], robots=2, out=tmp_path)
    assert (checked.failure.kind, checked.failure.robots) == ("invalid", 2)
    assert checked.failure.report == (tmp_path / "report.html").read_text()
    assert not swarmlet.run(tmp_path / "scenario.toml", Deaf()).valid
    assert swarmlet.run(tmp_path / "scenario.toml", Greedy()).valid
    with pytest.raises(AssertionError, match="lost in round"):
        checked.assert_passed()


def test_an_exception_is_a_failure_unless_its_hazard_is_declared():
    failure = swarmlet.check(SCENARIO, Divides(), only="ties", robots=2).failure
    assert (failure.kind, failure.robots) == ("panic", 2)
    assert "a shared position" in failure.cause and "ZeroDivisionError" in failure.cause

    modest = Divides()
    modest.fails_under = ["ties"]
    checked = swarmlet.check(SCENARIO, modest, runs=30, robots=2)
    assert checked.failure is None
    assert checked.json["left_out"] == {"ties": "more than the protocol survives"}

    modest.fails_under = ["tie"]
    with pytest.raises(swarmlet.InputError, match="did you mean `ties`"):
        swarmlet.check(SCENARIO, modest)
