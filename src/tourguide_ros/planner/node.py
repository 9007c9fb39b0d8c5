"""The planner node: one dispatcher, with its saved state, its clock, its services and its topics."""

import contextlib
import time
from collections.abc import Callable
from concurrent.futures import Future

from diagnostic_msgs.msg import DiagnosticArray
from rclpy.node import Node

from tourguide.dispatch import events, storage
from tourguide.dispatch.dispatcher import Dispatcher
from tourguide.dispatch.times import TimesJob
from tourguide.model import TourReport
from tourguide.solve import warm_up
from tourguide.venue import load_venue
from tourguide_msgs import msg
from tourguide_ros import topics
from tourguide_ros.convert.fleet import fleet_to_msg
from tourguide_ros.planner.clock import SimulatedDayClock
from tourguide_ros.planner.diagnostics import diagnostics
from tourguide_ros.planner.log import PlannerLog
from tourguide_ros.planner.runner import Runner
from tourguide_ros.planner.services import Services
from tourguide_ros.planner.settings import Parameters
from tourguide_ros.running import WALL


class Planner(Node):
    def __init__(self) -> None:
        super().__init__("planner", namespace="/tourguide")
        parameters = Parameters.of(self)
        venue = load_venue(parameters.venue, parameters.visitors)
        for warning in venue.warnings:
            self.get_logger().warning(warning)
        warm_up()
        # While this is held, `tourguide forget` leaves the file alone. A disk that refuses is reported on saving.
        with contextlib.suppress(OSError):
            self._hold = storage.hold(parameters.state_file)
        log, state = PlannerLog(parameters), storage.load(parameters.state_file)
        reports = (log.has_changed() and log.read()) or []
        dispatcher = Dispatcher(venue, TimesJob(venue, reports).run(), state, parameters.dispatch)
        clock: Callable[[], float] = time.time
        if parameters.dispatch.simulated:
            start = max(parameters.start_time or time.time(), state.time)
            clock = SimulatedDayClock(self, start, held=start == parameters.start_time)
        self._day_clock, self._reading = clock, False
        self._runner = Runner(self, parameters, dispatcher, log, clock)
        self._fleet = self.create_publisher(msg.FleetState, topics.FLEET, topics.LATCHED)
        self._diagnostics = self.create_publisher(DiagnosticArray, "/diagnostics", 10)
        self._runner.tell(events.Learnt(reports) if reports else events.Tick())
        Services(self, self._runner, self._tick)
        self.create_timer(0.5, self._tick, clock=WALL)
        self.create_timer(1.0, self._tend, clock=WALL)
        self.get_logger().info(f"{len(venue.pois)} exhibits, {len(venue.robots)} robots, {len(reports)} tours learnt.")

    def close(self) -> None:
        self._runner.close()

    def _tick(self) -> None:
        self._runner.tick()
        if isinstance(self._day_clock, SimulatedDayClock) and self._runner.dispatcher.day.state.parties_made:
            self._day_clock.held = False
        self._fleet.publish(fleet_to_msg(self._runner.overview()))

    def _tend(self) -> None:
        runner = self._runner
        if not self._reading and runner.log.has_changed():
            self._reading = True
            runner.background.run(runner.log.read, self._learn)
        array = DiagnosticArray(status=diagnostics(runner.overview(), runner.dispatcher.times.tours_learnt))
        array.header.stamp = self.get_clock().now().to_msg()
        self._diagnostics.publish(array)

    def _learn(self, outcome: Future[list[TourReport] | None]) -> None:
        self._reading = False
        if (reports := outcome.result()) is not None:
            self._runner.tell(events.Learnt(reports))
