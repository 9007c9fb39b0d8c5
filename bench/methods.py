"""Our search beside the paper's D-LNS, D-ES and S-ES, and beside PyVRP where there is one robot.

python bench/methods.py [FOLDER] [--seconds S] [--only TEXT] [--jobs N] [--plot FILE]
"""

import argparse
import importlib.util
import multiprocessing
import os
import sys
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from itertools import repeat
from pathlib import Path

import numpy as np
from cases import Case, generate, load_cases
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from tourguide.model import Plan, Problem, evaluate
from tourguide.plot import save_figure
from tourguide.solve import solve
from tourguide.solve.paper.exact.teams import total_wishes

UNCERTAINTY = 0.4
QUICK = "search, 1 s"
SEARCH_SECONDS = 10.0
"""The most that the search gets."""
ONE_ROBOT_SECONDS = 2.0
ONE_ROBOT_POIS = (30, 50, 100, 200)
PYVRP_TICKS = 1000


@dataclass(frozen=True)
class Run:
    plan: Plan
    trace: list[tuple[float, float]]
    """Seconds, and the weight dropped by the best plan at that time."""

    @property
    def only_greedy(self) -> bool:
        return any("greedy" in note for note in self.plan.notes)

    def cell(self) -> str:
        proven = "*" if self.plan.dropped <= self.plan.lower_bound else ""
        return f"({self.plan.dropped:g})" if self.only_greedy else f"{self.plan.dropped:g}{proven}"

    def dropped_at(self, seconds: float) -> float:
        return min((dropped for when, dropped in self.trace if when <= seconds), default=np.inf)


def with_spread(problem: Problem, share: float) -> Problem:
    spread = {
        timing: replace(
            timing, leg_sd=share * np.nan_to_num(timing.leg_mean, posinf=0), visit_sd=share * timing.visit_mean
        )
        for timing in set(problem.timings)
    }
    return replace(problem, timings=tuple(spread[timing] for timing in problem.timings))


def run(problem: Problem, method: str, seconds: float) -> Run:
    trace = []
    plan = solve(problem, method=method, seconds=seconds, progress=lambda now: trace.append((now.seconds, now.dropped)))
    return Run(plan, trace)


def run_pyvrp(problem: Problem, seconds: float) -> Run:
    """The same tour as a prize-collecting route with free travel. Times are rounded against it by under 1 ms."""
    import pyvrp
    from pyvrp.stop import MaxRuntime

    def ticks(values: np.ndarray) -> list:
        return np.ceil(np.minimum(values, 1e9) * PYVRP_TICKS - 1e-6).astype(np.int64).tolist()

    (robot,), (timing,), wishes = problem.robots, problem.timings, total_wishes(problem.visitors)
    model, limit = pyvrp.Model(), int(robot.time_limit * PYVRP_TICKS)
    places = [model.add_location(0, 0) for _ in timing.leg_mean]
    start, end = model.add_depot(places[problem.start]), model.add_depot(places[problem.end])
    model.add_vehicle_type(start_depot=start, end_depot=end, tw_late=limit, unit_distance_cost=0)
    for poi, place, visit in zip(problem.pois, places, ticks(timing.visit_mean), strict=False):
        opens, closes = (int(PYVRP_TICKS * min(edge, robot.time_limit)) for edge in poi.window or (0, np.inf))
        prize = round(100 * limit * wishes.get(poi.name, 0) / sum(wishes.values()))
        model.add_client(place, service_duration=visit, tw_early=opens, tw_late=closes, prize=prize, required=False)
    for origin, row in zip(places, ticks(timing.leg_mean), strict=True):
        for goal, leg in zip(places, row, strict=True):
            model.add_edge(origin, goal, *[leg * (origin is not goal)] * 2)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pyvrp.exceptions.PenaltyBoundWarning)
        best = model.solve(MaxRuntime(seconds), collect_stats=False, display=False).best
    stops = [stop for route in best.routes() for stop in route if stop.is_client() and best.is_feasible()]
    team = [visitor.name for visitor in problem.visitors]
    return Run(evaluate(problem, {robot.name: team}, {robot.name: [problem.pois[stop.idx].name for stop in stops]}), [])


def compare(case: Case, seconds: float) -> dict[str, Run]:
    certain = with_spread(case.problem, 0.0)
    alone = len(certain.robots) == 1
    runs = {} if alone else {QUICK: run(certain, "search", 1.0)}
    runs["search"] = run(certain, "search", min(seconds, SEARCH_SECONDS))
    runs |= {name: run(certain, method, seconds) for name, method in (("D-LNS", "lns"), ("D-ES", "exact"))}
    if not alone:
        runs["S-ES"] = run(with_spread(case.problem, UNCERTAINTY), "exact", seconds)
    elif importlib.util.find_spec("pyvrp") and not any(poi.after for poi in certain.pois):
        runs["PyVRP"] = run_pyvrp(certain, seconds)
    print(case.name, {name: one.cell() for name, one in runs.items()}, file=sys.stderr, flush=True)
    return runs


def take_cores(jobs: int) -> None:
    """Keep this worker to its own share of the cores."""
    number = int(multiprocessing.current_process().name.rpartition("-")[2])
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[number % jobs :: jobs])


def print_table(cases: list[Case], results: list[dict[str, Run]]) -> None:
    names = list(dict.fromkeys(name for runs in results for name in runs))
    print(f"\n| Case | Wishes | {' | '.join(names)} | D-LNS seconds | D-ES engine |")
    print("|---|" + "--:|" * (len(names) + 2) + "---|")
    for case, runs in zip(cases, results, strict=True):
        cells = " | ".join(runs[name].cell() if name in runs else "" for name in names)
        details = f"{runs['D-LNS'].plan.solve_seconds:.1f} | {runs['D-ES'].plan.solver}"
        print(f"| {case.name.rpartition('/')[2]} | {case.requests:g} | {cells} | {details} |")
    totals = " | ".join(f"{sum(runs[name].plan.dropped for runs in results if name in runs):g}" for name in names)
    print(f"| **Total** | {sum(case.requests for case in cases):g} | {totals} | | |\n")
    for first, second in (("D-LNS", "D-ES"), ("search", "D-LNS")):
        gaps = [runs[first].plan.dropped - runs[second].plan.dropped for runs in results]
        wins, ties = sum(gap < 0 for gap in gaps), gaps.count(0)
        print(f"{first} beats {second} on {wins} of {len(gaps)} cases, and ties on {ties}.")


def draw(cases: list[Case], results: list[dict[str, Run]], seconds: float, path: Path) -> None:
    """The share of wishes dropped by the best plan so far, for each size of fleet."""
    fleets = sorted({len(case.problem.robots) for case in cases})[:8]
    figure = Figure(figsize=(2.6 * len(fleets) + 0.6, 3.2), layout="constrained")
    times = np.geomspace(0.3, 1.05 * seconds + 0.3, 80)
    for axes, robots in zip(figure.subplots(1, len(fleets), sharey=True, squeeze=False)[0], fleets, strict=True):
        group = [pair for pair in zip(cases, results, strict=True) if len(pair[0].problem.robots) == robots]
        wishes = sum(case.requests for case, _ in group)
        for name, style in (("search", "C0-"), ("D-LNS", "C1--"), ("D-ES", "C2-."), ("S-ES", "C3:")):
            if name in group[0][1]:
                shares = [100 * sum(runs[name].dropped_at(when) for _, runs in group) / wishes for when in times]
                axes.plot(times, shares, style, drawstyle="steps-post", label=name)
        axes.set(title=f"{robots} robots, {len(group)} cases", xscale="log", xlabel="Seconds", ylim=(0, 60))
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 3)))
        axes.xaxis.set_major_formatter("{x:g}")
        axes.xaxis.set_minor_formatter("")
        axes.grid(alpha=0.3)
    figure.axes[0].set_ylabel("Wishes dropped (%)")
    figure.legend(*figure.axes[-1].get_legend_handles_labels(), loc="outside upper center", ncols=4, frameon=False)
    save_figure(figure, path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument(
        "folder", type=Path, nargs="?", help="venue files; by default, the paper's 16 sizes are generated"
    )
    parser.add_argument("--seconds", type=float, default=8.0, help="the limit of each run with several robots")
    parser.add_argument("--only", default="", help="only cases whose names hold this")
    parser.add_argument("--plot", type=Path, help="draw quality against time to this file")
    parser.add_argument("--jobs", type=int, default=1, help="cases to solve at once, each on its share of the cores")
    options = parser.parse_args()
    cases = load_cases(options.folder, options.only)
    if not options.folder:
        extra = (Case(f"r1-v20-p{pois}", generate(1, 20, pois)) for pois in ONE_ROBOT_POIS)
        cases += [case for case in extra if options.only in case.name]
    if not cases:
        parser.error(f'No case has "{options.only}" in its name.')
    began, drawn = time.monotonic(), False
    for alone, seconds in ((False, options.seconds), (True, ONE_ROBOT_SECONDS)):
        if chosen := [case for case in cases if (len(case.problem.robots) == 1) == alone]:
            with ProcessPoolExecutor(options.jobs, initializer=take_cores, initargs=(options.jobs,)) as pool:
                results = list(pool.map(compare, chosen, repeat(seconds)))
            print_table(chosen, results)
            print(f"Each run had {seconds:g} s. *: proven. (): the engine did not improve on the greedy first plan.")
            if options.plot and not drawn:
                draw(chosen, results, seconds, options.plot)
                drawn = True
    print(f"\n{time.monotonic() - began:.0f} s in all; the load average is {os.getloadavg()[1]:.1f}.")


if __name__ == "__main__":
    main()
