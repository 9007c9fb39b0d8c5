"""Exact pricing by branch and bound, against pricing a list of every route."""

import numpy as np
import pytest

from support.halls import hall
from support.searching import ample, parts_for
from tourguide.solve.budget import Budget
from tourguide.solve.columns import pricing
from tourguide.solve.columns.partition import Partition
from tourguide.solve.columns.pool import Pool
from tourguide.solve.columns.pricing import ExactPricing


@pytest.fixture(params=[62, 0], ids=["by_poi", "by_party"], autouse=True)
def branching(request, monkeypatch):
    monkeypatch.setattr(pricing, "_MOST_POIS_IN_TURN", request.param)


class Priced:
    """Teams are small, since branching on their members takes a time that is exponential in their size."""

    def __init__(self, seed, plain=False):
        parts = parts_for(hall(seed, pois=13, robots=3 + seed % 3, visitors=8 + seed % 5, limit=170, plain=plain))
        self.demand = demand = parts.demand
        self.exact = ExactPricing(demand, parts.reaches)
        shares = np.random.default_rng(seed).uniform(0, 0.8, len(demand.parties))
        self.prices = np.round(64 * shares * demand.wishes.sum(axis=1)) / 64
        self.empty = [Pool(demand, robots, None) for robots in demand.kinds]
        self.whole = [Pool(demand, *each) for each in zip(demand.kinds, parts.catalogues(), strict=True)]
        self.profits = [pool.profits(self.prices)[:, -1] for pool in self.whole]
        best = (len(robots) * each.max() for robots, each in zip(demand.kinds, self.profits, strict=True))
        self.ceiling = self.prices.sum() + sum(best)

    def price(self, tolerance=0.0, budget=None):
        return self.exact.better_routes(self.prices, self.empty, budget or ample(), tolerance)


@pytest.mark.parametrize("tolerance", [0.0, 0.7])
@pytest.mark.parametrize("seed", range(30))
def test_the_ceiling_is_never_below_that_of_the_best_route(seed, tolerance):
    case = Priced(seed)
    case.price(tolerance)
    assert case.exact.ceiling >= case.ceiling - 1e-6


@pytest.mark.parametrize("tolerance", [0.0, 0.7])
@pytest.mark.parametrize("seed", range(10))
def test_the_ceiling_of_a_plain_problem_is_within_the_tolerance(seed, tolerance):
    case = Priced(seed, plain=True)
    case.price(tolerance)
    assert -1e-6 <= case.exact.ceiling - case.ceiling <= tolerance * len(case.demand.problem.robots) + 1e-6


@pytest.mark.parametrize("seed", range(30))
def test_every_team_close_to_the_best_has_a_route_that_serves_it_as_well(seed):
    case = Priced(seed, plain=seed % 2 == 0)
    case.price()
    gap = 1.5 + case.exact.ceiling - case.ceiling
    for pool, profits, near in zip(case.whole, case.profits, case.exact.pools_within(gap, 10**6, ample()), strict=True):
        for route in np.flatnonzero(profits >= profits.max() - 1.5):
            team = list(pool.team(case.prices, route))
            assert near.served[:, team].sum(axis=1).max() >= pool.served[route, team].sum() - 1e-9


def test_pricing_that_is_behind_concedes_more_and_its_ceiling_still_holds(monkeypatch, request):
    monkeypatch.setattr(pricing, "_NODES_AT_ONCE", 5)
    hurried = []
    for seed in range(12):
        case, spent = Priced(seed, plain=True), Budget(0.0, 10**9)
        case.price(budget=spent)
        case = Priced(seed, plain=True)
        if case.price(budget=spent.part(0.7 * (spent.seconds - spent.left))) is not None:
            hurried.append(case.exact.ceiling - case.ceiling)
    assert min(hurried, default=0) >= -1e-6
    assert (max(hurried, default=0) > 0.01) == ("by_party" in request.node.name)


def test_pricing_that_is_cut_short_claims_nothing():
    case = Priced(0)
    assert case.price(budget=Budget(0.0)) is None
    assert case.exact.ceiling == np.inf
    case.price()
    assert case.exact.pools_within(1000.0, 2, ample()) is None


@pytest.mark.parametrize("seed", range(5))
def test_a_plan_that_meets_the_ceiling_leaves_a_program_that_can_be_solved(seed):
    case = Priced(seed)
    case.price()
    near, ceiling = case.exact.pools_within(-1.0, 10**6, ample()), case.exact.ceiling
    assert all(len(pool.served) for pool in near)
    assert Partition(case.demand, near, case.prices, ceiling).solve(-1.0, ample()).ceiling == ceiling
