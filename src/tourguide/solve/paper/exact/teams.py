"""Who follows which robot, as part of a program."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from tourguide.model import Problem, Visitor
from tourguide.model.problem import seats
from tourguide.solve.paper.exact.program import Program
from tourguide.solve.prepare.parties import group_parties

Teams = Mapping[str, Sequence[str]]

_ORDERED_GROUPS = 20


@dataclass(frozen=True)
class SeatedTogether:
    """A party, or a visitor who came alone."""

    members: tuple[str, ...]
    wishes: Mapping[str, float]
    size: int


def total_wishes(visitors: Sequence[Visitor]) -> dict[str, float]:
    """The weight of their wishes for each POI."""
    wishes: dict[str, float] = {}
    for visitor in visitors:
        for poi, weight in visitor.requests.items():
            wishes[poi] = wishes.get(poi, 0.0) + weight
    return wishes


def groups_of(problem: Problem) -> list[SeatedTogether]:
    """The visitors, as the groups that cannot be split."""
    parties = group_parties(problem.visitors)
    return [
        SeatedTogether(tuple(visitor.name for visitor in party), total_wishes(party), seats(party)) for party in parties
    ]


class TeamVariables:
    """Adds the choice of one robot for each group, within the seats."""

    def __init__(self, program: Program, problem: Problem, groups: Sequence[SeatedTogether]) -> None:
        self._program, self._groups = program, groups
        self._robots = [robot.name for robot in problem.robots]
        self.follows = [program.integers(len(self._robots)) for _ in groups]
        """By group and then by robot."""
        for choice in self.follows:
            program.one_of(choice)
        sizes = [group.size for group in groups]
        for index, robot in enumerate(problem.robots):
            program.at_most([choice[index] for choice in self.follows], sizes, min(robot.capacity, sum(sizes)))

    def in_order(self, alike: Sequence[int]) -> None:
        """Number robots that are `alike` by their first groups, so that no plan is tried under each of its names."""
        for before, robot in pairwise(alike):
            for index, choice in enumerate(self.follows[:_ORDERED_GROUPS]):
                earlier = [other[before] for other in self.follows[:index]]
                self._program.at_most([choice[robot], *earlier], [1] + [-1] * index, 0)

    def suggest(self, teams: Teams) -> None:
        """Make `teams` part of the hint."""
        guide = {name: robot for robot, team in teams.items() for name in team}
        for group, choice in zip(self._groups, self.follows, strict=True):
            chosen = guide[group.members[0]]
            self._program.hint.update(zip(choice, (int(robot == chosen) for robot in self._robots), strict=True))

    def teams(self, values: Sequence[float]) -> dict[str, list[str]]:
        """The teams in a solution."""
        teams: dict[str, list[str]] = {robot: [] for robot in self._robots}
        for group, choice in zip(self._groups, self.follows, strict=True):
            teams[self._robots[max(choice, key=values.__getitem__) - choice.start]] += group.members
        return teams
