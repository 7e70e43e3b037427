"""Runs a protocol's robots for a hub."""

from __future__ import annotations

import json
import math
import os
import sys
from contextlib import closing
from dataclasses import dataclass, replace
from random import Random
from typing import Any

from ._errors import InputError, RunError
from ._protocol import Activation, Hardware, Letter, Protocol, Timing, Turn
from ._senses import Profile, Sensed, Senses, in_range
from ._wire import Hub, HubLost, encode

AnyProtocol = Protocol[Any, Any, Any]


def serve(protocol: AnyProtocol, address: str | None = None) -> None:
    """Runs robots for a hub until its run is over.

    Call it from a script that `swarmlet run`, `sweep`, `compare` or `node` starts with `--agent`.
    For a hub that you start yourself, give its `HOST:PORT`.
    """
    with closing(Hub(address or os.environ.get("SWARMLET_HUB", "127.0.0.1:7411"))) as hub:
        try:
            Agent(hub, protocol).serve()
        except HubLost as cause:
            raise RunError(f"the hub is gone: {cause}") from None


def _or_infinite(number: float | None) -> float:
    return math.inf if number is None else number


@dataclass
class Hosted:
    """One of the agent's robots."""

    granted: float
    state: Any = None
    listening: float | None = None
    radius: float = -1.0
    """How far it has looked since its senses changed."""
    view: tuple[Sensed, ...] = ()


class Agent:
    def __init__(self, hub: Hub, protocol: AnyProtocol) -> None:
        welcome = hub.join(protocol.name, list(protocol.fails_under))
        self.hub, self.protocol, self.key = hub, protocol, welcome["key"]
        protocol.parameters = next(iter(welcome["protocol"].values()))
        protocol.timing = Timing(welcome["timing"]["retry"], welcome["timing"]["lease"])
        limits = hub.receive()[1]
        protocol.hardware = Hardware(**{name: limits[name] for name in Hardware.__annotations__})
        self.profiles = {r["profile"]["id"]: Profile(**r["profile"]) for r in welcome["robots"]}
        self.robots = {
            r["profile"]["id"]: Hosted(_or_infinite(r["range"])) for r in welcome["robots"]
        }
        self.ranges: list[float | None] | None = None
        self.positions: list[list[float]] = []
        self.steps: list[tuple[int, tuple[float, ...]]] = []
        self.round = 0

    def serve(self) -> None:
        while True:
            kind, body = self.hub.receive()
            if kind == "ranges":
                self.ranges = body
            elif kind == "positions":
                self.positions = body
            elif kind == "work":
                reports = self.perform(body)
                if self.steps:
                    self.hub.send(encode({"steps": self.steps}))
                self.hub.send(f'{{"done":[{",".join(reports)}]}}')
            elif kind == "end":
                return

    def perform(self, work: Any) -> list[str]:
        self.round, self.steps = work["round"], []
        # A sight may rely on the profiles of an earlier one, so all come before any question.
        for cue in work["cues"]:
            if cue["sight"] is not None:
                self.take_in(cue["robot"], cue["sight"], math.inf)
            elif cue["senses_changed"]:
                self.robots[cue["robot"]].radius = -1.0
        letters = [Original(letter["from"], letter["message"]) for letter in work["letters"]]
        reports, heard_before = [], 0
        for number, cue in enumerate(work["cues"]):
            try:
                reports.append(self.follow(number, cue, letters, heard_before))
            except Exception as error:
                self.give_up(cue["robot"], error)
                raise
            heard_before += len(cue["heard"])
        return reports

    def give_up(self, robot: int, error: Exception) -> None:
        reason = f"{type(error).__name__}: {error}"
        self.hub.send(encode({"failed": {"robot": robot, "reason": reason}}))
        sys.stdout.flush()

    def follow(self, number: int, cue: Any, letters: list[Original], heard_before: int) -> str:
        """Encodes the report at once, since the protocol may go on to change what it returned."""
        protocol, robot, me = self.protocol, self.robots[cue["robot"]], self.profile(cue["robot"])
        reach = min(protocol.range(me), robot.granted)
        sight = min(reach, _or_infinite(protocol.hardware.sensing_range))
        position = tuple(self.positions[number]) if self.positions else None
        senses = Senses(me, min(protocol.sensing_range(me), sight), self, position)
        seed = f"{self.key} {me.id} {self.round} {cue['repeat']} {cue['step']}"
        turn: Turn[Any] = Turn.rest()
        if cue["step"] == "act":
            heard = enumerate((letters[place] for place in cue["heard"]), heard_before)
            inbox = [Letter(one.sender, one.copy(), self.range_of, nth) for nth, one in heard]
            now = Activation(senses, inbox, int(cue["repeat"] == 0), cue["senses_changed"], seed)
            turn = protocol.activate(robot.state, now)
            if not isinstance(turn, Turn):
                raise TypeError(f"activate must return a Turn, such as Turn.rest(), not {turn!r}")
            if turn.step is not None:
                self.steps.append((number, turn.step))
        else:
            self.check_range(me, robot.granted)
            is_fresh, robot.listening = cue["step"] == "start", None
            robot.state = (
                protocol.start(senses) if is_fresh else protocol.corrupt(senses, Random(seed))
            )
        report = {"robot": me.id, "output": protocol.output(robot.state)}
        listening = min(protocol.listening_range(me, robot.state), reach, sys.float_info.max)
        if listening != robot.listening and (
            robot.listening is not None or listening < robot.granted
        ):
            report["listening"] = robot.listening = listening
        return encode({**report, "message": turn.message, "busy": turn.busy})

    def check_range(self, me: Profile, granted: float) -> None:
        """Hardware may give a robot less than it asks for, but a slip in the scenario must not."""
        wanted, hardware = self.protocol.range(me), self.protocol.hardware
        is_limited = hardware.radio_range is not None or hardware.measured_links
        if math.isfinite(wanted) and not in_range(wanted, granted) and not is_limited:
            raise InputError(f"the protocol's range is {wanted}, but the scenario's is {granted}")

    def profile(self, id: int) -> Profile:
        if id in self.hub.attributes:
            self.profiles[id] = replace(self.profiles[id], attributes=self.hub.attributes.pop(id))
        return self.profiles[id]

    def take_in(self, id: int, sight: Any, radius: float) -> None:
        self.profiles.update((thing["id"], Profile(**thing)) for thing in sight["profiles"])
        robot = self.robots[id]
        robot.view = tuple(Sensed(self.profile(other), gap) for other, gap in sight["near"])
        robot.radius = radius

    def look(self, robot: int, radius: float) -> list[Sensed]:
        if self.robots[robot].radius < radius:
            question = {"robot": robot, "radius": min(radius, sys.float_info.max)}
            self.take_in(robot, self.hub.ask({"look": question}), radius)
        return [other for other in self.robots[robot].view if in_range(other.distance, radius)]

    def measure(self, robot: int, first: int, second: int) -> float | None:
        question = {"robot": robot, "from": first, "to": [second]}
        distance: float | None = self.hub.ask({"measure": question})[0]
        return distance

    def range_of(self, number: int) -> float:
        if self.ranges is None:
            self.ranges = self.hub.ask("ranging")
        return _or_infinite(self.ranges[number])


class Original:
    """A letter of which each receiver gets a copy, so that none can change what another reads."""

    def __init__(self, sender: int, message: Any) -> None:
        self.sender, self._message = sender, message
        parts = message.values() if isinstance(message, dict) else message
        is_nested = isinstance(message, (dict, list)) and any(
            isinstance(part, (dict, list)) for part in parts
        )
        self._text = encode(message) if is_nested else None

    def copy(self) -> Any:
        if self._text is not None:
            return json.loads(self._text)
        return self._message.copy() if isinstance(self._message, (dict, list)) else self._message
