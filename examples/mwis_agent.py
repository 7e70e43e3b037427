"""A Swarmlet agent that solves `mwis` greedily. docs/reference/wire.md describes what it says.

A robot's rank is its share of its neighbourhood's weight. It selects itself unless a neighbour of
higher rank has. Try `swarmlet run configs/mwis.toml --agent "python3 examples/mwis_agent.py"`.
"""

import json
import os
import socket
import sys
import time
from typing import Any

Json = dict[str, Any]


class Robot:
    def __init__(self, number: int, conflict_range: float) -> None:
        self.number = number
        self.range = conflict_range
        self.rivals: set[int] = set()
        self.heard: dict[int, Json] = {}
        self.said: Json | None = None

    def sense(self, near: list[tuple[int, float]]) -> None:
        self.rivals = {other for other, distance in near if distance <= self.range * (1 + 1e-9)}

    def act(self, letters: list[Json], weights: dict[int, float]) -> Json:
        self.heard.update((letter["from"], letter["message"]) for letter in letters)
        weight = weights[self.number]
        total = weight + sum(weights[rival] for rival in self.rivals)
        rank = [weight / total if total else 0.0, self.number]
        claims = (self.heard[rival] for rival in self.rivals if rival in self.heard)
        selected = not any(claim["selected"] and claim["rank"] > rank for claim in claims)
        message = {"rank": rank, "selected": selected}
        # It speaks in every round, in case a letter was lost. Only news keeps the run going.
        news, self.said = message != self.said, message
        return {"robot": self.number, "output": selected, "message": message, "busy": news}


class Agent:
    def __init__(self, welcome: Json) -> None:
        self.range: float = welcome["protocol"]["mwis"]["range"]
        self.weights = {r["profile"]["id"]: r["profile"]["weight"] for r in welcome["robots"]}
        self.robots: dict[int, Robot] = {}

    def follow(self, cue: Json, letters: list[Json]) -> Json:
        number = cue["robot"]
        if cue["step"] != "act":
            self.robots[number] = Robot(number, self.range)
        if sight := cue["sight"]:
            self.weights.update((thing["id"], thing["weight"]) for thing in sight["profiles"])
            self.robots[number].sense(sight["near"])
        if cue["step"] != "act":
            return {"robot": number, "output": False}
        return self.robots[number].act([letters[at] for at in cue["heard"]], self.weights)


def connect(address: str) -> socket.socket:
    host, _, port = address.rpartition(":")
    while True:
        try:
            return socket.create_connection((host.strip("[]"), int(port)))
        except ConnectionRefusedError:
            time.sleep(0.2)


def serve(hub: socket.socket) -> None:
    def send(message: object) -> None:
        hub.sendall(json.dumps(message).encode() + b"\n")

    hub.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    name, token = f"pid {os.getpid()}", os.environ.get("SWARMLET_TOKEN")
    send({"hello": {"version": 1, "name": name, "program": "greedy", "token": token}})
    for line in hub.makefile("rb"):
        match json.loads(line):
            case {"refused": refusal}:
                sys.exit(f"refused: {refusal['reason']}")
            case {"welcome": welcome}:
                hub.settimeout(welcome["timeout_ms"] / 1000)
                agent = Agent(welcome)
            case {"work": work}:
                send({"done": [agent.follow(cue, work["letters"]) for cue in work["cues"]]})
            case "ping":
                send("alive")
            case "end":
                return
    sys.exit("the hub is gone")


if __name__ == "__main__":
    try:
        usual = os.environ.get("SWARMLET_HUB", "127.0.0.1:7411")
        with connect(sys.argv[1] if len(sys.argv) > 1 else usual) as connection:
            serve(connection)
    except OSError as error:
        sys.exit(f"no hub: {error}")
