"""The best teams for fixed routes."""

from collections.abc import Mapping, Sequence
from contextlib import suppress

import numpy as np
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

from tourguide.model import Problem
from tourguide.model.problem import Floats
from tourguide.solve.budget import Budget, OutOfTimeError
from tourguide.solve.paper.exact import engines
from tourguide.solve.paper.exact.program import Program
from tourguide.solve.paper.exact.teams import SeatedTogether, Teams, TeamVariables, groups_of

_COST_STEPS = 1e9  # The flow solver needs whole costs.
_SECONDS_PER_PAIR = 2e-6  # Of a visitor and a robot. The flow solver cannot be interrupted.


def match(problem: Problem, routes: Mapping[str, Sequence[str]], teams: Teams, budget: Budget, seed: int) -> Teams:
    """The teams that drop least: by a minimum-cost flow, or by an integer program if parties must stay whole.

    Without the time for that, `teams` stay as they are.
    """
    groups = groups_of(problem)
    if len(groups) * len(problem.robots) * _SECONDS_PER_PAIR > budget.left:
        return teams
    missed = np.ones((len(problem.pois), len(problem.robots)))
    for index, robot in enumerate(problem.robots):
        missed[[problem.poi_index[poi] for poi in routes[robot.name]], index] = 0.0
    dropped = np.zeros((len(groups), len(problem.robots)))
    for index, group in enumerate(groups):
        dropped[index] = np.array(list(group.wishes.values())) @ missed[[problem.poi_index[p] for p in group.wishes]]
    if not dropped.any():
        return teams
    if all(group.size == 1 for group in groups):
        return _by_flow(problem, dropped)
    return _by_program(problem, groups, dropped, teams, budget, seed)


def _by_flow(problem: Problem, dropped: Floats) -> Teams:
    visitors, robots = dropped.shape
    sink, flow = visitors + robots, SimpleMinCostFlow()
    who, guide = np.divmod(np.arange(dropped.size), robots)
    costs = np.rint(dropped.ravel() * _COST_STEPS / dropped.max()).astype(np.int64)
    arcs = flow.add_arcs_with_capacity_and_unit_cost(who, visitors + guide, np.ones_like(costs), costs)
    for index, robot in enumerate(problem.robots):
        flow.add_arc_with_capacity_and_unit_cost(visitors + index, sink, min(robot.capacity, visitors), 0)
    flow.set_nodes_supplies(np.append(np.arange(visitors), sink), np.append(np.ones(visitors, np.int64), -visitors))
    if (status := flow.solve()) != flow.OPTIMAL:
        raise RuntimeError(f"The matching failed: {status}.")
    teams: dict[str, list[str]] = {robot.name: [] for robot in problem.robots}
    for visitor, chosen in zip(problem.visitors, flow.flows(arcs).reshape(dropped.shape).argmax(axis=1), strict=True):
        teams[problem.robots[chosen].name].append(visitor.name)
    return teams


def _by_program(
    problem: Problem, groups: Sequence[SeatedTogether], dropped: Floats, teams: Teams, budget: Budget, seed: int
) -> Teams:
    program = Program()
    choices = TeamVariables(program, problem, groups)
    choices.suggest(teams)
    for choice, costs in zip(choices.follows, dropped.tolist(), strict=True):
        program.costs.update(zip(choice, costs, strict=True))
    found = [teams]
    with suppress(OutOfTimeError):
        engines.run(program, budget, seed, lambda values: found.append(choices.teams(values)), small=True)
    return found[-1]
