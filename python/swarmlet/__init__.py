"""Robot-swarm protocols in Python: write one, run it, sweep it, and set it beside the built-ins."""

from ._agent import serve
from ._commands import check, compare, run, sweep
from ._errors import Error, InputError, ProtocolError, RunError
from ._judge import judge
from ._problem import Problem, Robot, World
from ._protocol import Activation, Hardware, Letter, Protocol, Timing, Turn
from ._results import Checked, Comparison, Failure, Messages, Result, Sweep, Violation
from ._senses import Profile, Sensed, Senses, in_range

__all__ = [
    "Activation",
    "Checked",
    "Comparison",
    "Error",
    "Failure",
    "Hardware",
    "InputError",
    "Letter",
    "Messages",
    "Problem",
    "Profile",
    "Protocol",
    "ProtocolError",
    "Result",
    "Robot",
    "RunError",
    "Sensed",
    "Senses",
    "Sweep",
    "Timing",
    "Turn",
    "Violation",
    "World",
    "check",
    "compare",
    "in_range",
    "judge",
    "run",
    "serve",
    "sweep",
]
