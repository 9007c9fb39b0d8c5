"""Choosing an engine for a program, and running it within a budget."""

import os
import queue
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from typing import Protocol

from tourguide.model import InputError
from tourguide.solve.budget import Budget
from tourguide.solve.paper.exact.cpsat import CpSat
from tourguide.solve.paper.exact.gurobi import Gurobi, GurobiRefusedError, licensed_size
from tourguide.solve.paper.exact.program import EngineResult, Program

OnSolution = Callable[[Sequence[float]], None]

_SETTING = "TOURGUIDE_EXACT_SOLVER"
_POLL_SECONDS = 0.02


class _Engine(Protocol):
    def run(self, found: OnSolution) -> EngineResult: ...

    def interrupt(self) -> None: ...


def _gurobi_size() -> float:
    """The most variables or rows to give to Gurobi: none if it is missing, unlicensed or turned off."""
    chosen = os.environ.get(_SETTING) or "auto"
    if chosen not in ("auto", "ortools"):
        raise InputError(f'{_SETTING} must be "auto" or "ortools", not "{chosen}".')
    return licensed_size() if chosen == "auto" else 0


def run(program: Program, budget: Budget, seed: int, found: OnSolution, *, small: bool = False) -> EngineResult:
    """Solve `program`, giving each better solution to `found` on this thread. May raise `OutOfTimeError`.

    A `small` program is one of many, and gets one thread, which starts faster.
    """
    budget.check()
    seed, one_thread = seed % 2_000_000_000, small or budget.effort is not None
    if Gurobi.size(program) <= _gurobi_size():
        with suppress(GurobiRefusedError):
            return _watch(Gurobi(program, budget, seed, one_thread), budget, found)
    return _watch(CpSat(program, budget, seed, one_thread), budget, found)


def _watch(engine: _Engine, budget: Budget, found: OnSolution) -> EngineResult:
    solutions: queue.SimpleQueue[Sequence[float] | None] = queue.SimpleQueue()
    # The engine has a thread of its own so that this one can see the stop event, and Ctrl-C.
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(engine.run, solutions.put)
        running.add_done_callback(lambda _: solutions.put(None))
        try:
            while True:
                if not budget.left:
                    engine.interrupt()
                try:
                    values = solutions.get(timeout=_POLL_SECONDS)
                except queue.Empty:
                    continue
                if values is None:
                    return running.result()
                found(values)
        finally:
            while not running.done():
                engine.interrupt()
                wait([running], _POLL_SECONDS)
