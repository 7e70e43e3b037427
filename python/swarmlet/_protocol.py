"""The class that every protocol extends, and what goes in and out of one activation."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from random import Random
from typing import Any, Generic, TypeVar

from ._senses import Profile, Senses

AXES = 3

State = TypeVar("State")
Message = TypeVar("Message")
Output = TypeVar("Output")


@dataclass(frozen=True)
class Timing:
    """Timeouts that suit the scenario's radio, in rounds."""

    retry: int
    """After this long without an answer, say it again."""
    lease: int
    """After this long without a letter, forget the neighbour."""


@dataclass(frozen=True)
class Hardware:
    """The limits of the robots' radios and sensors. `None` is no limit."""

    radio_range: float | None
    measured_links: bool
    sensing_range: float | None
    noise: float
    payload: int | None
    position: bool = False
    """Whether a robot knows its own coordinates."""


class Letter(Generic[Message]):
    """One broadcast, as one robot heard it."""

    __slots__ = ("_measure", "_number", "message", "sender")

    def __init__(
        self, sender: int, message: Message, measure: Callable[[int], float], number: int
    ) -> None:
        self.sender = sender
        self.message = message
        self._measure, self._number = measure, number

    @property
    def distance(self) -> float:
        """The distance to the sender, as the radio measured it. Read it during the activation."""
        return self._measure(self._number)

    def __repr__(self) -> str:
        return f"Letter(sender={self.sender}, message={self.message!r})"


@dataclass
class Activation(Generic[Message]):
    """All that a robot gets when it acts."""

    senses: Senses
    inbox: Sequence[Letter[Message]]
    """What it has heard since it last acted, in no promised order."""
    elapsed: int
    """Rounds on its own timer since it last acted: 0 if it acts twice in one round."""
    senses_changed: bool
    """False only if it senses exactly what it sensed last time."""
    _seed: str

    @property
    def me(self) -> Profile:
        """The robot's own id and attributes."""
        return self.senses.me

    @cached_property
    def random(self) -> Random:
        """The random stream of this robot and this activation. Draw from no other."""
        return Random(self._seed)


@dataclass(frozen=True)
class Turn(Generic[Message]):
    """What a robot does in one activation.

    The swarm is stable after a round in which every turn was `rest` or `repeat`, no output
    changed, nobody moved, and no announcement is left unread.
    """

    message: Message | None
    busy: bool
    step: tuple[float, ...] | None = None

    def steer(self, step: Sequence[float]) -> Turn[Message]:
        """Also moves the robot by this vector when the round ends, but by no more than its `speed`."""
        if not 1 <= len(step) <= AXES or not all(map(math.isfinite, step)):
            raise ValueError(f"a step must be one to three finite numbers, not {step!r}")
        return replace(self, step=(*map(float, step), 0.0, 0.0)[:AXES] if any(step) else None)

    def head_for(self, position: Sequence[float], place: Sequence[float]) -> Turn[Message]:
        """As `steer`, from the robot's position towards a place."""
        return self.steer([to - at for at, to in zip(position, place, strict=False)])

    @classmethod
    def rest(cls) -> Turn[Message]:
        """Says nothing, and has nothing left to do."""
        return cls(None, False)

    @classmethod
    def wait(cls) -> Turn[Message]:
        """Says nothing, but is not finished."""
        return cls(None, True)

    @classmethod
    def announce(cls, message: Message) -> Turn[Message]:
        """Broadcasts something that neighbours may act on."""
        return cls(_spoken(message), True)

    @classmethod
    def repeat(cls, message: Message) -> Turn[Message]:
        """Broadcasts again what it has announced before, as a heartbeat."""
        return cls(_spoken(message), False)


def _spoken(message: Message) -> Message:
    if message is None:
        raise TypeError("a message cannot be None; to say nothing, use Turn.rest or Turn.wait")
    return message


class Protocol(ABC, Generic[State, Message, Output]):
    """What every robot of a swarm runs.

    `self` holds the settings that all robots share, and must not change during a run. Whatever a
    robot learns goes in its state. Messages and outputs travel as JSON, so a tuple arrives as a
    list, and a dict's keys as strings.
    """

    parameters: Mapping[str, Any]
    """The scenario's `[protocol]` section. This and the next two are set before any robot starts."""
    timing: Timing
    hardware: Hardware
    fails_under: Sequence[str] = ()
    """The hazards that it does not survive, such as `"loss"`. `check` leaves them out."""

    @property
    def name(self) -> str:
        """What results call it."""
        return type(self).__name__.lower()

    def range(self, me: Profile) -> float:
        """The farthest that this robot senses or listens.

        By default that is the problem's `range`, or else all that the scenario grants.
        """
        return float(self.parameters.get("range", math.inf))

    def sensing_range(self, me: Profile) -> float:
        """How far this robot senses, if that is less than its range."""
        return self.range(me)

    def listening_range(self, me: Profile, state: State) -> float:
        """How far this robot listens for now. A change takes effect when the round ends."""
        return self.range(me)

    @abstractmethod
    def start(self, senses: Senses) -> State:
        """The state of a robot that was just switched on. `activate` changes it in place."""

    @abstractmethod
    def activate(self, state: State, now: Activation[Message]) -> Turn[Message]:
        """One activation: read the inbox and the senses, update the state, and speak at most once."""

    @abstractmethod
    def output(self, state: State) -> Output:
        """What a robot in this state has decided."""

    def corrupt(self, senses: Senses, random: Random) -> State:
        """An arbitrary state, for the `corrupt` fault. The default only wipes the memory."""
        return self.start(senses)
