"""Column generation: a linear program picks among whole tours, and its prices for the parties suggest more.

The ceiling never rests on the solver. For any prices of 0 or more, no plan from the pools serves more than all the
prices together plus, for each robot, the best profit that one tour could make at those prices.
"""

from collections.abc import Callable, Sequence

import numpy as np

from tourguide.model.problem import Floats
from tourguide.solve.budget import Budget
from tourguide.solve.columns.master import Column, Master
from tourguide.solve.columns.pool import SECONDS_PER_CELL, Pool
from tourguide.solve.columns.pricing import ExactPricing
from tourguide.solve.prepare.parties import Assignment, Demand, Integers

_SHORTLIST = 500
_NEW_COLUMNS = 60
_SMOOTHING = 0.8
"""The program's prices swing wildly, so they are mixed with this much of the best so far."""
_PROHIBITIVE = 1e6
_SHRINK_AT = 0.8
"""The program is built again, smaller, once fixed tours leave only this share of its parties."""


HeuristicPricer = Callable[[Assignment, Floats, Budget], Sequence[Sequence[int]]]
"""Given a tour for each robot to start from, and prices, finds each a profitable route."""


class ColumnGeneration:
    """The program. Without a heuristic the pools must be complete, and then `ceiling` bounds the served weight."""

    def __init__(
        self, demand: Demand, pools: Sequence[Pool], heuristic: HeuristicPricer | None, random: np.random.Generator
    ) -> None:
        self.pools, self._heuristic, self._random = pools, heuristic, random
        self.best_prices = self._centre = 0.6 * demand.wishes.sum(axis=1)
        self.ceiling = self._level = np.inf
        self.fixed: list[Column] = []
        self._unit = float(demand.wishes.sum(axis=1).max())
        self._root = self._master = Master(
            range(len(demand.parties)), [len(pool.robots) for pool in pools], self._unit, random
        )
        self._favoured: list[Column] = []
        self._shortlists = [np.arange(len(pool.served)) for pool in pools]
        self._taken, self._idle = np.zeros(len(demand.parties), bool), [len(pool.robots) for pool in pools]

    @property
    def shares(self) -> dict[Column, float]:
        """The tours that the last solution uses, and how much, apart from those that were fixed."""
        return self._master.shares

    @property
    def value(self) -> float:
        """The weight that the last solution serves."""
        return sum(tour.served for tour in self.fixed) + sum(tour.served * share for tour, share in self.shares.items())

    def add_plan(self, plan: Assignment) -> list[Column]:
        """Undo every `fix`, and offer the program the tours of a plan."""
        for tour in self._favoured:
            self._root.favour(tour, False)
        self.fixed, self._favoured, self._master = [], [], self._root
        self._taken[:], self._idle = False, [len(pool.robots) for pool in self.pools]
        self._centre, self._level = self.best_prices, np.inf
        tours = [
            self._column(kind, self._add_route(kind, plan.routes[robot]), tuple(sorted(plan.teams[robot])))
            for kind, pool in enumerate(self.pools)
            for robot in pool.robots
            if plan.teams[robot]
        ]
        for tour in tours:
            self._root.add(tour)
        return tours

    def fix(self, tour: Column) -> bool:
        """Insist on a tour, unless it clashes with those fixed already."""
        if self._taken.take(tour.team).any() or not self._idle[tour.kind]:
            return False
        self._taken[list(tour.team)], self._level = True, np.inf
        self._idle[tour.kind] -= 1
        self.fixed.append(tour)
        self._master.favour(tour)
        if self._master is self._root:
            self._favoured.append(tour)
        return True

    def as_plan(self, tours: Sequence[Column]) -> Assignment:
        """Hand tours to robots of their kinds, for as long as there are any."""
        count, idle = sum(len(pool.robots) for pool in self.pools), [list(pool.robots) for pool in self.pools]
        teams: list[Sequence[int]] = [()] * count
        routes: list[Sequence[int]] = [[]] * count
        for tour in tours:
            if idle[tour.kind]:
                robot = idle[tour.kind].pop(0)
                teams[robot], routes[robot] = tour.team, self.pools[tour.kind].route(tour.route)
        return Assignment(teams, routes)

    def solve(self, budget: Budget) -> bool:
        """Solve the program as it stands. Returns whether that was done in time."""
        free = np.flatnonzero(~self._taken).tolist()
        if len(free) < _SHRINK_AT * len(self._master.party_rows):
            smaller, remaining = Master(free, self._idle, self._unit, self._random), set(free)
            for tour in self._master.columns:
                if remaining.issuperset(tour.team):
                    smaller.add(tour)
            self._master = smaller
        if not self._master.solve(budget):
            return False
        self._duals = np.zeros(len(self._taken))
        self._duals[free] = [self._master.prices[party] for party in free]
        return True

    def extend(self, budget: Budget) -> bool:
        """After `solve`, add tours that may improve the program. Returns whether there were any."""
        if self._heuristic and self.shares:
            self._price_by_annealing(
                self._heuristic, _SMOOTHING * self._centre + (1 - _SMOOTHING) * self._duals, budget
            )
        if self._level == np.inf:
            self._price(self._centre, budget)
        fixed = sum(tour.served for tour in self.fixed)
        for smoothing in (_SMOOTHING, _SMOOTHING / 2, 0.0):
            if self._level + fixed - self.value <= 2e-3 * self._unit or budget.over:
                break
            if self._generate(smoothing * self._centre + (1 - smoothing) * self._duals, budget):
                return True
        return False

    def exact(self, exact: ExactPricing, tolerance: float, budget: Budget) -> bool | None:
        """With nothing fixed, add routes that beat the pools' at the best prices by more than `tolerance`.

        Returns whether there were any, or None if the time ended first.
        """
        routes = exact.better_routes(self.best_prices, self.pools, budget, tolerance)
        for kind, route in routes or ():
            self._add_route(kind, route)
        return None if routes is None else bool(routes)

    def _column(self, kind: int, route: int, team: tuple[int, ...]) -> Column:
        return Column(kind, route, team, sum(self.pools[kind].served[route].take(team).tolist()) if team else 0.0)

    def _add_route(self, kind: int, route: Sequence[int]) -> int:
        index = self.pools[kind].add(route)
        if index not in self._shortlists[kind]:
            self._shortlists[kind], self._level = np.append(self._shortlists[kind], index), np.inf
        return index

    def _asking(self, prices: Floats) -> Floats:
        """These prices, with the parties of fixed tours out of reach."""
        return np.where(self._taken, _PROHIBITIVE * self._unit, prices)

    def _price_by_annealing(self, heuristic: HeuristicPricer, prices: Floats, budget: Budget) -> None:
        tours = list(self.shares)
        starts = self.as_plan([tours[index] for index in self._random.permutation(len(tours))])
        routes = heuristic(starts, self._asking(prices), budget)
        for kind, pool in enumerate(self.pools):
            for robot in pool.robots:
                self._add_route(kind, routes[robot])

    def _price(self, prices: Floats, budget: Budget) -> list[Integers]:
        """Each kind's routes, the most profitable first. The prices become the centre if they are the best so far."""
        level, ranked = prices[~self._taken].sum(), []
        for kind, pool in enumerate(self.pools):
            thorough = not self._heuristic and not self.fixed
            if not len(self._shortlists[kind]):
                self._add_route(kind, [])
            routes = np.arange(len(pool.served)) if thorough else self._shortlists[kind]
            profits = pool.profits(self._asking(prices), slice(None) if thorough else routes)[:, -1]
            ranked.append(routes[np.argsort(-profits, kind="stable")])
            if not self.fixed:
                self._shortlists[kind] = ranked[-1][: _SHORTLIST * (4 if thorough else 1)]
            level += self._idle[kind] * profits.max()
            budget.spend(SECONDS_PER_CELL * len(routes) * len(prices) + 1e-4)
        if level < self._level:
            self._centre, self._level = prices, level
        if not self.fixed and (level < self.ceiling or self._heuristic):
            self.best_prices, self.ceiling = self._centre, np.inf if self._heuristic else level
        return ranked

    def _generate(self, prices: Floats, budget: Budget) -> bool:
        added, asking = 0, self._asking(prices)
        for kind, routes in enumerate(self._price(prices, budget)):
            for route in routes[: min(max(3, _NEW_COLUMNS // len(self.pools)), 8 * self._idle[kind])].tolist():
                added += self._master.add(self._column(kind, route, self.pools[kind].team(asking, route)))
        budget.spend(4e-5 * added)
        return added > 0
