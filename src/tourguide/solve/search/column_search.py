"""The search over whole tours: column generation, rounding to whole plans, and integer programs for a proof."""

import math
from collections.abc import Sequence
from functools import partial

from tourguide.model import InvalidPlanError
from tourguide.model.problem import Floats
from tourguide.solve.budget import Budget
from tourguide.solve.columns.generation import ColumnGeneration
from tourguide.solve.columns.partition import Partition
from tourguide.solve.columns.pool import SECONDS_PER_CELL, Pool
from tourguide.solve.columns.pricing import ExactPricing
from tourguide.solve.enumeration.catalogue import Catalogue
from tourguide.solve.prepare.parties import Assignment, Demand
from tourguide.solve.prepare.reach import Reaches
from tourguide.solve.search.annealer import Annealer, Worker
from tourguide.solve.search.cooling import cool, full_schedule, repair_schedule
from tourguide.solve.search.incumbent import Incumbent
from tourguide.solve.search.layout import Layout
from tourguide.solve.search.parameters import PARAMETERS

_FEW_ROUTES = 600
"""With fewer routes than this, the integer program is quicker than rounding."""
_MOST_POOLED = 4000
"""Routes for each kind of robot. A longer catalogue is slower to price than branch and bound is."""
_MOST_CELLS = 2e7
"""Of routes times parties in the pools, which bounds their memory."""


def column_seconds(demand: Demand) -> float:
    """About how long this search needs before it beats annealing, when it has to find its own routes."""
    size = len(demand.parties) / 250
    return max(2.0 * size**2, 0.6 * size)


def _fits_pools(demand: Demand, catalogues: Sequence[Catalogue], budget: Budget) -> bool:
    """Whether the pools can hold every route, and there is time to price them all again and again."""
    routes = [len(catalogue.fullest) for catalogue in catalogues]
    cells = sum(routes) * len(demand.parties)
    seconds = 20 * cells * SECONDS_PER_CELL + column_seconds(demand) / 5
    return max(routes) <= _MOST_POOLED and cells <= _MOST_CELLS and seconds <= budget.left


def _price_by_annealing(
    layout: Layout, worker: Worker, starts: Assignment, prices: Floats, budget: Budget
) -> list[list[int]]:
    worker.set_temperature(PARAMETERS.pricing_temperature, 0.2)
    budget.spend(moves=4 * PARAMETERS.pricing_moves * len(starts.teams))
    return Annealer(layout, starts, worker).price_tours(worker, prices, PARAMETERS.pricing_moves)


class ColumnSearch:
    """The pools hold the catalogues whole if they can. Otherwise routes come from annealing single robots.

    It also bounds the dropped weight: from whole pools, or by exact pricing if it is given `reaches`.
    """

    def __init__(
        self,
        incumbent: Incumbent,
        worker: Worker,
        catalogues: Sequence[Catalogue] | None,
        reaches: Reaches | None,
        budget: Budget,
    ) -> None:
        self._incumbent, self._worker, self._demand = incumbent, worker, incumbent.layout.demand
        demand, self._everything = self._demand, float(self._demand.wishes.sum())
        self._complete = whole = bool(catalogues and _fits_pools(demand, catalogues, budget))
        pools = [
            Pool(demand, robots, catalogues[kind] if catalogues and whole else None)
            for kind, robots in enumerate(demand.kinds)
        ]
        # A bound method would make a cycle, and keep the pools in memory after the solve.
        heuristic = None if whole else partial(_price_by_annealing, incumbent.layout, worker)
        self._columns = ColumnGeneration(demand, pools, heuristic, worker.random)
        self._exact = (
            ExactPricing(demand, reaches) if reaches and not whole and ExactPricing.suits(demand, reaches) else None
        )
        self._tolerances = list(PARAMETERS.pricing_tolerances)
        self._gap, self._exhausted = -1.0, not (whole or self._exact)

    def run(self, budget: Budget) -> None:
        """Work until the budget ends."""
        columns, random, turn = self._columns, self._worker.random, 0
        while not budget.over:
            tours = columns.add_plan(self._incumbent.best)
            if turn % 3 == 0:
                self._converge(budget, 0.7 if self._complete else 0.4)
                if self._exact:
                    self._tighten(self._exact, budget.part(0.85 * budget.left))
            else:
                for index in random.permutation(len(tours))[: int(len(tours) * random.uniform(0.3, 0.7))]:
                    columns.fix(tours[index])
                self._converge(budget, 0.2)
            if turn == 0 and self._complete and sum(len(pool.served) for pool in columns.pools) < _FEW_ROUTES:
                self._partition(budget.part(0.2 * budget.left))
                columns.add_plan(self._incumbent.best)
            self._round(budget)
            turn += 1
            if turn % 3 == 0 and not self._exhausted:
                self._partition(budget.part(0.5 * budget.left))
            elif turn % 3 == 0 and len(self._demand.parties) <= 60:
                schedule = full_schedule(self._incumbent, 0.05)
                columns.add_plan(cool(self._incumbent, [self._worker], self._incumbent.best, schedule, budget).best())
            budget.spend(1e-3)

    @property
    def _ceiling(self) -> float:
        return (self._exact or self._columns).ceiling

    def _converge(self, budget: Budget, share: float) -> None:
        """Generate columns until there are no more to find, or a share of the budget has gone."""
        columns, idle, own = self._columns, 0, budget.part(share * budget.left)
        patience = 1 if self._complete else 2 if columns.fixed or self._exact else PARAMETERS.pricing_patience
        while idle < patience and not own.over:
            idle = 0 if columns.solve(own) and columns.extend(own) else idle + 1
            if self._complete:
                self._incumbent.raise_bound(self._everything - self._ceiling)

    def _tighten(self, exact: ExactPricing, budget: Budget) -> None:
        """Raise the bound by exact pricing at ever finer tolerances, and generate columns from the routes it finds."""
        incumbent, tolerances = self._incumbent, self._tolerances
        while not budget.over:
            left, share = budget.left, incumbent.dropped / len(self._demand.problem.robots)
            found = self._columns.exact(exact, tolerances[0] * share, budget)
            incumbent.raise_bound(max(0.0, self._everything - self._ceiling))
            if found:
                self._converge(budget, 0.3)
            elif found is None or not tolerances[0]:
                return
            elif 30 * (took := left - budget.left) < budget.left:
                del tolerances[:-1]
            elif exact.paces_itself:
                # One last search, as fine as the time allows: each wish less of tolerance nearly doubles its length.
                finer = exact.wish * math.log(max(budget.left / took, 1.0)) / PARAMETERS.pricing_growth
                if finer < 0.2 * exact.wish:
                    return
                tolerances[:] = [max(tolerances[0] - finer / max(share, 1e-9), 0.0), 0.0]
            else:
                del tolerances[0]

    def _round(self, budget: Budget) -> None:
        """Fix the tours that the program is surest of, a few at a time, until they make a plan."""
        columns, random = self._columns, self._worker.random
        own = budget.part(0.9 * budget.left)
        robots = len(self._demand.problem.robots)
        while columns.solve(own) and columns.shares:
            if columns.fixed and own.used < 0.7:
                for _ in range(2):
                    if not (columns.extend(own) and columns.solve(own)):
                        break
            # Fix more at once when rounding is behind its budget.
            quota = max(1, round(1.3 * own.used * robots) - len(columns.fixed), (robots - len(columns.fixed)) // 15)
            for tour in sorted(columns.shares, key=lambda tour: -columns.shares[tour] * random.uniform(0.85, 1)):
                if quota > 0 or columns.shares[tour] > 0.99:
                    quota -= columns.fix(tour)
        for tour in sorted(columns.shares, key=lambda tour: -columns.shares[tour]):
            columns.fix(tour)
        tours = columns.as_plan(columns.fixed)
        self._repair(self._demand.complete(tours.teams, tours.routes), budget)

    def _partition(self, budget: Budget) -> None:
        """Look exhaustively for a plan close to the bound, and raise the bound if there is none."""
        columns, incumbent = self._columns, self._incumbent
        if budget.over or self._exhausted or self._ceiling > self._everything * 2:
            return
        step, floor = incumbent.scoreboard.step, self._everything - self._ceiling
        needed = incumbent.dropped - step - floor
        # Just past the gap, so that finding nothing within it rules the value out.
        gap = min(needed, max(incumbent.scoreboard.lower_bound - floor, 2 * self._gap, needed / 8)) + step / 100
        pairs, exact = int(4000 * budget.left), self._exact
        pools = exact.pools_within(gap, pairs + 1, budget) if exact else columns.pools
        prices = exact.prices if exact else columns.best_prices
        if not pools or gap > (partition := Partition(self._demand, pools, prices, self._ceiling)).widest_gap(pairs):
            self._exhausted = True
            return
        outcome = partition.solve(gap, budget)
        incumbent.raise_bound(self._everything - outcome.ceiling)
        if outcome.finished:
            self._tolerances = list(PARAMETERS.pricing_tolerances)
        self._gap, self._exhausted = gap, gap >= needed
        self._repair(outcome.assignment, budget)

    def _repair(self, plan: Assignment | None, budget: Budget) -> None:
        if plan is None:
            return
        try:
            self._demand.plan(plan)
        except InvalidPlanError:  # A catalogue keeps, for the bound's sake, tours that are late by a rounding error.
            return
        self._columns.add_plan(
            cool(self._incumbent, [self._worker], plan, repair_schedule(self._incumbent, 0.04), budget).best()
        )
