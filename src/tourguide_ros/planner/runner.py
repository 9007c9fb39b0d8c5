"""Gives the dispatcher its events and the time, and carries out its commands."""

import threading
import time
import traceback
from collections.abc import Callable
from concurrent import futures
from dataclasses import replace
from functools import partial
from typing import Any

from rclpy.node import Node
from rclpy.publisher import Publisher
from rclpy.qos import qos_profile_sensor_data
from rclpy.task import Future
from rmf_lift_msgs.msg import LiftRequest, LiftState

from tourguide.dispatch import commands, events, storage
from tourguide.dispatch.commands import Answer, Job
from tourguide.dispatch.dispatcher import Dispatcher
from tourguide.dispatch.overview import FleetOverview
from tourguide.dispatch.state import StartedPlan
from tourguide.model import InputError
from tourguide.touring.onboard.gates.adapters import Call
from tourguide_msgs import msg
from tourguide_ros import convert, presence, topics
from tourguide_ros.convert.gates import call_to_msg, lift_state_from_msg
from tourguide_ros.planner.background import Background
from tourguide_ros.planner.log import PlannerLog
from tourguide_ros.planner.settings import Parameters
from tourguide_ros.running import WALL


class Runner:
    """Everything here runs on the node's thread, so the dispatcher needs no lock."""

    def __init__(
        self, node: Node, parameters: Parameters, dispatcher: Dispatcher, log: PlannerLog, clock: Callable[[], float]
    ) -> None:
        self.parameters, self.dispatcher, self.log = parameters, dispatcher, log
        self.background = Background(node)
        self.reload_error = ""
        self._node, self._clock, self._simulated = node, clock, parameters.dispatch.simulated
        self._unsaved = ""
        self._jobs: dict[Job, tuple[threading.Event, Future]] = {}
        self._outgoing: list[tuple[Publisher, Callable[[], Any]]] = []
        self._sender = node.create_timer(0.005, self._send, clock=WALL, autostart=False)
        self._tours: dict[str, Publisher] = {}
        self._orders = node.create_publisher(msg.FleetOrders, topics.ORDERS, topics.LATCHED)
        self._plans = node.create_publisher(msg.StartedPlan, topics.PLANS, topics.RECORDS)
        building = partial(topics.building, simulated=self._simulated)
        self._lift_requests = node.create_publisher(LiftRequest, building(topics.LIFT_REQUESTS), topics.LATCHED)
        self._lifts: dict[str, LiftState] = {}
        node.create_subscription(LiftState, building(topics.LIFT_STATES), self._on_lift, qos_profile_sensor_data)

    def tell(self, event: events.Event) -> Answer | Future | None:
        """Returns the answer, or a future for the answer or the refusal that follows a job. Raises `InputError`."""
        outcome: Answer | Future | None = None
        carried_out = self.dispatcher.handle(event, self._clock(), time.monotonic())
        for robot in self.dispatcher.day.problem.robot_index.keys() - self._tours.keys():
            self._connect(robot)
        for command in carried_out:
            match command:
                case commands.Save():
                    self.save()
                case commands.Orders():
                    self._orders.publish(convert.orders_to_msg(simulated=self._simulated, **vars(command)))
                case commands.SendTour(itinerary, closed):
                    tour = partial(convert.itinerary_to_msg, itinerary, closed=closed, simulated=self._simulated)
                    self._send_soon(self._tours[itinerary.robot.name], tour)
                case commands.Announce(started):
                    self._send_soon(self._plans, partial(self._plan_message, started))
                case commands.ReleaseLift(lift, floor, session):
                    stamp = self._node.get_clock().now().to_msg()
                    self._lift_requests.publish(call_to_msg(Call("lift", lift, floor, release=True), session, stamp))
                case commands.Solve(job):
                    solved = self._run(job)
                    outcome = outcome or solved
                case commands.Abort(job) if job in self._jobs:
                    self._jobs[job][0].set()
                case commands.Note(text, True):
                    self._node.get_logger().warning(text)
                case commands.Note(text):
                    self._node.get_logger().info(text)
                case Answer():
                    outcome = command
        return outcome

    def tick(self) -> None:
        self.tell(events.Tick())
        while self._lifts:
            self.tell(events.HeardLift(lift_state_from_msg(self._lifts.popitem()[1])))
        if self._unsaved:
            self.save()

    def overview(self) -> FleetOverview:
        fleet = self.dispatcher.overview(self._clock(), time.monotonic())
        troubles = (self._unsaved, self.log.trouble, *presence.of(self._node).mismatches())
        warnings = (*filter(None, troubles), *fleet.warnings)
        return replace(fleet, warnings=warnings, last_error=self.reload_error or fleet.last_error)

    def explain(self, error: Exception) -> str:
        if isinstance(error, InputError):
            return str(error)
        self._node.get_logger().error("".join(traceback.format_exception(error)))
        return f"The planner failed: {error!r}. Its output has the details."

    def save(self) -> None:
        try:
            storage.save(self.dispatcher.day.state, self.parameters.state_file)
        except OSError as error:
            if not self._unsaved:
                self._node.get_logger().error(f"The queue cannot be saved, and would not survive a restart: {error}")
            self._unsaved = f"The queue cannot be saved: {error.strerror}."
        else:
            self._unsaved = ""

    def close(self) -> None:
        for stop, _ in self._jobs.values():
            stop.set()
        self.background.close()
        # After a clean stop, unlike a crash, the parameters hold again.
        self.dispatcher.day.state.list_queued, self.dispatcher.day.state.auto_dispatch = False, None
        self.save()

    def _run(self, job: Job) -> Future:
        def conclude(outcome: futures.Future[Any]) -> Answer | Future | InputError | None:
            del self._jobs[job]
            try:
                solved = events.Solved(job, outcome.result())
            except Exception as error:
                solved = events.Solved(job, error=self.explain(error))
            try:
                return self.tell(solved)
            except Exception as error:
                return InputError(self.explain(error))

        if job not in self._jobs:
            stop = threading.Event()
            self._jobs[job] = stop, self.background.run(lambda: job.run(stop), conclude)
        return self._jobs[job][1]

    def _connect(self, robot: str) -> None:
        def hear(status: msg.RobotStatus) -> None:
            self.tell(events.Heard(replace(convert.status_from_msg(status), robot=robot)))

        def note(report: msg.TourReport) -> None:
            if self.dispatcher.day.state.open_tour(report.robot):
                self.tell(events.Reported(convert.report_from_msg(report)))

        self._tours[robot] = self._node.create_publisher(msg.Tour, f"/{robot}/tour", topics.LATCHED)
        self._node.create_subscription(msg.RobotStatus, f"/{robot}/status", hear, topics.STATE)
        self._node.create_subscription(msg.TourReport, f"/{robot}/report", note, topics.RECORDS)

    def _on_lift(self, message: LiftState) -> None:
        self._lifts[message.lift_name] = message

    def _send_soon(self, publisher: Publisher, message: Callable[[], Any]) -> None:
        """The caller is answered first, since waking a large fleet takes a while."""
        if not self._outgoing:
            self._sender.reset()
        self._outgoing.append((publisher, message))

    def _send(self) -> None:
        self._sender.cancel()
        outgoing, self._outgoing = self._outgoing, []
        for publisher, message in outgoing:
            publisher.publish(message())

    def _plan_message(self, started: StartedPlan) -> msg.StartedPlan:
        made_at = min(started.made_at, time.time())  # A simulated day runs ahead of the log's clock.
        plan = convert.plan_to_msg(started.plan, started.plan_id)
        return msg.StartedPlan(plan=plan, made_at=made_at, simulated=self._simulated)
