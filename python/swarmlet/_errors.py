"""What can go wrong. A swarm that ends unstable or invalid is a result, and no error."""


class Error(Exception):
    """Any error of Swarmlet's."""


class InputError(Error, ValueError):
    """A scenario, a file or an argument is wrong."""


class RunError(Error, RuntimeError):
    """Something failed while running."""


class ProtocolError(RunError):
    """Your protocol or problem raised an exception."""

    def __init__(self, robot: str | None, round: int | None, traceback: str) -> None:
        super().__init__(robot, round, traceback)
        self.robot = robot
        """The robot's id as your scenario spells it, unless no robot was acting."""
        self.round = round
        self.traceback = traceback

    def __str__(self) -> str:
        who = "your code" if self.robot is None else f"robot {self.robot}"
        when = "" if self.round is None else f" in round {self.round}"
        return f"{who} failed{when}:\n\n{self.traceback}"
