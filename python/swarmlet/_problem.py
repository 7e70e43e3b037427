"""A problem of your own: its rules, and what a solution is worth."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, Generic, Literal, TypeVar

Decision = TypeVar("Decision")


@dataclass(eq=False)
class Robot(Generic[Decision]):
    """A robot as the judge sees it."""

    id: int
    attributes: Mapping[str, float]
    position: Sequence[float] | None
    """`None` on a graph."""
    decision: Decision
    """Its protocol's output."""
    neighbours: dict[Robot[Decision], float] = field(default_factory=dict, repr=False)
    """The others within the problem's `range`, with their distances."""


@dataclass
class World(Generic[Decision]):
    """All that there is to know. Only a problem sees it."""

    robots: Sequence[Robot[Decision]]
    """Those that are present, by id."""
    parameters: Mapping[str, Any]


class Problem(ABC, Generic[Decision]):
    """What a swarm is asked. It is the judge, and should share no logic with its protocols."""

    aim: ClassVar[Literal["least", "most"] | None] = None
    """Which way the objective is better, if any."""
    objective_name: ClassVar[str] = "objective"
    parameters: ClassVar[Mapping[str, Any]] = {}
    """Its keys in `[protocol]`, with their defaults. It always has `range`."""
    attributes: ClassVar[Mapping[str, float | None]] = {}
    """Its keys in `[robots]`, with their defaults."""

    @property
    def name(self) -> str:
        """The value of `protocol.name` that chooses it."""
        return type(self).__name__.lower()

    @abstractmethod
    def check(self, world: World[Decision]) -> Iterable[tuple[str, Iterable[Robot[Decision]]]]:
        """Yields each broken rule in words, with the robots that break it."""

    @abstractmethod
    def objective(self, world: World[Decision]) -> float:
        """What the decisions are worth, whether or not they are valid."""

    def bound(self, world: World[None]) -> float | None:
        """A value that no valid solution beats. It must be proven, since results say that it is."""
        return None
