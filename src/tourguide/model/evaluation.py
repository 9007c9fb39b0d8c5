"""The one evaluator of a plan: plain, slow, and the judge of every solver."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from statistics import NormalDist
from weakref import WeakKeyDictionary

from tourguide.model.errors import InvalidPlanError
from tourguide.model.plan import DroppedWish, Plan, Stop, Tour
from tourguide.model.problem import Problem, Visitor
from tourguide.model.teams import team_timing

TOLERANCE = 1e-7
"""Seconds by which rounding may carry a time past a limit or a window."""

_NORMAL = NormalDist()
_ALWAYS = (0.0, math.inf)
_BY_NAME: WeakKeyDictionary[Problem, dict[str, Visitor]] = WeakKeyDictionary()


def safety_factor(on_time: float | None) -> float:
    """How many standard deviations a tour must leave between its mean time and its limit."""
    return _NORMAL.inv_cdf(on_time) if on_time is not None and on_time > 0.5 else 0.0


def chance_within(mean: float, sd: float, limit: float) -> float:
    """The chance that a Gaussian time is at most `limit`."""
    return _NORMAL.cdf((limit - mean) / sd) if sd > 0 else float(mean <= limit + TOLERANCE)


def expected_overtime(mean: float, sd: float, limit: float) -> float:
    """The expected seconds by which a Gaussian time passes `limit`."""
    if sd <= 0:
        return max(0.0, mean - limit)
    room = (limit - mean) / sd
    return max(0.0, sd * (_NORMAL.pdf(room) - room * 0.5 * math.erfc(room / math.sqrt(2))))


def visitors_by_name(problem: Problem) -> Mapping[str, Visitor]:
    """The problem's visitors, indexed once."""
    if problem not in _BY_NAME:
        _BY_NAME[problem] = {visitor.name: visitor for visitor in problem.visitors}
    return _BY_NAME[problem]


def evaluate_tour(problem: Problem, robot: str, route: Sequence[str], visitors: Sequence[str] = ()) -> Tour:
    """Time one robot's route, or raise `InvalidPlanError`.

    Windows are kept in expectation, and waiting for one is not credited with absorbing any spread.
    """
    _require(robot in problem.robot_index, f'Robot "{robot}" is unknown.')
    by_name = visitors_by_name(problem)
    index, team = problem.robot_index[robot], [by_name[name] for name in visitors if name in by_name]
    guide, timing = problem.robots[index], team_timing(problem, index, team)
    people = sum(by_name[name].size if name in by_name else 1 for name in visitors)
    _require(people <= guide.capacity, f'"{robot}" leads {people} but seats {guide.capacity}.')
    if not route:
        return Tour(robot, tuple(visitors), (), 0.0, 0.0, 1.0)

    stops: dict[str, Stop] = {}
    here, clock, variance = problem.start, 0.0, 0.0
    leg, leg_sd = timing.leg_mean.item, timing.leg_sd.item
    for name in route:
        if (there := problem.poi_index.get(name)) is None:
            raise InvalidPlanError(f'"{robot}" visits the unknown POI "{name}".')
        poi = problem.pois[there]
        opens, closes = poi.window or _ALWAYS
        clock += leg(here, there)
        if name in stops:
            raise InvalidPlanError(f'"{robot}" visits "{name}" twice.')
        if poi.after and not all(first in stops for first in poi.after):
            raise InvalidPlanError(f'"{robot}" visits "{name}" before its prerequisites.')
        if not clock <= closes + TOLERANCE:
            raise InvalidPlanError(f'"{robot}" reaches "{name}" after its window.')
        stops[name] = stop = Stop(name, clock) if clock >= opens else Stop(name, opens, opens - clock)
        clock = stop.arrive + timing.visit_mean.item(there)
        variance += leg_sd(here, there) ** 2 + timing.visit_sd.item(there) ** 2
        here = there
    mean = clock + leg(here, problem.end)
    sd = math.sqrt(variance + leg_sd(here, problem.end) ** 2)
    needed = mean + safety_factor(problem.on_time) * sd
    _require(needed <= guide.time_limit + TOLERANCE, f'"{robot}" needs {needed:.1f} s of its {guide.time_limit:g} s.')
    on_time = chance_within(mean, sd, guide.time_limit)
    overtime = expected_overtime(mean, sd, guide.time_limit - guide.margin)
    return Tour(robot, tuple(visitors), tuple(stops.values()), mean, sd, on_time, overtime)


def evaluate(problem: Problem, teams: Mapping[str, Sequence[str]], routes: Mapping[str, Sequence[str]]) -> Plan:
    """Score teams and routes, both by robot name, or raise `InvalidPlanError`.

    Visitors in no team are waiting. A robot without a team gets no tour.
    """
    for robot in {*teams, *routes}:
        _require(robot in problem.robot_index, f'Robot "{robot}" is unknown.')
    guide_of = _guides(problem, teams)
    tours = tuple(
        evaluate_tour(problem, robot.name, routes.get(robot.name, ()), teams[robot.name])
        for robot in problem.robots
        if teams.get(robot.name)
    )
    seen = {tour.robot: set(tour.route) for tour in tours}
    wishes = tuple(
        DroppedWish(visitor.name, poi, weight)
        for visitor in problem.visitors
        if visitor.name in guide_of
        for poi, weight in visitor.requests.items()
        if poi not in seen[guide_of[visitor.name]]
    )
    dropped = math.fsum(wish.weight for wish in wishes)
    objective = problem.dropped_weight * dropped + problem.overtime_weight * math.fsum(tour.overtime for tour in tours)
    waiting = tuple(visitor.name for visitor in problem.visitors if visitor.name not in guide_of)
    return Plan(tours, waiting, dropped, objective, wishes)


def _guides(problem: Problem, teams: Mapping[str, Sequence[str]]) -> dict[str, str]:
    """Each seated visitor's robot, once the teams are known to be disjoint and the parties whole."""
    known = visitors_by_name(problem)
    for name, count in Counter(name for team in teams.values() for name in team).items():
        if name not in known or count > 1:
            raise InvalidPlanError(f'Visitor "{name}" ' + (f"has {count} seats." if name in known else "is unknown."))
    guide_of = {name: robot for robot, team in teams.items() for name in team}
    party_guides: dict[str, str | None] = {}
    for visitor in problem.visitors:
        if visitor.party:
            guide = guide_of.get(visitor.name)
            _require(party_guides.setdefault(visitor.party, guide) == guide, f'Party "{visitor.party}" is split.')
    return guide_of


def _require(holds: bool, fault: str) -> None:
    if not holds:
        raise InvalidPlanError(fault)
