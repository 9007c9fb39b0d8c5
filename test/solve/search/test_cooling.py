"""The compiled annealer alone, against the plain evaluator and against brute force."""

import math

import numpy as np
import pytest

from support.brute_force import brute_force, mixed_problem
from support.halls import asking, corridor, hall
from support.searching import ample, parts_for
from tourguide.model import Poi, Robot
from tourguide.solve.search.annealer import Worker
from tourguide.solve.search.cooling import CoolingSchedule, cool, finishing_schedule


def annealed(problem, moves, threads=1):
    """The plan, and its objective by the kernel's own account."""
    demand, _, incumbent, worker = parts_for(problem)
    workers = [worker, *(Worker(incumbent.layout, np.random.default_rng(rank)) for rank in range(1, threads))]
    cool(incumbent, workers, incumbent.best, CoolingSchedule(1.0, 0.05, 0.1, moves), ample())
    cool(incumbent, workers, incumbent.best, finishing_schedule(incumbent), ample())
    return demand.plan(incumbent.best), incumbent.scoreboard.score[1]


@pytest.mark.parametrize("seed", range(40))
def test_the_kernel_and_the_evaluator_agree(seed):
    problem = hall(seed, pois=5 + seed, robots=1 + seed % 6, visitors=4 + seed // 2)
    plan, objective = annealed(problem, 3000, threads=2 if len(problem.robots) > 3 else 1)
    assert objective == pytest.approx(plan.objective, rel=1e-5, abs=0.05)


@pytest.mark.parametrize("seed", range(30))
def test_annealing_finds_the_optimum_of_small_problems(seed):
    problem, _ = mixed_problem(seed)
    assert annealed(problem, 5000)[0].objective == pytest.approx(brute_force(problem).objective, abs=1e-3)


def test_a_wish_at_the_far_end_of_one_way_rooms_that_nobody_asked_for():
    count = 25
    distances = np.full((count + 1, count + 1), math.inf)
    distances[np.arange(count + 1), (np.arange(count + 1) + 1) % (count + 1)] = 1.0
    names = [f"room{index}" for index in range(count)]
    problem = corridor(names, [Robot("guide", 1, 30)], [asking("ann", "room12")], distances=distances)
    assert annealed(problem, 500)[0].tours[0].route == tuple(names)


def test_a_wish_behind_a_chain_of_prerequisites_that_nobody_asked_for():
    pois = [Poi(f"room{index}", after=(f"room{index + 1}",) if index < 9 else ()) for index in range(10)]
    plan, _ = annealed(corridor(pois, [Robot("guide", 1, 200)], [asking("ann", "room0")]), 500)
    assert plan.tours[0].route == tuple(poi.name for poi in reversed(pois))


@pytest.mark.parametrize(("limit", "dropped"), [(40.0, 0), (40.0 - 1e-6, 1)])
def test_a_limit_is_met_to_the_microsecond(limit, dropped):
    problem = corridor(["vase", "coin"], [Robot("guide", 1, limit)], [asking("ann", "vase", "coin")])
    assert annealed(problem, 200)[0].dropped == dropped
