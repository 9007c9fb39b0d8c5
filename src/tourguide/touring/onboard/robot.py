"""Everything on one robot that needs no ROS: its pilot, and what must hold before the pilot may drive."""

import math
from dataclasses import replace

from tourguide.model import Itinerary, Pose, RobotStatus
from tourguide.model.status import ChargeOrder
from tourguide.touring import events
from tourguide.touring.events import Event, RefusedError
from tourguide.touring.onboard.battery import BatteryGauge
from tourguide.touring.onboard.docking import Docking
from tourguide.touring.onboard.gates.transit import Gates
from tourguide.touring.onboard.localisation import Localisation
from tourguide.touring.onboard.pilot import Pilot
from tourguide.touring.reports import unstarted

_PLUGGED_IN = "The robot is on a charger that it was not sent to. Take it off first."


class Onboard:
    """Its owner sets the pilot's time, calls `advance`, passes on what it has heard, and then calls `step`."""

    def __init__(
        self,
        pilot: Pilot,
        localisation: Localisation,
        docking: Docking,
        battery: BatteryGauge,
        gates: Gates,
        *,
        simulated: bool,
    ) -> None:
        self.pilot, self.localisation, self.docking, self.battery = pilot, localisation, docking, battery
        self.gates = pilot.transit = gates
        self.waiting: Itinerary | None = None
        """A tour that starts once the robot is off its charger."""
        self._simulated = simulated
        self._orders = events.Orders()
        self._why_paused = ""
        self._charge_at_start: float | None = None

    def offer(self, itinerary: Itinerary, unix_time: float) -> None:
        """Take a tour, in place of any other."""
        if self.waiting:
            self._refuse(self.waiting, events.Cancel(f'Tour "{itinerary.tour_id}" replaced it.', "replaced"), unix_time)
        self.waiting, self.gates.maps.floors = itinerary, itinerary.problem.building.floors
        self._assume_floor(itinerary.robot.start)

    def amend(self, itinerary: Itinerary) -> None:
        """Take in a newer revision of a tour that is running or waiting."""
        if self.waiting and self.waiting.tour_id == itinerary.tour_id and itinerary.revision > self.waiting.revision:
            self.waiting = itinerary
        self.pilot.amend(itinerary)

    def call_off(self, tour_id: str, unix_time: float) -> None:
        """End this tour if it is running or waiting."""
        cancel, machine = events.Cancel("The planner called the tour off.", "called_off"), self.pilot.machine
        if self.waiting and self.waiting.tour_id == tour_id:
            self._refuse(self.waiting, cancel, unix_time)
        elif machine and machine.itinerary.tour_id == tour_id:
            self.pilot.request(cancel)

    def obey(self, orders: events.Orders, charge: ChargeOrder | None = None) -> None:
        """Follow the fleet's orders."""
        self._orders, self.docking.order = orders, charge
        self.pilot.obey(orders)
        self._assume_floor(charge.parking if charge else None)

    def release(self) -> None:
        """Lift the fleet's stop on this robot alone, for when the planner is down."""
        if not self._orders.stopped:
            raise RefusedError(f"{self.pilot.robot} is not held by the fleet's stop.")
        self.obey(replace(self._orders, stopped=False), self.docking.order)

    def request(self, event: Event, unix_time: float) -> None:
        """Pass on what the operator, the guide software or a party asks, or raise `RefusedError`."""
        if isinstance(event, events.Resume) and (fault := self._pose_fault()):
            raise RefusedError(f"{self.pilot.robot} cannot go on. {fault}")
        if self.waiting and isinstance(event, events.Cancel):
            self._refuse(self.waiting, event, unix_time)
        elif self.docking.phase and isinstance(event, events.Pause):
            self.docking.paused = True
        elif self.docking.paused and isinstance(event, events.Resume):
            self.docking.paused = False
        else:
            self.pilot.request(event)

    def set_pose(self, pose: Pose) -> None:
        """Tell the localiser where the robot is. A tour stays paused until the operator has seen the result."""
        if not math.isfinite(pose.x + pose.y + pose.yaw):
            raise RefusedError("The pose must consist of numbers.")
        self.gates.maps.begin(replace(pose, floor=pose.floor or self.localisation.floor))
        self.localisation.moved = "The operator set the robot's pose."

    def confirm(self) -> None:
        """The staff have done what the status asked of them."""
        if not (self.gates.help or self.docking.help):
            raise RefusedError(f"{self.pilot.robot} has asked for nothing.")
        (self.gates if self.gates.help else self.docking).confirm()

    def shut_down(self, unix_time: float) -> None:
        """End whatever is under way, because the executor is ending."""
        failure = events.Fail("The executor was shut down.", "shut_down")
        self._orders = replace(self._orders, stopped=True)
        if self.waiting:
            self._refuse(self.waiting, failure, unix_time)
        if self.pilot.machine:
            self.pilot.request(failure)

    def advance(self) -> None:
        """Bring the localisation up to the pilot's time."""
        pilot, driver = self.pilot, self.pilot.driver
        driving = bool(driver.goal_id) or driver.stopping(pilot.wall)
        self.localisation.advance(pilot.clock.now, pilot.wall, driving=driving, goal=driver.target)

    def step(self, reachable: bool, unix_time: float) -> None:
        """Do whatever is due. `reachable` says whether Nav2 can be seen, and may be given goals."""
        pilot = self.pilot
        self._hold_if_lost()
        self.gates.may_move = not (self._orders.stopped or self.localisation.fault())
        pilot.step(reachable)
        idle, offered = pilot.machine is None, self.waiting is not None
        self._step_docking()
        self._start_waiting_tour(unix_time)
        if idle or offered:
            pilot.step(reachable)
        self._measure_drain()
        self.gates.tidy(pilot.wall)

    def nap(self) -> float:
        """Wall seconds for which `step` may be left uncalled, unless a message arrives."""
        busy = self.docking.phase or self.localisation.seed or self.waiting or self.gates.maps.busy
        return min(self.pilot.nap(), 0.2 if busy else math.inf)

    def fault(self) -> str:
        """What keeps the robot from touring, in plain words."""
        fault = self.pilot.fault()
        fault = self.pilot.driver.absence if fault == "Nav2 is not running." else fault
        return self._pose_fault() or self.docking.fault or fault or self._why_paused

    def gist(self) -> tuple[object, ...]:
        """Changes whenever the status does in a way that should be told at once."""
        pilot, docking = self.pilot, self.docking
        moving = pilot.driver.stopping(pilot.wall)
        held = docking.paused, self._orders.stopped, self.gates.help
        return pilot.revision, moving, self.fault(), self.waiting, docking.stage, held

    def status(self) -> RobotStatus:
        """The robot's state now."""
        status, lost = self.pilot.status(), bool(self.localisation.lost)
        if self.waiting:
            status = RobotStatus(status.robot, "waiting", self.waiting.tour_id, pose=status.pose)
        status = self.docking.describe(status)
        return replace(
            status,
            fault=self.fault() or status.fault,
            code="lost" if lost else status.code,
            battery=self.battery.charge,
            simulated=self._simulated,
            stopped=self._orders.stopped,
            lost=lost,
            warning=self.battery.warning,
            help=self.gates.help or status.help,
        )

    def _assume_floor(self, parking: Pose | None) -> None:
        """A robot that has never changed floors is on the one where it parks."""
        localisation, driver = self.localisation, self.pilot.driver
        if parking and parking.floor and not (localisation.floor or self.gates.busy):
            localisation.floor = parking.floor
            localisation.pose = localisation.pose and replace(localisation.pose, floor=parking.floor)
            driver.pose = driver.pose and replace(driver.pose, floor=parking.floor)

    def _pose_fault(self) -> str:
        """In a lift, a new map and a new pose are the usual course of things."""
        maps = self.gates.maps
        if self.gates.trip and self.gates.trip.stage == "changing_map":
            return self.localisation.lost or maps.trouble
        return self.localisation.fault() or maps.trouble or ("The robot is loading another map." if maps.busy else "")

    def _hold_if_lost(self) -> None:
        localisation, machine = self.localisation, self.pilot.machine
        moved, localisation.moved = localisation.moved, ""
        reason = localisation.lost or moved or self._pose_fault()
        if machine and reason:
            self._why_paused = "The robot's pose was in doubt. Check it on the map, and then resume."
            if not machine.progress.paused:
                self.pilot.request(events.Pause(reason, "lost"))
        elif not (machine and machine.progress.paused):
            self._why_paused = ""

    def _step_docking(self) -> None:
        pilot = self.pilot
        self.docking.step(
            pilot.clock.now,
            pilot.wall,
            may_move=not (self._orders.stopped or self._pose_fault() or self.gates.busy),
            tour_waits=bool(self.waiting or pilot.machine),
            charging=self.battery.on_charger,
            charge=self.battery.charge,
        )

    def _start_waiting_tour(self, unix_time: float) -> None:
        itinerary, docking, localisation = self.waiting, self.docking, self.localisation
        if itinerary is None:
            return
        if localisation.lost:
            self._refuse(itinerary, events.Fail(localisation.lost, "lost"), unix_time)
        elif docking.stage == "undocking_failed":
            self._refuse(itinerary, events.Fail(docking.fault, "undocking_failed"), unix_time)
        elif docking.stage == "off" and docking.charging and self.pilot.machine is None:
            self._refuse(itinerary, events.Fail(_PLUGGED_IN, "on_charger"), unix_time)
        elif docking.stage == "off":
            self._begin(itinerary, unix_time)

    def _begin(self, itinerary: Itinerary, unix_time: float) -> None:
        self.waiting = None
        self.pilot.begin(itinerary, started_at=unix_time, simulated=self._simulated)
        self._measure_drain()
        self._charge_at_start = self.battery.charge

    def _refuse(self, itinerary: Itinerary, ending: events.Cancel | events.Fail, unix_time: float) -> None:
        """Report a tour that never began, so that the planner does not wait for it."""
        self.waiting = None
        robot, tour = itinerary.robot, itinerary.tour
        names, times = (itinerary.tour_id, itinerary.plan_id, robot.name), (robot.time_limit, tour.mean_time)
        report = unstarted(names, times, tour.route, itinerary.problem.visitors, ending)
        self.pilot.reports.append(replace(report, started_at=unix_time, simulated=self._simulated))
        self.pilot.revision += 1

    def _measure_drain(self) -> None:
        reports, before, after = self.pilot.reports, self._charge_at_start, self.battery.charge
        if reports and before is not None and (self.pilot.machine is None or reports[-1].code == "replaced"):
            self._charge_at_start = None
            if after is not None and after <= before:
                reports[-1] = replace(reports[-1], battery_used=before - after)
