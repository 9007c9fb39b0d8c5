"""A program on Gurobi, which is optional."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from typing import Any

from tourguide.solve.budget import Budget
from tourguide.solve.paper.exact.program import Circuit, EngineResult, Program, Row

_RESTRICTED_SIZE = 2000  # Of the licence that comes with gurobipy.


class GurobiRefusedError(Exception):
    """Gurobi would not run, as when a shared licence is in use."""


@cache
def licensed_size() -> float:
    """The most variables, and the most rows, that this machine's Gurobi takes."""
    try:
        import gurobipy
    except ImportError:
        return 0
    size = 0.0
    with suppress(gurobipy.GurobiError), _quiet_environment() as environment, gurobipy.Model(env=environment) as model:
        for count, allowed in ((1, _RESTRICTED_SIZE), (_RESTRICTED_SIZE, math.inf)):
            model.addVars(count)
            model.optimize()
            size = allowed
    return size


def _quiet_environment() -> Any:
    import gurobipy

    return gurobipy.Env(params={"OutputFlag": 0})  # Set any later, and the licence's banner is on stdout already.


class Gurobi:
    """One run. Circuits become degree rows and the lifted subtour rows of Miller, Tucker and Zemlin."""

    def __init__(self, program: Program, budget: Budget, seed: int, one_thread: bool) -> None:
        self._program, self._budget = program, budget
        self._settings = {"Seed": seed, "Threads": int(one_thread), "MIPGap": 0, "MIPGapAbs": 1e-6}
        self._interrupted = False

    @staticmethod
    def size(program: Program) -> int:
        """At least the number of variables, and of rows, that Gurobi would get."""
        nodes = sum(max(circuit.tails) + 1 for circuit in program.circuits)
        arcs = sum(len(circuit.tails) for circuit in program.circuits)
        return max(len(program.whole) + nodes, len(program.rows) + arcs + 2 * nodes)

    def interrupt(self) -> None:
        """Ask the run to end."""
        self._interrupted = True

    def run(self, found: Callable[[Sequence[float]], None]) -> EngineResult:
        """Solve, until done or interrupted."""
        from gurobipy import GurobiError

        try:
            return self._solve(found)
        except GurobiError as error:
            raise GurobiRefusedError from error

    def _solve(self, found: Callable[[Sequence[float]], None]) -> EngineResult:
        import gurobipy
        from gurobipy import GRB

        def watch(model: Any, where: int) -> None:
            if where == GRB.Callback.MIPSOL:
                found(model.cbGetSolution(variables))
            if self._interrupted:
                model.terminate()

        with _quiet_environment() as environment, gurobipy.Model(env=environment) as model:
            variables = self._load(model)
            for name, value in self._settings.items():
                model.setParam(name, value)
            model.setParam("TimeLimit", self._budget.left)
            if self._budget.effort is not None:
                model.setParam("NodeLimit", self._budget.effort)
            model.optimize(watch)
            if model.SolCount:
                found(model.getAttr("X", variables))
            bound = getattr(model, "ObjBound", -math.inf)
            return EngineResult("gurobi", bound if math.isfinite(bound) else -math.inf, model.Status == GRB.OPTIMAL)

    def _load(self, model: Any) -> list[Any]:
        from gurobipy import LinExpr

        program = self._program
        variables = []
        for index, (low, high, whole) in enumerate(zip(program.lows, program.highs, program.whole, strict=True)):
            self._budget.check()
            variables.append(model.addVar(low, high, program.costs.get(index, 0.0), "I" if whole else "C"))
        for row in map(self._unconditional, program.rows):
            self._budget.check()
            model.addLConstr(LinExpr(list(row.factors), [variables[index] for index in row.variables]), "<", row.most)
        for circuit in program.circuits:
            for tail, head, index in zip(*circuit, strict=True):
                if tail != head:
                    variables[index].BranchPriority = -1  # Teams and stops decide far more than their order does.
            for constraint in _circuit_rows(model, circuit, variables):
                self._budget.check()
                model.addLConstr(constraint)
        for index, value in program.hint.items():
            variables[index].Start = value
        return variables

    def _unconditional(self, row: Row) -> Row:
        if row.when is None:
            return row
        lows, highs = self._program.lows, self._program.highs
        terms = zip(row.variables, row.factors, strict=True)
        slack = max(0.0, sum(max(factor * lows[index], factor * highs[index]) for index, factor in terms) - row.most)
        return Row([*row.variables, row.when], [*row.factors, slack], row.most + slack)


def _circuit_rows(model: Any, circuit: Circuit, variables: Sequence[Any]) -> Iterator[Any]:
    from gurobipy import quicksum

    arcs = {(tail, head): variables[index] for tail, head, index in zip(*circuit, strict=True)}
    leaving, entering = defaultdict(list), defaultdict(list)
    for (tail, head), arc in arcs.items():
        leaving[tail].append(arc)
        entering[head].append(arc)
    for chosen in (*leaving.values(), *entering.values()):
        yield quicksum(chosen) == 1
    count = len(leaving)
    place = {node: model.addVar(1, count) for node in leaving}
    for (tail, head), arc in arcs.items():
        if tail and head and tail != head:
            yield place[tail] - place[head] + count * arc + (count - 2) * arcs.get((head, tail), 0) <= count - 1
