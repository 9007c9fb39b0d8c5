"""Choosing one robot's team and route. Times are seconds.

The front of the queue is split into teams for this robot and for those that come back next. The team that does best
against what its members could expect later is sent, and the others stay in the queue to be matched with newcomers.
"""

import threading
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from tourguide.dispatch import planning
from tourguide.dispatch.forecast import ExpectedDeparture
from tourguide.dispatch.parties import first_fit
from tourguide.dispatch.planning import Snapshot
from tourguide.dispatch.settings import Settings
from tourguide.dispatch.state import Party
from tourguide.model import Plan, Problem, Tour
from tourguide.model.evaluation import safety_factor
from tourguide.model.problem import seats
from tourguide.solve import solve

_SEAT_CREDIT = 0.5
"""The share of a visitor's mean cost that a team is credited for each seat that it fills."""


class Choice(NamedTuple):
    """A plan of one tour, and the snapshot of its robot and team."""

    snapshot: Snapshot
    plan: Plan


@dataclass(frozen=True, eq=False)
class TeamJob:
    snapshot: Snapshot
    """Of the one robot and of `parties`."""
    parties: Sequence[Party]
    """Copies, the most urgent first."""
    due: Mapping[str, float]
    """By party, the latest that it should be called."""
    teams: int
    later: Sequence[ExpectedDeparture]
    """The chances to leave that follow this one."""
    time_price: float
    """The wishes that a second of this tour costs those who wait for the robot."""
    met_shares: Mapping[str, float]
    """By exhibit, the share of wishes that recent tours met."""
    settings: Settings

    @property
    def robot(self) -> str:
        return self.snapshot.problem.robots[0].name

    def run(self, stop: threading.Event | None = None) -> Choice:
        problem, capacity, teams = self.snapshot.open_problem(), self.snapshot.problem.robots[0].capacity, self.teams
        while teams > 1:
            seated = {name for party in first_fit(self.parties, [capacity] * teams) for name in party.names}
            visitors = tuple(visitor for visitor in problem.visitors if visitor.name in seated)
            split = solve(self._priced(replace(problem, visitors=visitors), teams), **self._options(stop, teams))
            if tour := self._best(problem, split):
                return self._routed(set(tour.visitors), stop, replace(split, tours=(replace(tour, robot=self.robot),)))
            # With fewer teams, the urgent parties share fewer departures. With one, they all take this.
            teams = 2 * teams // 3
        return self._routed({name for party in first_fit(self.parties, [capacity]) for name in party.names}, stop)

    def _options(self, stop: threading.Event | None, teams: int = 1) -> dict[str, Any]:
        """A count of moves, unlike a time, gives a simulated day the very plans that the robots would get."""
        moves = teams * self.settings.policy.moves_per_team
        return {"iterations": moves, "seed": self.settings.seed, "threads": 1, "bound": False, "stop": stop}

    def _priced(self, problem: Problem, teams: int) -> Problem:
        """`problem` for so many copies of its robot. With a margin as long as its limit, all its time is overtime."""
        robot, price = problem.robots[0], self.time_price * problem.dropped_weight
        if price > 0:
            robot, problem = replace(robot, margin=robot.time_limit), replace(problem, overtime_weight=price)
        copies = (robot, *(replace(robot, name=f"{robot.name}_{number}") for number in range(1, teams)))
        return replace(problem, robots=copies, timings=problem.timings * teams)

    def _best(self, problem: Problem, split: Plan) -> Tour | None:
        """The best team among those that can go first without making another late."""
        visitors = {visitor.name: visitor for visitor in problem.visitors}
        party_of = {name: party for party in self.parties for name in party.names}
        teams = [[visitors[name] for name in tour.visitors] for tour in split.tours]
        urgency = [
            (min(self.due[party_of[name].id] for name in tour.visitors), max(party_of[n].seats for n in tour.visitors))
            for tour in split.tours
        ]
        time = sum(tour.mean_time for tour in split.tours)
        per_seat = _SEAT_CREDIT * (split.dropped + self.time_price * time) / sum(map(seats, teams))

        def worth(index: int) -> float:
            tour, route = split.tours[index], set(split.tours[index].route)
            gain = sum(
                weight * ((poi in route) - self.met_shares.get(poi, 0.5))
                for visitor in teams[index]
                for poi, weight in visitor.requests.items()
            )
            return gain + per_seat * seats(teams[index]) - self.time_price * tour.mean_time

        possible = [index for index in range(len(teams)) if self._in_time(urgency[:index] + urgency[index + 1 :])]
        return split.tours[max(possible, key=worth)] if possible else None

    def _in_time(self, teams: list[tuple[float, int]]) -> bool:
        """Whether teams, given by their due times and largest parties, all find one of the later departures."""
        later = list(self.later)
        for due, size in sorted(teams):
            departure = next((each for each in later if each.capacity >= size), None)
            if departure is None or departure.time > due:
                return False
            later.remove(departure)
        return True

    def _routed(self, team: set[str], stop: threading.Event | None, start: Plan | None = None) -> Choice:
        """The team's tour, under a shorter limit if its last stops are worth less than the queue's waiting."""
        whole = self.snapshot.problem
        problem = replace(whole, visitors=tuple(visitor for visitor in whole.visitors if visitor.name in team))
        snapshot = replace(self.snapshot, problem=problem, longest_delay=0.0)
        plan = planning.make_plan(snapshot, start=start, **self._options(stop))
        if self.time_price > 0:
            (full,) = plan.tours
            (short,) = solve(self._priced(snapshot.open_problem(), 1), start=plan, **self._options(stop)).tours
            waits = sum(each.spot_wait for each in full.stops)
            if 0 < len(short.stops) < len(full.stops) and short.mean_time + waits < full.mean_time:
                # Under its usual limit, the robot would put the stops back on the way.
                limit = short.mean_time + waits + max(1.0, safety_factor(problem.on_time)) * short.sd_time + 1.0
                guide = replace(problem.robots[0], time_limit=min(limit, problem.robots[0].time_limit))
                snapshot = replace(snapshot, problem=replace(problem, robots=(guide,)))
                plan = planning.make_plan(snapshot, start=replace(plan, tours=(short,)), **self._options(stop))
        return Choice(snapshot, plan)
