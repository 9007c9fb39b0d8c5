"""Exact pricing, without a list of the routes: branch and bound finds the most profitable, and so a ceiling."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from tourguide.model.problem import Floats
from tourguide.solve.bounds.circuits import Circuits, needs_matrix
from tourguide.solve.budget import Budget, OutOfTimeError
from tourguide.solve.columns.pool import Pool
from tourguide.solve.kernel.library import call
from tourguide.solve.kernel.pricing.records import Node, Tree
from tourguide.solve.kernel.structs import addresses, aligned, padded, point_at
from tourguide.solve.prepare.parties import Demand, Integers
from tourguide.solve.prepare.reach import Reaches

_MOST_KINDS = 50
_MOST_POIS = 62
"""A set of POIs is one word."""
_MOST_POIS_IN_TURN = 34
"""With more, it is quicker to branch on the members of the team."""
_NODES_AT_ONCE = 10_000
_FOUND_AT_ONCE = 64
_NEW_ROUTES = 30
_SECONDS_PER_NODE = 5e-7
_PACING = 0.03
"""The share of its time after which a search that is behind raises its bar again."""
_MOST_HASTE = 1.2
"""A search is behind once the share of it still to do is this many times the share of its time that is left."""


def useful_pois(demand: Demand, reaches: Reaches, robot: int) -> Integers:
    """The POIs within a robot's reach that someone wishes for, or that must come before those."""
    pois = reaches.pois(robot)
    return np.flatnonzero(needs_matrix(demand.problem)[pois[demand.wishes[:, pois].any(axis=0)]].any(axis=0))


def _outermost_first(steps: Floats) -> Integers:
    """Each POI is the farthest from the start and those before it, so the first few settle most of a route's length."""
    apart = np.minimum(steps + steps.T, steps[-2] + steps[:, -1])[:-2, :-2]
    nearest, order = (steps[-2] + steps[:, -1])[:-2], []
    for _ in nearest:
        order.append(int(nearest.argmax()))
        nearest = np.minimum(nearest, apart[order[-1]])
        nearest[order] = -1.0
    return np.array(order, np.int64)


class _KindPricer:
    """The kernel's `Tree` for one kind of robot."""

    def __init__(self, demand: Demand, reaches: Reaches, robots: Sequence[int]) -> None:
        problem, self._demand, self._empty = demand.problem, demand, Pool(demand, robots, None)
        pois = useful_pois(demand, reaches, robots[0])
        self._pois = pois = pois[_outermost_first(Circuits(problem, reaches, robots[0], pois).steps)]
        self._circuits = Circuits(problem, reaches, robots[0], pois)
        steps, count, parties = self._circuits.steps, len(pois), len(demand.parties)
        # [before, POI, after]. A route's first stop is counted from the direct way, which a robot that stays saves.
        through = steps[:-1, :count, None] + steps[:count] - steps[:-1, None, :]
        same = np.eye(count + 2, dtype=bool)
        through[same[:-1, :count, None] | same[:count] | same[:-1, None, :] | same[-2]] = np.inf
        detours = np.maximum(through.min(axis=(0, 2), initial=np.inf) - 1e-9, 0.0)

        # Wishes are rounded up to this unit and prices down, so that no route is lost.
        self.unit, width = 2.0 ** math.ceil(math.log2(demand.wishes.sum()) - 22), padded(parties)
        self._wishes = wishes = np.zeros((count, width), np.float32)
        wishes[:, :parties], bits = np.ceil(demand.wishes.T[pois] / self.unit), 1 << np.arange(count)
        self._nodes = nodes = Node.zeros(count + min(self._empty.seats, parties) + 3)
        self._rows = aligned((2, len(nodes), width), np.float32)
        nodes["gains"], nodes["open"] = map(addresses, self._rows)
        self._tree = tree = Tree.zeros()
        self.bar = 0.0
        """No route that the last search left out makes more."""
        tree["circuit"], tree["nodes"] = self._circuits.record.ctypes.data, nodes.ctypes.data
        tree["pois"], tree["parties"], tree["width"], tree["found_room"] = count, parties, width, _FOUND_AT_ONCE
        tree["by_party"] = self.by_party = count > _MOST_POIS_IN_TURN
        self._held = point_at(
            tree,
            wishes=wishes,
            wanted=bits @ (wishes > 0),
            heaviest=wishes.max(axis=0, initial=0),
            sizes=np.pad(demand.sizes, (0, width - parties), constant_values=1).astype(np.float32),
            best_gains=np.zeros(width, np.float32),
            needs=needs_matrix(problem)[np.ix_(pois, pois)] @ bits,
            detours=detours,
            by_detour=np.argsort(detours, kind="stable"),
            found=np.zeros((_FOUND_AT_ONCE, count + 1), np.int64),
        )

    def best(
        self, prices: Floats, bar: float, most: int, budget: Budget, within: float = math.inf, concession: float = 0.0
    ) -> list[tuple[float, list[int]]]:
        """Up to `most` routes that make more than `bar` and `within` so much of the best, with profits, best first.

        A search that would not end in time raises its bar, by `concession` at a time. May raise `OutOfTimeError`.
        """
        found: dict[frozenset[int], tuple[float, list[int]]] = {}
        self._tree["bar"] = bar / self.unit
        own, paced = budget.part(budget.left), 0.0
        for routes in self._search(prices, own):
            # Each party takes its turn as the first member, so the root's cursor shows how far the search has got.
            to_do = 1 - self._nodes[0]["cursor"] / len(self._demand.parties)
            haste = to_do / max(0.97 - own.used, 0.01)
            if concession and own.used > paced + _PACING and haste > _MOST_HASTE:
                bar, paced = bar + concession * haste**2, own.used
                self._tree["bar"] = bar / self.unit
            if not routes:
                continue
            served = np.array([self._demand.wishes[:, route].sum(axis=1) for route in routes])
            for route, profit in zip(routes, self._empty.profits_of(served - prices)[:, -1].tolist(), strict=True):
                if profit > bar:
                    found[frozenset(route)] = profit, route
            found = dict(sorted(found.items(), key=lambda item: -item[1][0])[:most])
            if profits := [profit for profit, _ in found.values()]:
                bar = max(bar, profits[0] - within, profits[-1] if len(profits) == most else bar)
                self._tree["bar"] = bar / self.unit
        self.bar = bar
        return list(found.values())

    def _search(self, prices: Floats, budget: Budget) -> Iterator[list[list[int]]]:
        tree, root, wanted = self._tree[0], self._nodes[0], self._wishes.sum(axis=0)
        self._rows[:, 0] = wanted - np.pad(np.floor(prices / self.unit), (0, len(wanted) - len(prices))), wanted
        for field in ("inside", "decided", "measured", "variance", "profit"):
            root[field] = 0
        root["length"], root["seats"], root["cap"] = self._circuits.steps[-2, -1], self._empty.seats, 2.0**23
        root["member"], root["cursor"], tree["depth"] = -1, -1, 1
        while tree["depth"]:
            budget.check()
            tree["found_count"] = 0
            nodes = call("branch", self._tree, _NODES_AT_ONCE)
            budget.spend(_SECONDS_PER_NODE * nodes + 2e-5 * (1 + tree["found_count"]))
            yield [self._pois[row[1 : row[0] + 1]].tolist() for row in self._held["found"][: tree["found_count"]]]


class ExactPricing:
    """No plan serves more than `ceiling`, which `prices` gave.

    Its routes take the quickest way round between their stops, so the evaluator may refuse some of them.
    """

    def __init__(self, demand: Demand, reaches: Reaches) -> None:
        self._demand = demand
        self._pricers = [_KindPricer(demand, reaches, robots) for robots in demand.kinds]
        self.ceiling, self.prices = np.inf, np.zeros(len(demand.parties))
        self._profits: list[float] = []
        self.wish = float(np.mean(demand.weights))
        """The weight of a typical wish."""

    @staticmethod
    def suits(demand: Demand, reaches: Reaches) -> bool:
        """Whether there are few enough POIs, and kinds of robot."""
        return len(demand.kinds) <= _MOST_KINDS and all(
            len(useful_pois(demand, reaches, robot)) <= _MOST_POIS for robot, *_ in demand.kinds
        )

    @property
    def paces_itself(self) -> bool:
        """Whether `better_routes` can concede more than it is asked to, in order to end in time."""
        return len(self._pricers) == 1 and self._pricers[0].by_party

    def better_routes(
        self, prices: Floats, pools: Sequence[Pool], budget: Budget, tolerance: float = 0.0
    ) -> list[tuple[int, list[int]]] | None:
        """Some routes, with their kinds, that make more than any in that kind's pool; or None if time ends.

        It may lower the ceiling. It looks no further once no route can beat its best by `tolerance`, which is much
        quicker, and leaves the ceiling higher by that much for each robot.
        """
        # In whole units, the many routes that tie with the best known one do not seem to beat it.
        routes, best, prices = [], [], np.floor(prices / self._pricers[0].unit) * self._pricers[0].unit
        concession = max(0.05 * tolerance, 0.05 * self.wish) * self.paces_itself
        for kind, (pricer, pool) in enumerate(zip(self._pricers, pools, strict=True)):
            known = float(pool.profits(prices)[:, -1].max(initial=0.0))
            try:
                found = pricer.best(prices, known + tolerance, _NEW_ROUTES, budget, -tolerance or math.inf, concession)
            except OutOfTimeError:
                return None
            routes += [(kind, route) for _, route in found]
            best.append(max(found[0][0] if found else known, pricer.bar))
        level = prices.sum() + np.dot([len(robots) for robots in self._demand.kinds], best)
        if level < self.ceiling:
            self.ceiling, self.prices, self._profits = level, prices, best
        return routes

    def pools_within(self, gap: float, most: int, budget: Budget) -> list[Pool] | None:
        """Every route that makes within `gap` of its kind's best at `prices`; or None if that is `most` or too slow."""
        pools = []
        for robots, pricer, best in zip(self._demand.kinds, self._pricers, self._profits, strict=True):
            try:
                found = pricer.best(self.prices, best - max(gap, 0.0) - 1e-6 * self.ceiling, most, budget)
            except OutOfTimeError:
                return None
            if len(found) == most:
                return None
            pools.append(Pool(self._demand, robots, None))
            stops = {frozenset(route) for _, route in found}
            parts = {pois - {poi} for pois in stops for poi in pois}
            for route in [[], *(route for _, route in found if frozenset(route) not in parts)]:
                pools[-1].add(route)
        return pools
