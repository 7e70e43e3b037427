"""Robot-swarm protocols in Python: write one, run it, sweep it, and set it beside the built-ins."""

from ._agent import serve
from ._commands import compare, run, sweep
from ._errors import Error, InputError, ProtocolError, RunError
from ._judge import judge
from ._problem import Problem, Robot, World
from ._protocol import Activation, Hardware, Letter, Protocol, Timing, Turn
from ._results import Comparison, Messages, Result, Sweep, Violation
from ._senses import Profile, Sensed, Senses, in_range

__all__ = [
    "Activation",
    "Comparison",
    "Error",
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
    "compare",
    "in_range",
    "judge",
    "run",
    "serve",
    "sweep",
]
