"""Visitors as the solvers see them: parties that move as one, and robots that are alike."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tourguide.model import Plan, Problem, Visitor, evaluate
from tourguide.model.problem import Floats, seats

Integers = NDArray[np.int64]


def group_parties(visitors: Sequence[Visitor]) -> list[list[Visitor]]:
    """The parties, in order of their first arrival. A visitor without one is a party of one."""
    parties: dict[str | int, list[Visitor]] = {}
    for index, visitor in enumerate(visitors):
        parties.setdefault(visitor.party or index, []).append(visitor)
    return list(parties.values())


def robot_kinds(problem: Problem) -> list[list[int]]:
    """Lists of robots that are interchangeable, by index."""
    kinds: dict[object, list[int]] = {}
    for index, (robot, timing) in enumerate(zip(problem.robots, problem.timings, strict=True)):
        kinds.setdefault((timing, robot.time_limit, robot.margin, robot.capacity), []).append(index)
    return list(kinds.values())


@dataclass(frozen=True)
class Assignment:
    """A plan in indices: each robot's parties, and its POIs in order."""

    teams: Sequence[Sequence[int]]
    routes: Sequence[Sequence[int]]


class Demand:
    """A problem's parties, their sizes and their summed wishes, and its robots sorted into kinds."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.parties = group_parties(problem.visitors)
        self.sizes: Integers = np.array([seats(party) for party in self.parties], dtype=np.int64)
        shape, index = (len(self.parties), len(problem.pois)), problem.poi_index
        asking = [(row * shape[1], visitor.requests) for row, party in enumerate(self.parties) for visitor in party]
        cells = np.array([first + index[poi] for first, requests in asking for poi in requests], dtype=np.intp)
        weights = [weight for _, requests in asking for weight in requests.values()]
        self.wishes: Floats = np.bincount(cells, weights, shape[0] * shape[1]).reshape(shape).astype(np.float64)
        self.weights = [weight for visitor in problem.visitors for weight in visitor.requests.values() if weight > 0]
        self.kinds = robot_kinds(problem)

    def seated(self, seating: Mapping[str, Sequence[str]]) -> Assignment:
        """Teams of visitors' names, by robot, as an assignment without routes."""
        led_by = {party[0].name: index for index, party in enumerate(self.parties)}
        teams = [[led_by[name] for name in seating[robot.name] if name in led_by] for robot in self.problem.robots]
        return Assignment(teams, [[]] * len(teams))

    def dropped(self, assignment: Assignment) -> float:
        """The weight that an assignment drops, more quickly than the evaluator finds it."""
        missed = np.ones((len(assignment.teams) + 1, self.wishes.shape[1]), dtype=bool)
        robot_of = np.full(len(self.parties), -1)
        for robot, (team, route) in enumerate(zip(assignment.teams, assignment.routes, strict=True)):
            missed[robot].put(route, False)
            robot_of.put(team, robot)
        return float((self.wishes * missed[robot_of]).sum())

    def complete(self, teams: Sequence[Sequence[int]], routes: Sequence[Sequence[int]]) -> Assignment | None:
        """Add the parties that are in no team, the largest first; or None if they do not fit."""
        sizes, whole = self.sizes.tolist(), [list(team) for team in teams]
        free = [
            robot.capacity - sum(sizes[p] for p in team) for robot, team in zip(self.problem.robots, teams, strict=True)
        ]
        for party in sorted(set(range(len(sizes))).difference(*teams), key=lambda party: (-sizes[party], party)):
            roomy = [robot for robot, seats in enumerate(free) if seats >= sizes[party]]
            if not roomy:
                return None
            robot = min(roomy, key=free.__getitem__)
            whole[robot].append(party)
            free[robot] -= sizes[party]
        return Assignment(whole, routes)

    def plan(self, assignment: Assignment) -> Plan:
        """Put an assignment through the evaluator."""
        robots, pois = self.problem.robots, self.problem.pois
        guide = {
            visitor.name: robots[robot].name
            for robot, team in enumerate(assignment.teams)
            for party in team
            for visitor in self.parties[party]
        }
        teams: dict[str, list[str]] = {}
        for visitor in self.problem.visitors:
            teams.setdefault(guide[visitor.name], []).append(visitor.name)
        routes = {
            robot.name: [pois[poi].name for poi in route]
            for robot, route in zip(robots, assignment.routes, strict=True)
        }
        return evaluate(self.problem, teams, routes)
