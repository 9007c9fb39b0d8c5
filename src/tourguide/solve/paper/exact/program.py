"""An integer program in a form that every engine can read."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple


class Row(NamedTuple):
    """``sum(factors * variables) <= most``, whenever the binary variable `when` is 1."""

    variables: Sequence[int]
    factors: Sequence[float]
    most: float
    when: int | None = None


class Circuit(NamedTuple):
    """The chosen arcs form one loop through node 0. A node that is left out takes the arc to itself."""

    tails: Sequence[int]
    heads: Sequence[int]
    variables: Sequence[int]


@dataclass
class Program:
    """Minimise `costs` over variables that are known by number and are never negative."""

    lows: list[float] = field(default_factory=list)
    highs: list[float] = field(default_factory=list)
    whole: list[bool] = field(default_factory=list)
    """False for a variable that is a time, in seconds."""
    rows: list[Row] = field(default_factory=list)
    circuits: list[Circuit] = field(default_factory=list)
    costs: dict[int, float] = field(default_factory=dict)
    hint: dict[int, int] = field(default_factory=dict)
    """Some values of a known solution."""

    def integers(self, count: int, high: int = 1) -> range:
        """Add `count` whole variables from 0 to `high`."""
        self.lows += [0] * count
        self.highs += [high] * count
        self.whole += [True] * count
        return range(len(self.whole) - count, len(self.whole))

    def seconds(self, high: float, low: float = 0.0) -> int:
        """Add one continuous variable."""
        self.lows.append(low)
        self.highs.append(high)
        self.whole.append(False)
        return len(self.whole) - 1

    def at_most(self, variables: Sequence[int], factors: Sequence[float], most: float, when: int | None = None) -> None:
        """Add a `Row`."""
        self.rows.append(Row(variables, factors, most, when))

    def one_of(self, variables: Sequence[int]) -> None:
        """Exactly one of these binary variables is 1."""
        self.at_most(variables, [1] * len(variables), 1)
        self.at_most(variables, [-1] * len(variables), -1)


@dataclass(frozen=True)
class EngineResult:
    """How an engine's run ended."""

    engine: str = ""
    bound: float = -math.inf
    """No solution costs less."""
    proven: bool = False
