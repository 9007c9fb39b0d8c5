"""A tour while its order and its departure are still being chosen. Places are indices, and times are seconds."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from tourguide.model import InvalidPlanError, Plan, Problem, Robot, Timing, Tour, evaluate_tour
from tourguide.model.evaluation import visitors_by_name
from tourguide.model.problem import Floats, seats
from tourguide.model.teams import team_timing


@dataclass(frozen=True, eq=False)
class TourDraft:
    """One robot's team, route and delay."""

    robot: Robot
    number: int
    """Sets its random times apart from other tours', and keeps them the same from one draft to the next."""
    timing: Timing
    team: tuple[str, ...]
    seats: int
    values: Floats
    """The team's total wish for each POI."""
    route: tuple[int, ...]
    delay: float = 0.0
    underway: bool = False
    """The tour has already left. It is in the others' way, but is not theirs to change."""

    def path(self) -> list[int]:
        """Every place, from the start to the end."""
        start = len(self.values)
        return [start, *self.route, start + 1]

    def alone(self, problem: Problem) -> Tour | None:
        """The tour if it met no other, or None if even so it breaks a rule."""
        try:
            return evaluate_tour(problem, self.robot.name, [problem.pois[poi].name for poi in self.route], self.team)
        except InvalidPlanError:
            return None

    def through(self, route: Sequence[int]) -> "TourDraft":
        """The same tour with other stops."""
        return replace(self, route=tuple(route))


def drafts_of(problem: Problem, plan: Plan, underway: Sequence[Sequence[str]] = ()) -> list[TourDraft]:
    """The tours of `plan`, and then those that are `underway`, each given by the stops that it has left."""
    visitors, index = visitors_by_name(problem), problem.poi_index
    drafts = []
    for tour in plan.tours:
        number, team = problem.robot_index[tour.robot], [visitors[name] for name in tour.visitors]
        values = np.zeros(len(problem.pois))
        for visitor in team:
            for poi, weight in visitor.requests.items():
                if poi in index:
                    values[index[poi]] += weight
        route = tuple(index[name] for name in tour.route)
        robot, timing = problem.robots[number], team_timing(problem, number, team)
        drafts.append(TourDraft(robot, number, timing, tour.visitors, seats(team), values, route, tour.delay))
    for number, names in enumerate(underway if drafts else (), len(problem.robots)):
        route = tuple(index[name] for name in names if name in index)
        drafts.append(replace(drafts[0], number=number, team=(), route=route, delay=0.0, underway=True))
    return drafts
