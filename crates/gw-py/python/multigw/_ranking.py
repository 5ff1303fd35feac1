"""The closest shapes of a library that is screened in blocks, in any order."""

import math
from typing import Any

import numpy as np

from ._results import Nearest, Neighbour, solution_of
from ._shape import Shape


class Ranking:
    """Keeps the `top` closest so far, and a lower bound for every other shape."""

    def __init__(self, top: int, count: int) -> None:
        self.top = top
        self.done = 0
        self._leaders: list[tuple[float, int, dict[str, Any]]] = []
        self._lower_bounds = np.zeros(count)
        self._statuses: dict[int, str] = {}
        self._ot_calls = 0

    @property
    def cutoff(self) -> float:
        """The distance of the last place. A shape that is proven to be this far is out."""
        return self._leaders[-1][0] if len(self._leaders) == self.top else math.inf

    def add(self, first: int, block: dict[str, Any]) -> None:
        """Takes in what `_native.screen` found among the shapes from the index `first` on."""
        bounds = block["lower_bounds"]
        self._lower_bounds[first : first + len(bounds)] = bounds
        self._statuses.update((first + index, block["status"]) for index in block["contenders"])
        for index, answer in block["neighbours"]:
            self._statuses[first + index] = answer["status"]
            self._leaders.append((answer["distance"], first + index, answer))
        self._leaders.sort(key=lambda leader: leader[:2])
        del self._leaders[self.top :]
        self._ot_calls += block["ot_calls"]
        self.done += len(bounds)

    def result(self, query: Shape, shapes: list[Shape]) -> Nearest:
        leaders = [index for _, index, _ in self._leaders]
        others = np.delete(np.arange(len(shapes)), leaders)
        bounds = self._lower_bounds[others]
        contenders: list[int] = others[bounds < self.cutoff].tolist()
        statuses = (self._statuses.get(index, "optimal") for index in leaders + contenders)
        return Nearest(
            neighbours=[
                Neighbour(
                    index=index,
                    name=shapes[index].name or "",
                    solution=solution_of(answer, (query, shapes[index])),
                )
                for _, index, answer in self._leaders
            ],
            rest_lower_bound=float(bounds.min()) if len(bounds) else None,
            contenders=contenders,
            status=next((status for status in statuses if status != "optimal"), "optimal"),
            ot_calls=self._ot_calls,
        )
