"""A connection to a hub, in JSON Lines. docs/reference/wire.md describes what is said."""

from __future__ import annotations

import json
import os
import socket
import threading
from typing import Any

from ._errors import RunError

VERSION = 2
BEATS_PER_TIMEOUT = 4


def _plain(value: Any) -> Any:
    """Turns NumPy's numbers and arrays into Python's."""
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError(f"a {type(value).__name__} cannot travel as JSON")


encode = json.JSONEncoder(
    separators=(",", ":"), ensure_ascii=False, allow_nan=False, default=_plain
).encode


class Hub:
    """It says that it is alive from a second thread, so a slow activation is no loss."""

    def __init__(self, address: str) -> None:
        host, _, port = address.rpartition(":")
        try:
            self._socket = socket.create_connection((host.strip("[]"), int(port)))
        except (OSError, ValueError) as error:
            raise RunError(f"there is no hub at {address}: {error}") from None
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._lines = self._socket.makefile("rb")
        self._writing, self._closed = threading.Lock(), threading.Event()
        self.attributes: dict[int, dict[str, float]] = {}
        """Of every thing that the hub has introduced."""

    def join(self, program: str, fails_under: list[str]) -> Any:
        """Returns the welcome."""
        token, name = os.environ.get("SWARMLET_TOKEN"), f"pid {os.getpid()}"
        hello = {"version": VERSION, "token": token, "name": name, "program": program, "asks": True}
        self.send(encode({"hello": {**hello, "fails_under": fails_under}}))
        kind, body = self.receive()
        if kind == "refused":
            raise RunError(f"the hub refused this agent: {body['reason']}")
        timeout = body["timeout_ms"] / 1000
        self._socket.settimeout(timeout)
        threading.Thread(target=self._keep_alive, args=[timeout], daemon=True).start()
        return body

    def _keep_alive(self, timeout: float) -> None:
        try:
            while not self._closed.wait(timeout / BEATS_PER_TIMEOUT):
                self.send('"alive"')
        except HubLost:
            pass

    def send(self, text: str) -> None:
        try:
            with self._writing:
                self._socket.sendall(text.encode() + b"\n")
        except OSError as error:
            raise HubLost(str(error)) from None

    def receive(self) -> tuple[str, Any]:
        """The kind and the body of the next message that is neither a ping nor attributes."""
        while True:
            try:
                line = self._lines.readline()
            except OSError as error:
                raise HubLost(str(error)) from None
            if not line.endswith(b"\n"):
                raise HubLost("it closed the connection")
            message = json.loads(line)
            tagged: dict[str, Any] = {message: None} if isinstance(message, str) else message
            kind, body = tagged.popitem()
            if kind == "attributes":
                self.attributes.update(body)
            elif kind != "ping":
                return kind, body

    def ask(self, question: object) -> Any:
        self.send(encode(question))
        return self.receive()[1]

    def close(self) -> None:
        self._closed.set()
        self._lines.close()
        self._socket.close()


class HubLost(BaseException):
    """Like an interrupt, it must pass through a protocol that catches every Exception."""
