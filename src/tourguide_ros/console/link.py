"""The console's side of ROS: the fleet's state, service calls and cameras, for code on the web server's thread."""

import asyncio
import contextlib
import math
import queue
import time
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Future
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from rclpy.node import Node
from rclpy.qos import qos_profile_sensor_data
from sensor_msgs.msg import Image
from std_srvs.srv import SetBool, Trigger

from tourguide.dispatch.overview import FleetOverview, RobotOverview
from tourguide.model import Robot, RobotStatus
from tourguide_console.guards import RequestError
from tourguide_console.link import POLL_SECONDS, Reply, until
from tourguide_console.views.fleet import Fleet, fleet_view, plan_view
from tourguide_msgs import msg, srv
from tourguide_ros import convert, presence, topics
from tourguide_ros.convert.fleet import fleet_from_msg
from tourguide_ros.running import WALL

T = TypeVar("T")

_SILENT_SECONDS = 5.0
_DISCOVERY_SECONDS = 5.0
_ANSWER_SECONDS = 15.0
_WATCH_SECONDS = 3.0
_BY_NAME = "board_party close_exhibit close_lift forget_party open_exhibit open_lift restore_robot withdraw_robot"
_SERVICES = {
    "add_visitors": srv.AddVisitors,
    "change_wishes": srv.ChangeWishes,
    "command": srv.CommandRobot,
    "get_fleet": srv.GetFleet,
    "move_visitor": srv.MoveVisitor,
    "plan_tours": srv.PlanTours,
    "remove_visitors": srv.RemoveVisitors,
    "review_plan": srv.ReviewPlan,
    "set_auto_dispatch": SetBool,
    "start_tours": srv.StartTours,
    **dict.fromkeys(_BY_NAME.split(), srv.ByName),
}
"""By the last part of their names. All others are triggers."""


class RosLink:
    """A `FleetLink`. Everything that touches rclpy runs on the thread that spins `node`.

    It hears and commands either simulated nodes or real ones, never both. With `simulated` None, the first planner that
    it hears decides which. `robots` stand in until then.
    """

    def __init__(self, node: Node, robots: Sequence[Robot], simulated: bool | None) -> None:
        self._node, self._simulated, self._presence = node, simulated, presence.of(node)
        self._jobs: queue.SimpleQueue[tuple[Callable[[], Any], Future[Any]]] = queue.SimpleQueue()
        self._doorbell = node.create_guard_condition(self._run_jobs)
        self._clients: dict[str, Any] = {}
        self._watched: dict[str, _Camera] = {}
        self._cameras: frozenset[str] = frozenset()
        self._listening: dict[str, Any] = {}
        self._statuses: dict[str, tuple[float, msg.RobotStatus]] = {}
        unheard = tuple(RobotOverview(robot.name, robot.capacity, RobotStatus(robot.name)) for robot in robots)
        self._unheard = FleetOverview(unheard, simulated=bool(simulated))
        self._message: msg.FleetState | None = None
        self._heard_at = self._other_kind_at = -math.inf
        # Versions start at the time, so that one from before a restart is never taken for the present one.
        self._version = time.time_ns() // 1_000_000
        self._converted = Fleet()
        node.create_subscription(msg.FleetState, topics.FLEET, self._hear, topics.STATE)
        node.create_timer(1.0, self._tend, clock=WALL)
        self._client("/tourguide/get_fleet")
        self._client("/tourguide/stop_fleet")

    def state(self) -> Fleet:
        if self._converted.version != (version := self._version):
            overview = self._unheard if self._message is None else fleet_from_msg(self._message)
            if silent := _is_old(self._heard_at):
                overview = replace(overview, robots=tuple(map(self._in_its_own_words, overview.robots)))
            warnings = tuple(dict.fromkeys([*overview.warnings, *self._presence.mismatches(), *self._other_kind()]))
            fleet = fleet_view(overview, version, self._cameras)
            self._converted = fleet.model_copy(update={"planner_silent": silent, "warnings": warnings})
        return self._converted

    def _in_its_own_words(self, robot: RobotOverview) -> RobotOverview:
        heard_at, message = self._statuses.get(robot.name, (-math.inf, None))
        status = robot.status if message is None else convert.status_from_msg(message)
        return replace(robot, status=status, stale=_is_old(heard_at), silent_for=time.monotonic() - heard_at)

    def _other_kind(self) -> list[str]:
        own, other = ("simulated", "real") if self._simulated else ("real", "simulated")
        text = f"A {other} planner runs in this ROS domain. This console serves {own} robots, and gives it no orders."
        return [] if _is_old(self._other_kind_at) else [text]

    async def ask_planner(self, order: str, extra_seconds: float = 0.0, /, **fields: Any) -> Reply:
        # Both kinds of planner serve the same names, so either could take the call.
        if not await until(lambda: not _is_old(self._heard_at) and not self._other_kind(), _DISCOVERY_SECONDS):
            raise RequestError(
                503, " ".join(self._other_kind()) or "The planner cannot be reached, so nothing was done."
            )
        reply = await self._call("The planner", f"/tourguide/{order}", fields, extra_seconds)
        with contextlib.suppress(RequestError):
            fresh = await self._call("The planner", "/tourguide/get_fleet", {})
            await self._on_ros(lambda: self._hear(fresh["fleet"]))
        return reply

    async def ask_robot(self, robot: str, command: str, /, **fields: Any) -> Reply:
        return await self._call(robot, topics.command(robot, bool(self._simulated)), {"command": command, **fields})

    async def examine(self, robot: str | None, venue: Path) -> Sequence[Mapping[str, Any]]:
        from tourguide_ros.doctor import run_checks  # It loads Nav2's messages, which nothing else here needs.

        return await asyncio.to_thread(run_checks, robot, venue, bool(self._simulated))

    async def _call(self, who: str, service: str, fields: dict[str, Any], extra_seconds: float = 0.0) -> Reply:
        client = await self._on_ros(lambda: self._client(service))
        request = client.srv_type.Request(**{name: _TO_MSG.get(name, _same)(value) for name, value in fields.items()})
        deadline = time.monotonic() + _DISCOVERY_SECONDS
        while not await self._on_ros(client.service_is_ready):
            if time.monotonic() > deadline:
                raise RequestError(503, f"{who} cannot be reached, so nothing was done.")
            await asyncio.sleep(5 * POLL_SECONDS)
        answer = await self._on_ros(lambda: client.call_async(request))
        seconds = _ANSWER_SECONDS + extra_seconds
        if not await until(answer.done, seconds):
            await self._on_ros(lambda: client.remove_pending_request(answer))
            raise RequestError(504, f"{who} did not answer within {seconds:.0f} s. It may still have acted.")
        response = answer.result()
        return {
            name: _FROM_MSG.get(name, _same)(getattr(response, name)) for name in response.get_fields_and_field_types()
        }

    async def frame(self, robot: str) -> Image:
        """The newest frame from a robot's camera. The subscription lasts until nobody has asked for a while."""

        def watch() -> _Camera:
            if robot not in self._watched:
                self._watched[robot] = _Camera(self._node, robot)
            self._watched[robot].asked_at = time.monotonic()
            return self._watched[robot]

        camera = await self._on_ros(watch)
        if not await until(lambda: time.monotonic() - camera.heard_at < _WATCH_SECONDS, _WATCH_SECONDS):
            raise RequestError(503, f"No picture is coming from {robot}.")
        return camera.frame

    async def _on_ros(self, job: Callable[[], T]) -> T:
        result: Future[T] = Future()
        self._jobs.put((job, result))
        self._doorbell.trigger()
        return await asyncio.wrap_future(result)

    def _run_jobs(self) -> None:
        while not self._jobs.empty():
            job, result = self._jobs.get()
            if result.set_running_or_notify_cancel():
                try:
                    result.set_result(job())
                except Exception as error:
                    result.set_exception(error)

    def _client(self, service: str) -> Any:
        if service not in self._clients:
            self._clients[service] = self._node.create_client(_SERVICES.get(service.split("/")[-1], Trigger), service)
        return self._clients[service]

    def _hear(self, message: msg.FleetState) -> None:
        if self._simulated not in (None, message.simulated):
            self._other_kind_at = time.monotonic()
            return
        self._simulated, self._message, self._heard_at = message.simulated, message, time.monotonic()
        self._version += 1

    def _hear_robot(self, robot: str, status: msg.RobotStatus) -> None:
        if status.simulated == bool(self._simulated):
            self._statuses[robot] = (time.monotonic(), status)

    def _tend(self) -> None:
        names = [robot.name for robot in (self._message or self._unheard).robots]
        self._cameras = frozenset(name for name in names if self._node.count_publishers(topics.camera(name)))
        for name in names:
            self._client(topics.command(name, bool(self._simulated)))  # A pause must not wait for discovery.
        # Robots are heard directly only once the planner falters, since a large fleet's statuses are costly.
        if time.monotonic() - self._heard_at > _SILENT_SECONDS / 2:
            self._version += 1
            for name in set(names).difference(self._listening):
                self._listening[name] = self._node.create_subscription(
                    msg.RobotStatus, f"/{name}/status", partial(self._hear_robot, name), topics.STATE
                )
        else:
            while self._listening:
                self._node.destroy_subscription(self._listening.popitem()[1])
        for name, camera in list(self._watched.items()):
            if time.monotonic() - camera.asked_at > 2 * _WATCH_SECONDS:
                self._node.destroy_subscription(self._watched.pop(name).subscription)


class _Camera:
    def __init__(self, node: Node, robot: str) -> None:
        self.frame = Image()
        self.asked_at = self.heard_at = -math.inf
        self.subscription = node.create_subscription(Image, topics.camera(robot), self._hear, qos_profile_sensor_data)

    def _hear(self, frame: Image) -> None:
        self.frame, self.heard_at = frame, time.monotonic()


def _is_old(heard_at: float) -> bool:
    return time.monotonic() - heard_at > _SILENT_SECONDS


def _same(value: T) -> T:
    return value


_TO_MSG: dict[str, Callable[[Any], Any]] = {
    "visitors": lambda visitors: [*map(convert.visitor_to_msg, visitors)],
    "pose": lambda pose: [convert.place_to_msg(pose)],
}
_FROM_MSG: dict[str, Callable[[Any], Any]] = {
    "plan": lambda plan: plan_view(convert.plan_from_msg(plan), plan.plan_id) if plan.plan_id or plan.tours else None
}
