"""The options and the steps that `plan` and `simulate` share."""

import math
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from enum import Enum
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from tourguide.cli._visitor_list import column_roles
from tourguide.model import InputError, Plan, Problem

if TYPE_CHECKING:
    from tourguide.venue import Venue


class Method(str, Enum):
    search = "search"
    lns = "lns"
    exact = "exact"


VenueArgument = Annotated[
    Path | None,
    typer.Argument(metavar="VENUE", help="The venue file. Without one, the bundled museum.", show_default=False),
]
VisitorsOption = Annotated[Path | None, typer.Option(help="A visitor list: CSV or .xlsx.", show_default=False)]
MethodOption = Annotated[Method, typer.Option(help="Our search, or the paper's LNS or exact program.")]
SecondsOption = Annotated[float, typer.Option(help="The time to solve.")]
SeedOption = Annotated[int, typer.Option(min=0, help="The seed for random choices.")]
HistoryOption = Annotated[Path | None, typer.Option(help="A tour log to learn times from.", show_default=False)]
JsonOption = Annotated[bool, typer.Option("--json", help="Print only JSON.")]

_PROGRESS_AFTER_SECONDS = 2.0


def make_plan(
    venue_path: Path | None,
    visitors: Path | None,
    method: Method,
    seconds: float,
    seed: int,
    history: Path | None,
    *,
    iterations: int | None = None,
    share_spots: bool | None = False,
    column: list[str] | None = None,
    encoding: str | None = None,
    as_json: bool = True,
) -> tuple["Venue", Problem, Plan]:
    """Read, learn and solve. Warnings and progress go to standard error; Ctrl-C ends the solve with its best plan."""
    from tourguide.solve import solve, solve_sharing
    from tourguide.touring.adjust import with_extras
    from tourguide.venue import load_venue, museum_path, museum_visitors_path

    if not (math.isfinite(seconds) and seconds > 0):
        raise InputError(f"--seconds must be a number over 0, not {seconds:g}.")
    listed = visitors or (None if venue_path else museum_visitors_path())
    venue = load_venue(venue_path or museum_path(), listed, columns=column_roles(column), encoding=encoding).cached()
    if visitors and venue.visitor_list:
        typer.echo("\n".join(venue.visitor_list.summary()), err=as_json)
    for warning in venue.warnings:
        typer.echo(f"Warning: {warning}", err=True)
    if not venue.visitors:
        typer.echo(f"Warning: {visitors or venue.path} lists no visitors. Give a list with --visitors.", err=True)
    problem = venue.problem()
    if history:
        from tourguide.history import TourLog, learn

        with TourLog(history) as log:
            problem = learn(problem, log.reports())
    if share_spots and not any(poi.spots for poi in problem.pois):
        raise InputError(f"{venue.path}: the POIs have no positions, so there are no viewing spots to share.")
    shared = venue.map is not None if share_spots is None else share_spots
    solver = partial(solve_sharing, wait_cost=venue.schedule.wait_cost) if shared else partial(solve)
    with _stop_on_ctrl_c() as stop, _progress_line(seconds) as progress:
        try:
            plan = solver(
                problem,
                method=method.value,
                seconds=seconds,
                seed=seed,
                iterations=iterations,
                progress=progress,
                stop=stop,
            )
        except InputError as error:
            raise InputError(*(f"{venue.path}: {fault}" for fault in error.faults)) from error
    return venue, problem, with_extras(problem, plan)


@contextmanager
def _stop_on_ctrl_c() -> Iterator[threading.Event]:
    """The first Ctrl-C sets the event; a second ends the program."""
    stop = threading.Event()

    def interrupt(*_: object) -> None:
        stop.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    before = signal.signal(signal.SIGINT, interrupt)
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, before)


@contextmanager
def _progress_line(seconds: float) -> Iterator[Any]:
    """A callback that shows a long solve's best plan: live on a terminal, and otherwise as a line now and then."""
    if seconds <= _PROGRESS_AFTER_SECONDS:
        yield None
        return
    from rich.console import Console

    console, began, lines = Console(stderr=True, highlight=False), time.monotonic(), 0
    with console.status("Solving. Ctrl-C takes the best plan so far.") as status:

        def show(progress: Any) -> None:
            nonlocal lines
            elapsed = time.monotonic() - began
            text = f"{elapsed:.0f} of {seconds:g} s: {progress.dropped:g} dropped, at least {progress.lower_bound:g}."
            status.update(f"{text} Ctrl-C takes this plan.")
            if not console.is_terminal and elapsed > (lines + 1) * _PROGRESS_AFTER_SECONDS:
                lines = int(elapsed / _PROGRESS_AFTER_SECONDS)
                console.print(text)

        yield show
