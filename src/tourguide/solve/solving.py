"""The one way in to every method."""

import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, replace
from functools import partial
from importlib import import_module

from tourguide.model import InputError, Plan, Problem, evaluate
from tourguide.model.errors import suggestion
from tourguide.solve.bounds.alone import bound_alone
from tourguide.solve.budget import Budget
from tourguide.solve.kernel import library
from tourguide.solve.needs import depends_on_teams, solve_for_teams
from tourguide.solve.prepare.checks import check_problem
from tourguide.solve.prepare.parties import Demand
from tourguide.solve.prepare.reach import Reaches
from tourguide.solve.prepare.seating import seat_visitors
from tourguide.solve.reasons import with_reasons
from tourguide.solve.scoreboard import Scoreboard

METHODS = ("search", "lns", "exact")
"""The names that `solve` takes as its `method`."""

_ONE_TEAM_ITERATIONS = 3000
_WORTH_COMPILING = 10.0
"""Seconds. A solve that has so many waits for the kernel to compile."""
_STAND_IN_SECONDS = 0.25
"""The most for the method that stands in meanwhile. It gains little from more, and the compiler needs the cores."""
_STILL_COMPILING = (
    "The search is being compiled in the background, which happens once after an install and takes about half a minute."
    " This plan comes from the simpler method lns. Plan again later for a better one."
)
_PROGRESS_SECONDS = 0.25
_POLL_SECONDS = 0.02


@dataclass(frozen=True)
class Progress:
    """The best plan so far, and the seconds since solving began."""

    seconds: float
    dropped: float
    objective: float
    lower_bound: float


def warm_up() -> None:
    """Load the search's compiled kernel, compiling and caching it first if need be."""
    library.load()


def solve(
    problem: Problem,
    *,
    method: str = "search",
    seconds: float = 1.0,
    seed: int = 0,
    iterations: int | None = None,
    threads: int | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
    start: Plan | None = None,
    bound: bool = True,
) -> Plan:
    """Plan teams and routes, or raise `InputError` if the problem is impossible.

    Loading the method is not counted. `iterations` replaces `seconds`, and makes a `seed` repeat exactly.
    `threads` is for the search. `progress` is called on the caller's thread, four times a second and at the end.
    Setting `stop`, or Ctrl-C, returns the best plan so far.
    The search begins from `start`, an earlier plan whose visitors, robots, POIs and times may since have changed.
    Without `bound`, it spends no time on `lower_bound`, which is then weak.
    Until the search has been compiled, as by `warm_up`, a short solve uses `lns` in its place, and adds a note.
    """
    _check_options(method, seconds, seed, iterations, threads)
    asked = time.monotonic()
    check_problem(problem)
    checking = time.monotonic() - asked
    if depends_on_teams(problem):
        whole = partial(solve, method=method, seconds=seconds, seed=seed, iterations=iterations, threads=threads)
        one_team = partial(solve, seed=seed, iterations=_ONE_TEAM_ITERATIONS, threads=1, bound=False)
        return solve_for_teams(
            problem, partial(whole, progress=progress, stop=stop, start=start, bound=bound), one_team
        )
    if method == "search" and iterations is None and seconds < _WORTH_COMPILING and library.build_in_background():
        plan = solve(
            problem, method="lns", seconds=min(seconds, _STAND_IN_SECONDS), seed=seed, progress=progress, stop=stop
        )
        return replace(plan, notes=(*plan.notes, _STILL_COMPILING))
    module = import_module("tourguide.solve.search.method" if method == "search" else f"tourguide.solve.paper.{method}")
    if method == "search":
        warm_up()

    began, halt = time.monotonic() - checking, threading.Event()
    budget = Budget(max(seconds - checking, 0.0), iterations, (halt, stop) if stop else (halt,))
    seating = seat_visitors(problem)
    in_teams = {name for team in seating.values() for name in team}
    waiting = tuple(visitor.name for visitor in problem.visitors if visitor.name not in in_teams)
    seated = replace(problem, visitors=tuple(visitor for visitor in problem.visitors if visitor.name in in_teams))
    demand, reaches = Demand(seated), Reaches(seated)
    scoreboard = Scoreboard(demand.weights, problem.dropped_weight)
    if method != "search":
        scoreboard.raise_bound(bound_alone(demand, reaches).sum())

    def run() -> Plan:
        if not demand.weights:
            return replace(evaluate(seated, seating, {}), solver="none")
        if method == "search":
            return module.Search(demand, reaches, seating, start, scoreboard).run(budget, seed, threads, bound)
        return getattr(module, f"solve_{method}")(
            seated,
            seating=seating,
            seconds=math.inf if budget.counted else budget.left,
            seed=seed,
            iterations=iterations,
            stop=halt,
            report=lambda plan: scoreboard.note(plan.dropped, plan.objective),
        )

    def report() -> None:
        if progress:
            dropped, objective = scoreboard.score
            progress(Progress(time.monotonic() - began, dropped, objective, scoreboard.bound_for(dropped)))

    with ThreadPoolExecutor(1, "tourguide-solve") as worker:
        plan = _watch(worker.submit(run), report, stop, halt)
    scoreboard.raise_bound(plan.lower_bound)
    least = scoreboard.bound_for(plan.dropped)
    plan = replace(with_reasons(seated, plan, reaches), waiting=waiting, lower_bound=least, method=method)
    plan = replace(plan, solve_seconds=time.monotonic() - began)
    if progress:
        progress(Progress(plan.solve_seconds, plan.dropped, plan.objective, least))
    return plan


def _watch(work: Future[Plan], report: Callable[[], None], stop: threading.Event | None, halt: threading.Event) -> Plan:
    """Wait for the plan, report on the way, and turn `stop` or Ctrl-C into `halt`."""
    due = time.monotonic() + _PROGRESS_SECONDS
    try:
        while not (stop and stop.is_set()) and not wait([work], _POLL_SECONDS).done:
            if time.monotonic() >= due:
                report()
                due = time.monotonic() + _PROGRESS_SECONDS
    except KeyboardInterrupt:
        pass
    finally:
        halt.set()
    return work.result()


def _check_options(method: str, seconds: float, seed: int, iterations: int | None, threads: int | None) -> None:
    faults = []
    if method not in METHODS:
        faults.append(f'The method "{method}" is not one of {", ".join(METHODS)}.{suggestion(method, METHODS)}')
    if iterations is None and not 0 <= seconds < math.inf:
        faults.append(f"The time to plan is {seconds:g} s. It must be finite, and 0 or more.")
    if seed < 0:
        faults.append(f"The seed is {seed}. It must be 0 or more.")
    for name, value in (("iterations", iterations), ("threads", threads)):
        if value is not None and value < 1:
            faults.append(f"The number of {name} is {value}. It must be 1 or more.")
    if faults:
        raise InputError(*faults)
