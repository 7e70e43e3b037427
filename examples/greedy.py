"""Greedy `mwis` in Python, from docs/guide/python.md. It senses nothing, so it runs on nodes too.

swarmlet compare configs/mwis.toml --agent "python examples/greedy.py"
"""

from dataclasses import dataclass, field

from swarmlet import Activation, Protocol, Senses, Turn, serve

Claim = tuple[bool, float]


@dataclass
class Memory:
    is_head: bool = False
    # The heavier heads around, each with the rounds for which it is still believed.
    betters: dict[int, int] = field(default_factory=dict)


class Greedy(Protocol[Memory, Claim, bool]):
    def start(self, senses: Senses) -> Memory:
        return Memory()

    def activate(self, state: Memory, now: Activation[Claim]) -> Turn[Claim]:
        betters = {id: left - now.elapsed for id, left in state.betters.items()}
        for letter in now.inbox:
            is_head, weight = letter.message
            is_better = is_head and (weight, letter.sender) > (now.me.weight, now.me.id)
            betters[letter.sender] = self.timing.lease if is_better else 0
        state.betters = {id: left for id, left in betters.items() if left > 0}
        was_head, state.is_head = state.is_head, not state.betters
        claim = (state.is_head, now.me.weight)
        return Turn.repeat(claim) if state.is_head == was_head else Turn.announce(claim)

    def output(self, state: Memory) -> bool:
        return state.is_head


if __name__ == "__main__":
    serve(Greedy())
