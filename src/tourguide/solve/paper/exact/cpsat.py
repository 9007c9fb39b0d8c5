"""A program on OR-Tools' CP-SAT.

CP-SAT knows only whole numbers. Times are rounded to about a millionth of the longest, and always so that the program
gets looser: no solution is lost, and its bound stays sound.
"""

import math
import time
from collections.abc import Callable, Sequence
from typing import Any

from ortools.sat.python import cp_model

from tourguide.solve.budget import Budget
from tourguide.solve.paper.exact.program import EngineResult, Program, Row

_WORKERS = 8  # The fewest at which CP-SAT runs its whole range of strategies; it pays even on two cores.
_LARGEST = 1e15  # Keeps each row's sum far from overflow.


class CpSat:
    """One run."""

    def __init__(self, program: Program, budget: Budget, seed: int, one_thread: bool) -> None:
        self._program, self._budget = program, budget
        longest = max((high for high, whole in zip(program.highs, program.whole, strict=True) if not whole), default=1)
        self._ticks = 10.0 ** (6 - math.floor(math.log10(max(longest, 1.0))))  # To the second.
        self._solver = cp_model.CpSolver()
        settings = self._solver.parameters
        settings.random_seed = seed
        settings.num_workers = 1 if one_thread else _WORKERS
        settings.catch_sigint_signal = False
        # A full presolve takes seconds over the legs, and finds little that the program does not already say.
        settings.cp_model_probing_level = settings.symmetry_level = 0
        settings.max_presolve_iterations = 1
        if one_thread:
            settings.linearization_level = 2  # Brings in the subtour cuts.
        if budget.effort is not None:
            settings.max_number_of_conflicts = budget.effort

    def interrupt(self) -> None:
        """Ask the run to end."""
        self._solver.stop_search()

    def run(self, found: Callable[[Sequence[float]], None]) -> EngineResult:
        """Solve, until done or interrupted. Only the whole variables of a solution are in the program's units."""
        began = time.monotonic()
        model = self._load(self._budget.part(self._budget.left / 2))
        # Reading a model in and freeing it cannot be interrupted, and take time in proportion to building it.
        self._solver.parameters.max_time_in_seconds = max(0.0, self._budget.left - (time.monotonic() - began) / 2)
        status = self._solver.status_name(self._solver.solve(model, _Listener(found)))
        if status == "MODEL_INVALID":
            raise RuntimeError(f"CP-SAT refused the program: {model.validate()}")
        bound = -math.inf if status == "INFEASIBLE" else self._solver.best_objective_bound
        return EngineResult("ortools", bound, status == "OPTIMAL")

    def _load(self, budget: Budget) -> cp_model.CpModel:
        program, model = self._program, cp_model.CpModel()
        variables = []
        for low, high, whole in zip(program.lows, program.highs, program.whole, strict=True):
            budget.check()
            unit = 1 if whole else self._ticks
            variables.append(model.new_int_var(math.floor(low * unit), math.ceil(high * unit), ""))

        def total(indices: Sequence[int], factors: Sequence[float]) -> Any:
            return cp_model.LinearExpr.weighted_sum([variables[index] for index in indices], factors)

        for row in program.rows:
            budget.check()
            factors, most = self._in_whole_numbers(row)
            constraint = model.add(total(row.variables, factors) <= most)
            if row.when is not None:
                constraint.only_enforce_if(variables[row.when])
        for circuit in program.circuits:
            budget.check()
            model.add_circuit([(tail, head, variables[index]) for tail, head, index in zip(*circuit, strict=True)])
        for index, value in program.hint.items():
            budget.check()
            model.add_hint(variables[index], value)
        costs = [cost if program.whole[index] else cost / self._ticks for index, cost in program.costs.items()]
        model.minimize(total(list(program.costs), costs))
        return model

    def _in_whole_numbers(self, row: Row) -> tuple[list[int], int]:
        """A row that holds for every solution of `row`, once that solution's times are rounded down to ticks."""
        whole, highs = self._program.whole, self._program.highs
        terms = list(zip(row.variables, row.factors, strict=True))
        if all(whole[index] and isinstance(factor, int) for index, factor in terms):
            return [int(factor) for factor in row.factors], math.floor(row.most)
        scale = self._ticks * (1 if all(whole[index] or factor % 1 == 0 for index, factor in terms) else 1e6)
        scale = min(scale, _LARGEST / (1 + abs(row.most) + sum(abs(factor) * highs[index] for index, factor in terms)))
        factors = [math.floor(factor * (scale if whole[index] else scale / self._ticks)) for index, factor in terms]
        lost = sum(
            -factor for factor, (index, _) in zip(factors, terms, strict=True) if factor < 0 and not whole[index]
        )
        return factors, math.ceil(row.most * scale) + lost


class _Listener(cp_model.CpSolverSolutionCallback):
    def __init__(self, found: Callable[[Sequence[float]], None]) -> None:
        super().__init__()
        self._found = found

    def on_solution_callback(self) -> None:
        self._found(list(self.response_proto.solution))
