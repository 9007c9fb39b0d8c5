"""The ``tourguide`` command. Each subcommand imports its heavy parts only when it runs."""

import atexit
import gc

import typer

from tourguide.cli import check, day, forget, init, plan, report, simulate, world
from tourguide.terminal.exits import exit_on_bad_input

__all__ = ["main"]

_YOUNG_OBJECTS = 200_000

_app = typer.Typer(
    help="Plan, simulate and review the tours of a fleet of guide robots.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
for _command in (
    init.init,
    check.check,
    plan.plan,
    simulate.simulate,
    day.day,
    report.report,
    forget.forget,
    world.world,
):
    _app.command()(_command)


def main() -> None:
    """Run the command line. Bad input ends it with status 2 and the cause."""
    # Most of a short command is importing, which makes many objects that last and that are not worth collecting.
    gc.set_threshold(_YOUNG_OBJECTS)
    atexit.register(gc.freeze)
    with exit_on_bad_input():
        _app(prog_name="tourguide")
