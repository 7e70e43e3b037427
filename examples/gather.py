"""gather.rs in Python, with the same digest: each robot drives to the middle of those it hears.

python examples/gather.py
"""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import ClassVar

import swarmlet
from swarmlet import Activation, Robot, Senses, Turn, World

NEAR = 0.01
Point = Sequence[float]


class Middle(swarmlet.Protocol[None, Point, None]):
    def start(self, senses: Senses) -> None:
        return None

    def activate(self, state: None, now: Activation[Point]) -> Turn[Point]:
        here = now.senses.position or (0.0, 0.0, 0.0)
        axes = zip(here, *(letter.message for letter in now.inbox), strict=True)
        to_middle = [(min(axis) + max(axis)) / 2 - axis[0] for axis in axes]
        turn = Turn[Point].repeat(here)
        return turn if max(map(abs, to_middle)) < NEAR / 10 else turn.steer(to_middle)

    def output(self, state: None) -> None:
        return None


class Gather(swarmlet.Problem[None]):
    aim, objective_name = "least", "width"
    attributes: ClassVar[Mapping[str, float | None]] = {"speed": None}

    def check(self, world: World[None]) -> Iterable[tuple[str, Iterable[Robot[None]]]]:
        return []

    def objective(self, world: World[None]) -> float:
        axes = zip(*(robot.position or () for robot in world.robots), strict=True)
        return float(max(max(axis) - min(axis) for axis in axes))


if __name__ == "__main__":
    print(swarmlet.run(Path(__file__).with_suffix(".toml"), Middle(), problem=Gather()))
