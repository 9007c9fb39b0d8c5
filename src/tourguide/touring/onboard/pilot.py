"""One robot's whole mind: its tour, its Nav2 goal and its claims, kept in step with each other."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from tourguide.model import Itinerary, Pose, RobotStatus, TourReport
from tourguide.model.building import START
from tourguide.model.problem import SLOW
from tourguide.touring import events
from tourguide.touring.commands import Announce, Claim, Drive, Halt
from tourguide.touring.events import Event, RefusedError
from tourguide.touring.geometry import apart
from tourguide.touring.group.escort import Escort
from tourguide.touring.machine import TourMachine
from tourguide.touring.onboard.claims import SpotBoard
from tourguide.touring.onboard.clock import SteadyClock
from tourguide.touring.onboard.driver import Driver
from tourguide.touring.onboard.journey import Journey, Transit
from tourguide.touring.onboard.limits import Limits
from tourguide.touring.onboard.notices import Notices
from tourguide.touring.onboard.right_of_way import CREEP, Course, RightOfWay
from tourguide.touring.progress import Progress
from tourguide.touring.settings import TourSettings
from tourguide.touring.spots import spots_of

_STALLED = 5.0
"""Wall seconds for which the clock may stand still before that is a fault."""
_NEAR_START = 1.5
"""Metres from its parking spot within which a robot is at the start."""
_FASTEST_CLOCK = 4.0
"""Simulated seconds in a real one beyond which other robots' courses arrive too late to give way by."""


class News(NamedTuple):
    """An announcement, and the tour that it is about."""

    itinerary: Itinerary
    announcement: Announce


class Pilot:
    """Runs tours one after another.

    Its owner tells it the time, passes on what it hears to it, `driver` and `board`, calls `step`, and then sends out
    `news`, `reports`, the driver's requests and the board's notice. Unless it is to `share_spots`, it claims nothing.
    """

    def __init__(
        self,
        robot: str,
        settings: TourSettings,
        limits: Limits,
        wall: float,
        driver: Driver | None = None,
        *,
        notices: Notices | None = None,
        share_spots: bool = True,
    ) -> None:
        self.robot = robot
        self.driver = driver or Driver(limits)
        self.board = SpotBoard(robot, limits, notices)
        self.right_of_way = RightOfWay()
        self._escort = Escort(settings)
        self.journey = Journey(self.driver, self.board.passages if share_spots else None, self._escort, settings)
        self.clock = SteadyClock()
        self.machine: TourMachine | None = None
        self.news: list[News] = []
        self.reports: list[TourReport] = []
        self.revision = 0
        """Goes up whenever the tour's progress changes."""
        self.wall = wall
        self._settings, self._limits = settings, limits
        self._is_free = self.board.is_free if share_spots else None
        self._orders: events.Orders | None = None
        self._born_at = self._ticked_at = self._running_at = wall
        self._drive_began = (0.0, 0)
        self._reachable = True
        self._rate, self._rate_since = 1.0, (0.0, wall)
        self._last: TourReport | None = None
        self._itinerary: Itinerary | None = None
        self._people, self._pace = 0, 1.0

    @property
    def transit(self) -> Transit | None:
        """What takes the robot through doors and up in lifts."""
        return self.journey.transit

    @transit.setter
    def transit(self, transit: Transit | None) -> None:
        self.journey.transit = transit

    @property
    def speed_limit(self) -> float:
        """The share of its full speed at which the robot should drive."""
        return CREEP if self.right_of_way.giving_way else self._team_pace

    @property
    def _team_pace(self) -> float:
        return self._pace * self._escort.speed if self.machine and not self.machine.progress.fetching else 1.0

    @property
    def deadline(self) -> float:
        """When something is next due by the tour's clock."""
        return min(self.machine.deadline, self.journey.deadline) if self.machine else math.inf

    def set_time(self, reading: float | None, wall: float) -> None:
        """Tell it the tour's clock, unless there is no new reading, and a wall clock that never goes back."""
        self.wall, before = wall, self.clock.now
        if reading is not None and self.clock.read(reading) > before:
            self._ticked_at = wall
            then, wall_then = self._rate_since
            if wall - wall_then >= 0.2:
                self._rate, self._rate_since = (self.clock.now - then) / (wall - wall_then), (self.clock.now, wall)

    def begin(self, itinerary: Itinerary, *, started_at: float, simulated: bool) -> None:
        """Start a tour, in place of any that is running. All of its places must have positions."""
        with_team = False
        if self.machine:
            team = self.machine.itinerary.tour.visitors
            with_team = not self.machine.progress.fetching and not set(team).isdisjoint(itinerary.tour.visitors)
            self._feed(events.Cancel(f'Tour "{itinerary.tour_id}" replaced it.', "replaced"))
        self._adopt(
            TourMachine(itinerary, self._settings, started_at=started_at, simulated=simulated, is_free=self._is_free)
        )
        parking, pose = itinerary.robot.start, self.driver.pose
        elsewhere = parking and pose and apart(pose, parking) > _NEAR_START
        self._feed(events.Start(at_start=not elsewhere, with_team=with_team))

    def recover(self, itinerary: Itinerary, progress: Progress, *, downtime: float, away: float) -> None:
        """Go on with a saved tour, `downtime` seconds later on its clock and `away` seconds later on the wall's."""
        self._adopt(TourMachine(itinerary, self._settings, is_free=self._is_free, progress=progress))
        self.journey.place = progress.via or START
        if not progress.fetching:
            self._escort.meet(self._people, -math.inf)  # Whoever stands here now need not be its group.
        standing = progress.stage in ("early", "visiting", "queueing", "delayed")
        if progress.spot and (standing or not (progress.leg.attempts or progress.astray)):
            self.board.stand_on(progress.spot)
            self.driver.pose = progress.spot
        if away > self._limits.resume_timeout:
            reason = f"The executor was away for {away:.0f} s, too long to go on with the tour."
            self._feed(events.Fail(reason, "away_too_long"))
        else:
            self._feed(events.Restarted(downtime))

    def amend(self, itinerary: Itinerary) -> None:
        """Take in a newer revision of the running tour."""
        if self.machine and self.machine.itinerary.tour_id == itinerary.tour_id:
            self._feed(events.Amended(itinerary))

    def see_people(self, people: Sequence[Pose]) -> None:
        """Take in one frame of a people tracker, in the map's frame."""
        if self.driver.pose:
            self._escort.see(people, self.driver.pose, self.clock.now, self.wall)

    def give_way(self) -> Course | None:
        """Decide whether to let another robot pass first. Returns the course to broadcast, if any."""
        course, pose = None, self.driver.pose
        if self.machine and self.driver.cruising and pose and self._settings.give_way and self._rate < _FASTEST_CLOCK:
            robot = self.machine.itinerary.robot
            course = Course(self.robot, pose, robot.speed * self._team_pace, robot.radius)
        return self.right_of_way.update(course, self.clock.now)

    def remember(self, report: TourReport) -> None:
        """Show this as the last tour while idle."""
        self._last = report

    def request(self, event: Event) -> None:
        """Pass on what the operator or the guide software asks, or raise `RefusedError`."""
        if self.machine is None:
            raise RefusedError(f"{self.robot} is not on a tour.")
        self._feed(event)

    def obey(self, orders: events.Orders) -> None:
        """Follow the fleet's orders, on this tour and later ones."""
        self._orders = orders
        self._feed(orders)

    def step(self, reachable: bool) -> None:
        """Do whatever is due. `reachable` says whether Nav2's action server can be seen."""
        self._reachable, driver, wall = reachable, self.driver, self.wall
        ready = wall - self._born_at >= self._limits.startup_delay and self.clock.reading is not None
        while True:
            driver.step(wall, reachable)
            stopping = driver.stopping(wall)
            if self._is_free:
                self.board.moved(driver.pose, under_control=not stopping)
            event = self._from_journey()
            if self.machine:
                event = (
                    event
                    or (self.board.decide(wall) if ready and self._is_free else None)
                    or self._overdue(self.machine)
                )
            if event is None:
                break
            if not isinstance(event, Announce):
                self._feed(event)
            elif self._itinerary:
                self.news.append(News(self._itinerary, event))
        if self.machine is None and not (stopping or self.journey.in_transit):
            self.board.leave()

    def nap(self) -> float:
        """Wall seconds for which `step` may be left uncalled, unless a message arrives."""
        board, driver = self.board, self.driver
        if board.asking or (driver.cruising and board.in_the_way()):
            nap = 0.1 if board.crowded else 0.03
        elif (driver.busy and not driver.cruising) or driver.stopping(self.wall) or self.journey.in_transit:
            nap = min(0.1, 1 / self._rate)
        elif self._escort.watching:
            nap = min(0.25, 1 / self._rate)
        else:
            nap = 0.5 if self.machine or board.crowded else math.inf
        nap = min(nap, self.right_of_way.period / self._rate)
        if self.machine is None or self.wall - self._ticked_at > nap:
            return nap
        # A simulated clock advances in ticks, and looking more often than it ticks would gain nothing.
        return min(nap, max(0.01, (self.deadline - self.clock.now) / self._rate))

    def fault(self) -> str:
        """What is wrong outside the tour itself, in plain words."""
        if self.machine and self.wall - self._ticked_at > _STALLED:
            return "The simulated clock is not running."
        if not self._reachable:
            return "Nav2 is not running."
        return self.driver.fault(self.wall)

    def status(self) -> RobotStatus:
        """The robot's state now. It is never paused or idle while the robot may still be moving."""
        status = self.machine.status(self.clock.now) if self.machine else self._idle_status()
        stopping = status.phase in ("idle", "paused") and (self.driver.stopping(self.wall) or self.journey.in_transit)
        phase = "stopping" if stopping else status.phase
        return replace(status, phase=phase, pose=self.driver.pose, fault=self.fault() or status.fault)

    def _adopt(self, machine: TourMachine) -> None:
        self.machine = machine
        self._ticked_at = self._running_at = self.wall
        self._follow_team(machine)
        if not self.journey.in_transit:
            self.driver.events.clear()
        if self._orders:
            self._feed(self._orders)

    def _follow_team(self, machine: TourMachine) -> None:
        """Go by the team that is on the tour now."""
        self._itinerary = itinerary = machine.present
        spots, alone = spots_of(itinerary), machine.progress.group_left
        self._people = 0 if alone else spots.people
        slow = not alone and any(SLOW in visitor.needs for visitor in itinerary.problem.visitors)
        self._pace = itinerary.robot.slow_pace if slow else 1.0
        self.board.join(itinerary.robot.radius, self._people, spots.rooms)
        self._escort.resize(self._people)

    def _idle_status(self) -> RobotStatus:
        if (report := self._last) is None:
            return RobotStatus(self.robot)
        return RobotStatus(
            self.robot,
            tour_id=report.tour_id,
            done=report.stops,
            changes=report.changes,
            elapsed=report.actual_time,
            time_limit=report.time_limit,
            on_time=float(report.actual_time <= report.time_limit),
        )

    def _spare_time(self) -> float:
        return self.machine.spare_time(self.clock.now) if self.machine else 0.0

    def _from_journey(self) -> Event | Announce | None:
        event = self.journey.step(self.clock.now, self.wall, self._spare_time)
        if self.machine and self.machine.progress.via != self.journey.place:
            self.machine.progress.via = self.journey.place
            self.revision += 1
        if isinstance(event, events.Arrived):
            self.board.arrived()
            if event.driving_time is None:
                return event
            # Nav2's own stopwatch is free of latency, but it is not proof against a clock that jumps.
            began, jumps = self._drive_began
            plausible = 0 < event.driving_time <= 1.5 * (self.clock.now - began) + 0.1 * self._rate
            if not (self._settings.ignore_latency and plausible and jumps == self.clock.jumps):
                return events.Arrived()
        return event

    def _overdue(self, machine: TourMachine) -> Event | None:
        limits, progress = self._limits, machine.progress
        if not progress.held:
            self._running_at = self.wall
        if self.wall - self._running_at > limits.pause_timeout:
            return events.Fail(f"The robot stayed paused for {limits.pause_timeout:g} s.", "pause_timeout")
        if self.wall - self._ticked_at > limits.clock_timeout:
            return events.Fail(f"The simulated clock stood still for {limits.clock_timeout:g} s.", "clock_stopped")
        return events.Tick() if self.clock.now >= machine.deadline else None

    def _feed(self, event: Event) -> None:
        machine = self.machine
        if machine is None:
            return
        try:
            commands = machine.handle(event, self.clock.now)
        except RefusedError:
            raise
        except Exception as error:
            # A robot must not be left driving, or its visitors standing, because of a fault of ours.
            failure = events.Fail(f"The executor met an error of its own: {error!r}.", "internal_error")
            commands = machine.handle(failure, self.clock.now)
        if isinstance(event, events.PartyRequest | events.Amended | events.GroupLeft):
            self._follow_team(machine)
        for command in commands:
            match command:
                case Announce():
                    self.news.append(News(machine.itinerary, command))
                    if command.kind == "started":
                        self._escort.meet(self._people, self.clock.now)
                case Drive():
                    self._drive_began = (self.clock.now, self.clock.jumps)
                    to_exhibit = machine.progress.stage == "driving" and bool(machine.progress.leg.poi)
                    self.journey.begin(machine.itinerary, command, to_exhibit, self.wall)
                case Claim():
                    self._halt()
                    self.board.ask(command.spots, command.waiting_spots, self.wall)
                case Halt():
                    self._halt()
        self.revision += 1
        if machine.report:
            self.reports.append(machine.report)
            self.remember(machine.report)
            self.machine = None
            self._escort.meet(0, self.clock.now)

    def _halt(self) -> None:
        self.journey.halt(self.wall)
        self.board.withdraw()
