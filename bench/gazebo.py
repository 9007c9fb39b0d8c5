"""Measure legs on Nav2 in Gazebo, and what crowds and learning do to the promise of ending on time.

    python bench/gazebo.py drive VENUE FOLDER [--robots N] [--stops N] [--team N] [NAME:=VALUE ...]
    python bench/gazebo.py legs FOLDER...
    python bench/gazebo.py promise VENUE VISITORS FOLDER...

`drive` gives one tour for each robot, with short visits, in a network namespace of its own. It passes the NAME:=VALUE
arguments to gazebo.launch.py, and leaves the log in FOLDER. The others print a Markdown table from such folders.
"""

import argparse
import os
import subprocess
import sys
import time
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np

from tourguide.history import TourLog, learn
from tourguide.model import Problem, TourReport
from tourguide.solve import solve
from tourguide.venue import load_venue, read_draft, read_visitors, write_venue
from tourguide.venue.file.drafts import venue_of

sys.path.insert(0, str(Path(__file__).parents[1] / "test"))
from support.gazebo import sealed, sealing
from support.launching import launch

VISIT = 5
TRIALS = 4000
LIMITS = (360, 420, 480, 540)
"""Seconds. With these, the museum's tours are full, so that the promise decides what they hold."""
STARTING_AND_STOPPING = 2


def drive(venue: Path, folder: Path, robots: int, stops: int, team: int, more: list[str]) -> None:
    arguments = {"headless": True, "use_console": False, "seed": 0}
    arguments |= dict(word.split(":=", 1) for word in more)
    os.environ.setdefault("ROS_DOMAIN_ID", "7")
    folder.mkdir(parents=True)
    draft, rng = read_draft(venue), np.random.default_rng(int(arguments["seed"]))
    draft |= {key: str(venue.resolve().parent / draft[key]) for key in ("map", "keepout", "scan") if draft.get(key)}
    draft["robots"] = [robot | {"capacity": team, "time_limit": 3600} for robot in draft["robots"][:robots]]
    draft["pois"] = [{key: poi[key] for key in ("name", "x", "y", "yaw") if key in poi} for poi in draft["pois"]]
    draft["pois"] = [poi | {"visit": VISIT} for poi in draft["pois"]]
    names = [poi["name"] for poi in draft["pois"]]
    wishes = np.resize(rng.permutation(names), (robots, min(stops, len(names)))).tolist()
    draft["visitors"] = [
        {"name": f"visitor{party}_{member}", "requests": requests, "party": f"party{party}"}
        for party, requests in enumerate(wishes)
        for member in range(team)
    ]
    write_venue({key: value for key, value in draft.items() if key != "chargers"}, folder / "venue.yaml")
    (folder / "params.yaml").write_text("executor: {ros__parameters: {adjust: false, nav2_timeout: 600}}")
    files = {"venue": folder / "venue.yaml", "params_file": folder / "params.yaml", "log": folder / "tours.db"}
    with launch(folder, "gazebo", start_tours=True, state_dir=folder / "state", **files, **arguments) as stack:
        while stack.process.poll() is None and len(reports_in(folder)) < robots:
            time.sleep(2)


def reports_in(folder: Path) -> list[TourReport]:
    if not (folder / "tours.db").exists():
        return []
    with TourLog(folder / "tours.db") as log:
        return list(log.reports())


def leg_times(problem: Problem, reports: list[TourReport]) -> np.ndarray:
    """Rows of the seconds that `problem` allows and the seconds taken, with waits for the team, for each leg."""
    place, rows = {**problem.poi_index, None: problem.start, "": problem.end}, []
    for report in reports:
        planned = problem.timings[problem.robot_index[report.robot]].leg_mean
        legs = [leg for leg in (*report.stops, report.last_leg) if leg and leg.travel_time]
        rows += [(planned[place[leg.origin or None], place[leg.poi]], leg.travel_time) for leg in legs]
    return np.array(rows)


def timed_by_turns(venue: Path) -> Problem:
    """The venue as `tourguide init` would write it, with `driving`."""
    draft = read_draft(venue) | {"driving": {}}
    draft["robots"] = [robot | {"overhead": STARTING_AND_STOPPING} for robot in draft["robots"]]
    return venue_of(draft, venue).problem()


def legs(folders: list[Path]) -> None:
    print(
        "| Run | Stops visited | Legs | Driven | Planned by the venue | Planned with `driving` |",
        "|---" * 6 + "|",
        sep="\n",
    )
    for folder in folders:
        reports, venue, cells = reports_in(folder), folder / "venue.yaml", []
        for problem in (load_venue(venue).problem(), timed_by_turns(venue)):
            times = leg_times(problem, reports)
            planned, actual = times.sum(axis=0)
            cells.append(f"{planned:.0f} s ({actual / planned - 1:+.0%})")
        visited = [stop.outcome == "visited" for report in reports for stop in report.stops]
        counts = f"{sum(visited)} of {len(visited)} | {len(times)}"
        print(f"| {folder.name} | {counts} | {actual:.0f} s | {' | '.join(cells)} |")


def replay(problem: Problem, planned_for: Problem, ratios: np.ndarray) -> tuple[float, float]:
    """The share of unadjusted tours on time when legs take `ratios` of `problem`'s times, and the dropped wishes."""
    plan, rng, on_time = solve(planned_for, iterations=100_000, seed=0, bound=False), np.random.default_rng(0), []
    for tour in (tour for tour in plan.tours if tour.stops):
        robot, stops = problem.robot_index[tour.robot], [problem.poi_index[stop.poi] for stop in tour.stops]
        timing, route = problem.timings[robot], [problem.start, *stops, problem.end]
        driving = rng.choice(ratios, (TRIALS, len(stops) + 1)) @ timing.leg_mean[route[:-1], route[1:]]
        visits = rng.normal(timing.visit_mean[stops], timing.visit_sd[stops], (TRIALS, len(stops))).clip(0).sum(axis=1)
        on_time.append((driving + visits <= problem.robots[robot].time_limit).mean())
    return float(np.mean(on_time)), plan.dropped


def promise(venue_file: Path, visitors: Path, folders: list[Path]) -> None:
    """Each tour's legs are replayed in turn, against a plan that learnt from the run's other tours."""
    venue = load_venue(venue_file)
    whole = venue.problem(read_visitors(visitors, venue.pois))
    problems = [
        replace(whole, robots=tuple(replace(one, time_limit=limit) for one in whole.robots)) for limit in LIMITS
    ]
    print("| Run | On time at first | Dropped | On time after learning | Dropped |\n|---|---|---|---|---|")
    for folder in folders:
        reports, rows = reports_in(folder), []
        for problem, report in product(problems, reports):
            planned, actual = leg_times(problem, [report]).T
            learnt = learn(problem, [other for other in reports if other is not report])
            rows.append([*replay(problem, problem, actual / planned), *replay(problem, learnt, actual / planned)])
        print("| {} | {:.1%} | {:.1f} | {:.1%} | {:.1f} |".format(folder.name, *np.mean(rows, axis=0)))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("what", choices=["drive", "legs", "promise"])
    parser.add_argument("words", nargs="+")
    for option, default in (("--robots", 3), ("--stops", 5), ("--team", 4)):
        parser.add_argument(option, type=int, default=default)
    given = parser.parse_intermixed_args()
    paths = [Path(word).absolute() for word in given.words if ":=" not in word]
    if given.what == "legs":
        legs(paths)
    elif given.what == "promise":
        promise(*paths[:2], paths[2:])
    elif sealed():
        drive(*paths, given.robots, given.stops, given.team, [word for word in given.words if ":=" in word])
    else:
        sys.exit(subprocess.call([*sealing(), sys.executable, *sys.argv]))
