"""What a robot can see: ids, fixed attributes and distances, within its range."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, Protocol


def in_range(distance: float, range: float) -> bool:
    """Whether a distance is within a range. One that equals it is, in spite of rounding."""
    return distance <= range * (1 + 1e-9)


@dataclass(frozen=True)
class Profile:
    """The id and the fixed attributes of a robot or treasure."""

    id: int
    """The rank of its name among all names."""
    kind: Literal["robot", "treasure"]
    cost: float
    demand: float
    weight: float
    strength: float
    skills: int
    """Bit 0 is skill a, and bit 1 is skill b."""
    attributes: Mapping[str, float] = field(default_factory=dict, hash=False)
    """Those that a problem of your own declares."""


class Sensed(NamedTuple):
    """Something that a robot senses."""

    profile: Profile
    distance: float


class Surroundings(Protocol):
    def look(self, robot: int, radius: float) -> list[Sensed]: ...

    def measure(self, robot: int, first: int, second: int) -> float | None: ...


class Senses:
    """One robot's view. No question about anything beyond its range is answered."""

    def __init__(
        self,
        me: Profile,
        range: float,
        surroundings: Surroundings,
        position: tuple[float, ...] | None = None,
    ) -> None:
        self.me = me
        self.position = position
        """Its own three coordinates, if the scenario has `sensing.position`."""
        self.range = range
        """How far it senses. At 0 it senses nothing."""
        self._surroundings = surroundings

    def neighbours(self) -> list[Sensed]:
        """Everything else in range, by id."""
        return self.within(self.range)

    def within(self, radius: float) -> list[Sensed]:
        """Everything else in range and within a radius, by id."""
        if self.range == 0:
            return []
        return self._surroundings.look(self.me.id, min(radius, self.range))

    def find(self, id: int) -> Sensed | None:
        """The thing with this id, if it is in range. A robot finds itself, at distance 0."""
        if id == self.me.id:
            return Sensed(self.me, 0.0)
        return next((other for other in self.neighbours() if other.profile.id == id), None)

    def distance_between(self, first: int, second: int) -> float | None:
        """The distance between two things, if both are in range."""
        if self.find(first) is None or self.find(second) is None:
            return None
        return self._surroundings.measure(self.me.id, first, second)
