"""One fleet's day: events in, commands out. It reads no clock, does no I/O and never takes long."""

import math
import secrets
from dataclasses import replace
from itertools import count

import tourguide
from tourguide.dispatch import describing, erasure, events, forecast, lifts, parties, switches, tours
from tourguide.dispatch.auto import boarding
from tourguide.dispatch.auto.charging import Charging
from tourguide.dispatch.auto.departures import Departures
from tourguide.dispatch.auto.teams import TeamJob
from tourguide.dispatch.commands import Announce, Answer, Command, Orders, Save, Solve
from tourguide.dispatch.day import Day
from tourguide.dispatch.first_list import FirstList
from tourguide.dispatch.overview import FleetOverview
from tourguide.dispatch.review import MoveJob, PlanJob, Reviewing, why_stale
from tourguide.dispatch.settings import Settings
from tourguide.dispatch.state import State
from tourguide.dispatch.times import Times, TimesJob
from tourguide.model import InputError, Problem
from tourguide.venue import Venue
from tourguide.words import counted

_REVIEW_SECONDS = 120.0
"""For how long automatic dispatch leaves the queue alone while the operator has a plan under review."""
_ERASE_EVERY = 60.0
_UNSAVED = events.Tick | events.ReadPlan | events.Learnt | events.Reported | events.HeardLift
"""Events that change nothing to be saved, or that say so themselves when they do."""


class Dispatcher:
    """The planner node, the simulated day and the tests all drive this one object.

    `problem` has the best times known for `venue`, and `state` is what was saved before a restart.
    """

    def __init__(
        self, venue: Venue, problem: Problem | None = None, state: State | None = None, settings: Settings | None = None
    ) -> None:
        self.day = day = Day(venue, problem or venue.problem(()), state or State(), settings or Settings())
        self.run_id = secrets.token_hex(3)
        self._plan_numbers = count(int(self.run_id, 16))
        self.reviewing = Reviewing(day, self._new_plan_id)
        self._departures, self._charging = Departures(day, self._new_plan_id), Charging(day)
        self.times = Times(day)
        self._first_list = FirstList(day, self.reviewing)
        self._unaware_since: dict[str, float] = {}
        self._orders: Orders | None = None
        self._erased_at = -math.inf
        switches.fit_to_venue(day)
        # After a restart, a robot may not yet have heard of its tour, nor the log of a plan.
        for robot in day.state.assignments:
            tours.send(day, robot)
        day.outbox += map(Announce, day.state.started)

    @property
    def deadline(self) -> float:
        """When a `Tick` is next needed, if nothing else happens."""
        return self.day.deadline

    def handle(self, event: events.Event, now: float, wall: float | None = None) -> list[Command]:
        """Apply an event at Unix time `now`. A request that does not apply raises `InputError`, and changes nothing.

        `wall` is a steady clock, by which silence is measured. It is `now` unless given.
        """
        day = self.day
        day.state.time = now
        day.roster.set_wall(now if wall is None else wall)
        if isinstance(event, events.Heard):
            day.roster.hear(event.status)
            return []
        day.deadline = math.inf
        self._keep_time()
        answer = self._apply(event)
        day.changed |= not isinstance(event, _UNSAVED)
        self._decide()
        commands, day.outbox = day.outbox, []
        if (orders := self._present_orders()) != self._orders:
            self._orders = orders
            commands.insert(0, orders)
        if day.changed:
            commands.insert(0, Save())
        day.changed = False
        return [*commands, answer] if answer else commands

    def settle(self, event: events.Event, now: float, wall: float | None = None) -> list[Command]:
        """Like `handle`, for an owner whose clock waits: jobs run at once. Any answer is the last command."""
        pending, done = self.handle(event, now, wall), list[Command]()
        while pending:
            if isinstance(command := pending.pop(0), Solve):
                try:
                    solved = events.Solved(command.job, command.job.run())
                except InputError as error:
                    solved = events.Solved(command.job, error=str(error))
                try:
                    pending += self.handle(solved, now, wall)
                except InputError:
                    self.day.outbox[:0] = [*done, *pending]
                    raise
            else:
                done.append(command)
        return sorted(done, key=lambda command: isinstance(command, Answer))

    def overview(self, now: float | None = None, wall: float | None = None) -> FleetOverview:
        """The day at that time, or as of the last event."""
        day, review = self.day, self.reviewing.review
        if now is not None:
            day.state.time = now
            day.roster.set_wall(now if wall is None else wall)
        fleet = replace(
            describing.describe(day),
            solving=self.reviewing.job is not None,
            last_error=self.reviewing.last_error or self._departures.last_error,
            release=tourguide.__version__,
            run_id=self.run_id,
        )
        if review is None:
            return fleet
        stale = why_stale(day, review.snapshot, review.plan)
        return replace(fleet, plan_id=review.plan_id, plan=review.plan, plan_stale=stale)

    def _apply(self, event: events.Event) -> Answer | None:
        day, reviewing = self.day, self.reviewing
        match event:
            case events.Join():
                return parties.join(day, event)
            case events.Remove(names):
                return parties.remove(day, names)
            case events.Board(party):
                return boarding.board(day, party)
            case events.ChangeWishes(party, requests):
                return tours.change_wishes(day, party, requests)
            case events.Forget(party):
                return self._forget(party)
            case events.MakePlan():
                return reviewing.make(event)
            case events.ReadPlan():
                return reviewing.read()
            case events.Start(plan_id):
                return reviewing.start(plan_id)
            case events.Discard():
                return reviewing.discard()
            case events.Move():
                reviewing.move(event)
            case events.Withdraw(robot):
                return tours.withdraw(day, robot)
            case events.Restore(robot):
                return tours.restore(day, robot)
            case events.SetExhibit(name, closed):
                return switches.set_exhibit(day, name, closed)
            case events.SetLift(name, closed):
                return switches.set_lift(day, name, closed)
            case events.SetStopped(stopped):
                return switches.set_stopped(day, stopped)
            case events.SetAuto(on):
                return switches.set_auto(day, on)
            case events.Reload(venue, problem):
                return switches.reload(day, venue, problem)
            case events.Learnt(reports):
                self.times.reports = reports
            case events.HeardLift(lift):
                lifts.hear(day, lift)
            case events.Reported(report):
                tours.finish(day, report)
            case events.Solved(PlanJob() as job, plan, error):
                return reviewing.made(job, plan, error)
            case events.Solved(MoveJob() as job, plan, error):
                return reviewing.moved(job, plan, error)
            case events.Solved(TimesJob() as job, problem, error):
                self.times.worked_out(job, problem, error)
            case events.Solved(TeamJob() as job, choice, error):
                self._departures.chosen(
                    job, choice, error, wanted=day.auto_dispatch and not self._operator_is_planning()
                )
        return None

    def _keep_time(self) -> None:
        day = self.day
        self._first_list.queue_once()
        parties.keep_time(day)
        boarding.keep_time(day)
        self._unaware_since = tours.call_off_unknown(day, self._unaware_since)
        if not 0 <= day.now - self._erased_at < _ERASE_EVERY:
            self._erased_at = day.now
            if (robots := erasure.erase_the_past(day.state)) is not None:
                day.changed = True
                for robot in robots:
                    tours.send(day, robot)

    def _decide(self) -> None:
        day = self.day
        parties.keep_time(day)
        boarding.keep_time(day)
        self.times.consider()
        forecast.quote_newcomers(day)
        self._first_list.consider()
        if day.auto_dispatch:
            self._charging.consider()
            if not self._operator_is_planning():
                self._departures.consider()

    def _operator_is_planning(self) -> bool:
        review = self.reviewing.review
        if self.reviewing.job or review is None:
            return self.reviewing.job is not None
        left = review.since + _REVIEW_SECONDS - self.day.roster.wall
        self.day.wake_at(self.day.now + left)
        return left > 0 and not why_stale(self.day, review.snapshot, review.plan)

    def _forget(self, name: str) -> Answer:
        day, reviewing = self.day, self.reviewing
        teams = {robot: given.team for robot, given in day.state.assignments.items()}
        names = erasure.erase(day.state, name)
        for robot, given in day.state.assignments.items():
            if given.team != teams[robot]:
                given.revision += 1
                tours.send(day, robot)
        # A plan that has not started may still name someone who has left the queue.
        if reviewing.job and any(v.name in {name, *names} for v in reviewing.job.snapshot.problem.visitors):
            reviewing.abort()
        if reviewing.review and any(v.name in {name, *names} for v in reviewing.review.snapshot.problem.visitors):
            reviewing.review = None
        reviewing.last_error = ""
        return Answer(f"Erased {counted(len(names), 'visitor')}.", ids=tuple(sorted(names)))

    def _present_orders(self) -> Orders:
        state = self.day.state
        erased = tuple(key for started in state.started for key in started.erased)
        return Orders(
            state.stopped, tuple(state.closed_pois), tuple(state.closed_lifts), erased, self._charging.orders()
        )

    def _new_plan_id(self) -> str:
        return f"{self.day.schedule.local(self.day.now):%Y%m%d-%H%M%S}-{next(self._plan_numbers) % 16**6:06x}"
