"""Set partitioning: an integer program picks routes from the pools, and matches the parties to them.

Column generation's prices shrink the program. A plan serves the ceiling less the reduced costs of its tours, so a plan
within some gap of the ceiling has no route, and no party on a route, whose own is more than that gap.
"""

from collections import defaultdict
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass

import numpy as np
from ortools.linear_solver import pywraplp

from tourguide.model.problem import Floats
from tourguide.solve.budget import Budget
from tourguide.solve.columns.pool import Pool
from tourguide.solve.prepare.parties import Assignment, Demand

_SETTINGS = (
    "misc/catchctrlc = FALSE",
    "separating/maxroundsroot = 3",
    "separating/maxrounds = 0",
    "presolving/maxrestarts = 0",
)
_Choice = tuple[int, int]
"""A kind of robot, and a route in its pool."""


@dataclass(frozen=True)
class PartitionResult:
    """What one program found."""

    ceiling: float
    """No plan from the pools serves more."""
    assignment: Assignment | None
    finished: bool


def _run(solver: pywraplp.Solver, budget: Budget) -> int:
    """Solve, and return the status. The solver is interrupted if the budget ends first."""
    if budget.over:
        return solver.NOT_SOLVED
    if not budget.counted:
        solver.SetTimeLimit(max(1, int(1000 * budget.left)))
    exactly = pywraplp.MPSolverParameters()
    exactly.SetDoubleParam(exactly.RELATIVE_MIP_GAP, 0.0)
    with ThreadPoolExecutor(1, "tourguide-program") as worker:
        work = worker.submit(solver.Solve, exactly)
        while not wait([work], 0.02).done:
            if budget.over:
                solver.InterruptSolve()
        return work.result()


def _reduced_costs(pool: Pool, prices: Floats, demand: Demand) -> Floats:
    """[route, party], at least how much less than the best tour one with this route and this party makes."""
    profits = pool.profits(prices)
    others = profits[:, np.maximum(pool.seats - demand.sizes, 0)]
    reduced = profits[:, -1].max(initial=0.0) - np.minimum(profits[:, -1:], others + pool.served - prices)
    return np.where(demand.sizes <= pool.seats, reduced, np.inf)


class Partition:
    """Builds and solves programs for widening gaps below one ceiling."""

    def __init__(self, demand: Demand, pools: Sequence[Pool], prices: Floats, ceiling: float) -> None:
        self._demand, self._pools, self._ceiling = demand, pools, ceiling
        self._unit = min(demand.weights)
        self._reduced_costs = [_reduced_costs(pool, prices, demand) for pool in pools]

    def widest_gap(self, pairs: int) -> float:
        """The gap whose program has about so many pairs of a route and a party."""
        reduced = np.concatenate([each.ravel() for each in self._reduced_costs])
        return float(np.partition(reduced, pairs)[pairs]) if len(reduced) > pairs else np.inf

    def solve(self, gap: float, budget: Budget) -> PartitionResult:
        """Look for the best plan within `gap` of the ceiling."""
        solver = pywraplp.Solver.CreateSolver("SCIP")
        nodes = f"limits/totalnodes = {int(50 * budget.left) + 1}" if budget.counted else ""
        solver.SetSolverSpecificParametersAsString("\n".join([*_SETTINGS, nodes]))
        copies, joins = self._build(solver, gap + 1e-9 * self._ceiling, budget)
        status = _run(solver, budget)
        budget.spend(1e-4 * len(joins) + (0.02 * solver.nodes() if status <= solver.FEASIBLE else 0.0))
        if status not in (solver.OPTIMAL, solver.FEASIBLE):
            return PartitionResult(self._ceiling, None, False)
        ceiling = min(self._ceiling, max(self._ceiling - gap, solver.Objective().BestBound() * self._unit))
        counts = {choice: round(count.solution_value()) for choice, count in copies.items()}
        pairs = [pair for pair, join in joins.items() if join.solution_value() > 0.5]
        return PartitionResult(ceiling, self._assign(counts, pairs), status == solver.OPTIMAL)

    def _build(
        self, solver: pywraplp.Solver, gap: float, budget: Budget
    ) -> tuple[dict[_Choice, pywraplp.Variable], dict[tuple[_Choice, int], pywraplp.Variable]]:
        """How many robots take each route, and whether each party joins it. A party may be left out, unserved."""
        sizes, objective, below = self._demand.sizes.tolist(), solver.Objective(), -solver.infinity()
        objective.SetMaximization()
        once = [solver.Constraint(below, 1) for _ in sizes]
        copies, joins = {}, {}
        for kind, (pool, reduced) in enumerate(zip(self._pools, self._reduced_costs, strict=True)):
            fleet = solver.Constraint(below, len(pool.robots))
            for route in np.flatnonzero(reduced.min(axis=1) <= gap).tolist():
                if budget.over:
                    break
                count = copies[kind, route] = solver.IntVar(0, len(pool.robots), "")
                seats = solver.Constraint(below, 0)
                fleet.SetCoefficient(count, 1)
                seats.SetCoefficient(count, -pool.seats)
                for party in np.flatnonzero(reduced[route] <= gap).tolist():
                    # With equal sizes the matching is a flow, whose optimum is whole by itself.
                    join = joins[(kind, route), party] = solver.Var(0, 1, max(sizes) > 1, "")
                    objective.SetCoefficient(join, pool.served[route, party] / self._unit)
                    once[party].SetCoefficient(join, 1)
                    seats.SetCoefficient(join, sizes[party])
                    taken = solver.Constraint(below, 0)
                    taken.SetCoefficient(join, 1)
                    taken.SetCoefficient(count, -1)
        return copies, joins

    def _assign(self, counts: dict[_Choice, int], pairs: list[tuple[_Choice, int]]) -> Assignment | None:
        """Hand the routes to robots and seat the parties, largest first; or None if they do not pack that way."""
        robots, sizes = self._demand.problem.robots, self._demand.sizes
        teams: list[list[int]] = [[] for _ in robots]
        routes: list[list[int]] = [[] for _ in robots]
        idle, takers = [list(pool.robots) for pool in self._pools], defaultdict(list)
        for (kind, route), count in counts.items():
            for _ in range(count):
                takers[kind, route].append(idle[kind].pop(0))
                routes[takers[kind, route][-1]] = self._pools[kind].route(route)
        for choice, party in sorted(pairs, key=lambda pair: -sizes[pair[1]]):
            for robot in takers[choice]:
                if sizes[[*teams[robot], party]].sum() <= robots[robot].capacity:
                    teams[robot].append(party)
                    break
        return self._demand.complete(teams, routes)
