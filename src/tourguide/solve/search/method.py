"""The search: which of its parts run, on which threads, and for how long."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from tourguide.model import InvalidPlanError, Plan
from tourguide.solve.bounds.alone import bound_alone, bound_misfits
from tourguide.solve.bounds.few import MOST_POIS, bound_few
from tourguide.solve.bounds.windows import bound_windows
from tourguide.solve.budget import Budget
from tourguide.solve.columns.pricing import ExactPricing
from tourguide.solve.enumeration.catalogue import Catalogue, list_fleet
from tourguide.solve.enumeration.small import solve_small
from tourguide.solve.enumeration.splits import Splits
from tourguide.solve.prepare.parties import Assignment, Demand
from tourguide.solve.prepare.reach import Reaches
from tourguide.solve.prepare.warm_start import carry_over, fill_up
from tourguide.solve.scoreboard import Scoreboard
from tourguide.solve.search.annealer import Worker
from tourguide.solve.search.column_search import ColumnSearch, column_seconds
from tourguide.solve.search.cooling import construct, cool, finishing_schedule, full_schedule, repair_schedule
from tourguide.solve.search.incumbent import Incumbent
from tourguide.solve.search.layout import Layout
from tourguide.solve.search.parameters import PARAMETERS

_MOST_THREADS = 8
_SECONDS_FOR_THREADS = 0.02
"""With less left, setting up a second thread costs more than it gains."""
_SECONDS_TO_REPORT = 3e-6
"""For each wish: scoring and explaining the plan must fit in the time too."""
_FEW_PATHS, _MANY_PATHS = 300_000, 8_000_000
"""The most to list for column generation, and for a few parties. The second takes about 200 MB."""


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Search:
    """One search, for a problem with at least one wish."""

    def __init__(
        self,
        demand: Demand,
        reaches: Reaches,
        seating: dict[str, list[str]],
        start: Plan | None,
        scoreboard: Scoreboard,
    ) -> None:
        self._demand, self._reaches, first = demand, reaches, demand.seated(seating)
        kept = carry_over(demand, start) if start else None
        self._kept = kept = kept if kept and any(kept.teams) else None
        if kept:
            first = fill_up(demand, kept) or Assignment(first.teams, kept.routes)
        self._incumbent = Incumbent(Layout(demand, kept), scoreboard, first)

    def run(self, budget: Budget, seed: int, threads: int | None, bound: bool) -> Plan:
        """The best plan found within the budget."""
        demand, incumbent = self._demand, self._incumbent
        # Threads that share a plan race, so a counted search has one. It must not depend on the machine either.
        alone = budget.counted or budget.left < _SECONDS_FOR_THREADS
        threads = 1 if alone else threads or min(_cores(), _MOST_THREADS)
        workers = [Worker(incumbent.layout, np.random.default_rng([seed, rank])) for rank in range(threads)]
        sharing = workers[: max(1, len(demand.problem.robots) // PARAMETERS.robots_per_thread)]
        construct(incumbent, workers[0], 1 if self._kept else 4)
        if not budget.counted:
            budget = budget.part(budget.left - min(_SECONDS_TO_REPORT * len(demand.weights), 0.75 * budget.left))
        main = budget.part(0.97 * budget.left, incumbent.proven)
        if self._kept:
            cool(incumbent, sharing, incumbent.best, repair_schedule(incumbent, 0.05), main)
        if bound:
            misfits = bound_misfits(demand, self._reaches, main.part(0.2 * main.left))
            incumbent.raise_bound(np.maximum(bound_alone(demand, self._reaches), misfits).sum())

        if Splits.suits(demand) or column_seconds(demand) < main.left:
            cool(incumbent, sharing, incumbent.best, full_schedule(incumbent, 0.05), main.part(0.12 * main.left))
            catalogues = self._list_tours(budget) if bound else None
            if catalogues and (plan := self._enumerate(catalogues, workers[0], budget.part(0.5 * budget.left))):
                return plan
            self._in_parallel(self._tasks(workers, catalogues, bound, main), len(workers), main)
        elif len(sharing) > 1:
            self._anneal(sharing, main)
        else:
            self._in_parallel([partial(self._anneal, [worker]) for worker in workers], len(workers), main)
        cool(incumbent, workers[:1], incumbent.best, finishing_schedule(incumbent), budget)
        return replace(demand.plan(incumbent.best), solver="annealing")

    def _list_tours(self, budget: Budget) -> list[Catalogue] | None:
        incumbent, few = self._incumbent, Splits.suits(self._demand)
        # Once the plan is proven, all that is left to gain is a shorter tour.
        most = _MANY_PATHS if few and not incumbent.proven.is_set() else _FEW_PATHS
        if incumbent.proven.is_set() and not few:
            return None
        stops = max(map(len, incumbent.best.routes))
        return list_fleet(self._demand, self._reaches, budget.part(0.25 * budget.left), most, stops)

    def _enumerate(self, catalogues: Sequence[Catalogue], worker: Worker, budget: Budget) -> Plan | None:
        """The exact optimum, if there is time for it. After a warm start it only competes, as it may move anyone."""
        if exact := solve_small(self._demand, catalogues, budget):
            self._incumbent.raise_bound(exact[1])
            with suppress(InvalidPlanError):  # A catalogue keeps tours that are late by a rounding error.
                plan = replace(self._demand.plan(exact[0]), solver="enumeration")
                if not self._kept:
                    return plan
                cool(self._incumbent, [worker], exact[0], repair_schedule(self._incumbent, 0.01), budget)
        return None

    def _tasks(
        self, workers: Sequence[Worker], catalogues: Sequence[Catalogue] | None, bound: bool, budget: Budget
    ) -> list[Callable[[Budget], None]]:
        """The work that suits this problem, for each thread."""
        demand, first = self._demand, workers[0]
        tasks: list[Callable[[Budget], None]] = [partial(self._anneal, [worker]) for worker in workers[1:] or workers]
        if bound and (
            len(demand.problem.robots) == 1 or (Splits.suits(demand) and not ExactPricing.suits(demand, self._reaches))
        ):
            return [partial(self._bound_then_anneal, first), *tasks[: len(workers) - 1]]
        if Splits.suits(demand) and not bound:
            return [partial(self._anneal, [worker]) for worker in workers]
        reaches = self._reaches if bound else None
        return [lambda share: ColumnSearch(self._incumbent, first, catalogues, reaches, share).run(share), *tasks]

    @staticmethod
    def _in_parallel(tasks: Sequence[Callable[[Budget], None]], threads: int, budget: Budget) -> None:
        if budget.over:
            return
        if len(tasks) > threads or threads == 1:
            for done, task in enumerate(tasks):
                task(budget.part(budget.left * (0.7 if done + 1 < len(tasks) else 1.0)))
            return
        with ThreadPoolExecutor(len(tasks), "tourguide-search") as pool:
            list(pool.map(lambda task: task(budget), tasks))

    def _bound_then_anneal(self, worker: Worker, budget: Budget) -> None:
        demand, incumbent, own = self._demand, self._incumbent, budget.part(0.7 * budget.left)
        if incumbent.layout.pois <= MOST_POIS:
            if len(demand.problem.robots) == 1 and incumbent.layout.site["timed"]:
                for least in bound_windows(demand, self._reaches, lambda: incumbent.dropped, own.part(0.8 * own.left)):
                    incumbent.raise_bound(least)
            for least in bound_few(demand, self._reaches, incumbent.scoreboard.round_up, own):
                incumbent.raise_bound(least)
        self._anneal([worker], budget)

    def _anneal(self, workers: Sequence[Worker], budget: Budget) -> None:
        """Anneal with restarts. One robot starts afresh each time, since heat alone seldom moves it elsewhere."""
        incumbent, runs = self._incumbent, 0
        while not budget.over:
            start, runs = incumbent.best, runs + 1
            if len(start.routes) == 1:
                start = Assignment(start.teams, [[]])
            # A run that forgets a warm start moves most parties, which only a small fleet can make up for.
            gentle = self._kept and len(start.routes) > 1 and (runs % 2 or len(start.routes) > 10)
            cool(incumbent, workers, start, (repair_schedule if gentle else full_schedule)(incumbent, 1.0), budget)
