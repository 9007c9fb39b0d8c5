"""Looking at a robot's Nav2 and drivers. It only listens and asks, and never moves or changes anything.

An executor runs this module for a doctor on another machine. It then prints its findings as one line of JSON.
"""

import json
import math
import time
from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from typing import Any

import numpy as np
import rclpy
from action_msgs.srv import CancelGoal
from lifecycle_msgs.srv import GetState
from nav_msgs.msg import OccupancyGrid, Odometry
from rcl_interfaces.srv import GetParameters
from rclpy.node import Node
from rclpy.parameter import parameter_value_to_python

from tourguide.diagnosis.findings import OccupiedCells, RobotFindings
from tourguide.touring.onboard.battery import BatteryGauge
from tourguide.touring.onboard.localisation import PoseLimits
from tourguide_ros import topics
from tourguide_ros.convert.fields import read_pose
from tourguide_ros.executor.identity import is_simulator
from tourguide_ros.executor.link import Link, Wiring
from tourguide_ros.executor.nav2 import feedback_mailbox
from tourguide_ros.executor.sensors import battery_mailbox, deviations, pose_mailboxes
from tourguide_ros.executor.transforms import Transforms
from tourguide_ros.polling import NEWEST, Mailbox
from tourguide_ros.presence import full_name
from tourguide_ros.running import parameter

SHORTEST, LONGEST = 2.5, 6.5
"""Wall seconds. Discovery needs the first, and whatever has not come by the second is taken to be absent."""

_NODES = ("bt_navigator", "planner_server", "controller_server", "amcl", "map_server")
_COSTMAPS = ("global_costmap/global_costmap", "local_costmap/local_costmap")
_TOP_SPEEDS = ("vx_max", "max_vel_x", "desired_linear_vel", "max_linear_vel", "v_linear_max")
"""What MPPI, DWB, regulated pure pursuit (by two names) and the graceful controller call theirs."""


class Examination:
    """Call `step` while `own` spins, until it is `complete` or time is up, and then take the `findings`."""

    def __init__(self, own: Node, wiring: Wiring) -> None:
        self._link = link = Link(own, wiring, lambda: None)
        node = link.node
        self._found = found = RobotFindings(self._names(), wiring.global_frame, wiring.base_frame)
        found.max_pose_sd = parameter(own, "max_pose_sd", PoseLimits.max_pose_sd, "As for the executor.")
        self._gauge, self._transforms = BatteryGauge(wiring.battery_scale), Transforms(node)
        self._feedback = feedback_mailbox(node, lambda _: None)
        self._battery = battery_mailbox(link, self._gauge)
        self._poses = pose_mailboxes(node, wiring.pose_topic, self._on_pose)
        self._odometry = Mailbox(node, Odometry, wiring.odom_topic, NEWEST, lambda _: None)
        self._map = Mailbox(node, OccupancyGrid, "map", topics.LATCHED, self._on_map)
        self._action = node.create_client(
            CancelGoal, node.resolve_topic_name("navigate_to_pose") + "/_action/cancel_goal"
        )
        self._clients: dict[str, Any] = {}
        self._questions: dict[tuple[str, str], tuple[Any, Callable[[Any], None]]] = {}
        self._asked_at: dict[tuple[str, str], float] = {}
        self._parameters: dict[tuple[str, str], Any] = {}
        for name in _NODES:
            self._ask(GetState, f"{name}/get_state", "", GetState.Request(), partial(self._on_state, name))
        self._read("bt_navigator", "global_frame", "use_sim_time")
        self._read("controller_server", "controller_plugins", *(f"FollowPath.{name}" for name in _TOP_SPEEDS))
        self._read("velocity_smoother", "max_velocity")
        for costmap in _COSTMAPS:
            self._read(costmap, "robot_radius", "footprint")

    def step(self) -> None:
        """Take in what has arrived, and put each open question to a node that can now be seen."""
        found, wall = self._found, time.monotonic()
        for mailbox in (self._battery, self._map, *self._poses):
            mailbox.read()
        self._transforms.read(wall)
        self._link.deliver()
        for key, (request, on_reply) in self._questions.items():
            client = self._clients[key[0]]
            if wall - self._asked_at.get(key, -math.inf) > 1.5 and client.service_is_ready():
                self._asked_at[key] = wall
                self._link.call(client, request, on_reply)
        found.has_action = self._action.service_is_ready()
        found.own_simulator = any(is_simulator(full_name(one)) for one in self._feedback.publishers())
        found.has_battery = self._gauge.charge is not None or bool(self._gauge.warning)
        found.transform_pose = self._transforms.pose(found.base_frame, found.global_frame)

    @property
    def complete(self) -> bool:
        """Whether everything that can be seen has been heard."""
        found = self._found
        awaited = (
            self._battery.publisher_count() and not found.has_battery,
            self._poses[0].publisher_count() and not found.pose,
            self._questions.keys() & self._asked_at.keys(),
            not (found.own_simulator or (found.transform_pose and found.walls)),
        )
        return found.has_action and not any(awaited)

    def findings(self) -> RobotFindings:
        """What has been found. The examination ends."""
        found, node = self._found, self._link.node
        found.frames, found.base_root = (
            sorted(self._transforms.frames()),
            self._transforms.ancestors(found.base_frame)[-1],
        )
        found.charge, found.on_charger = self._gauge.charge, bool(self._gauge.on_charger)
        found.has_odometry = self._odometry.publisher_count() > 0
        found.states = {name: "" for name in _NODES if (f"{name}/get_state", "") in self._asked_at} | found.states
        self._weigh_parameters()
        # The graph gives only hints, since a Discovery Server hides most of it.
        under, part = node.get_namespace().rstrip("/") + "/", "/navigate_to_pose/_action/feedback"
        for topic, kinds in node.get_topic_names_and_types():
            if topic.endswith(part) and node.count_publishers(topic):
                found.other_actions.append(topic.removesuffix("/_action/feedback"))
            elif "sensor_msgs/msg/BatteryState" in kinds and topic.startswith(under) and node.count_publishers(topic):
                found.other_batteries += [topic] * (topic != node.resolve_topic_name(self._link.wiring.battery_topic))
        velocity = node.resolve_topic_name("cmd_vel")
        sent, taken = node.get_publishers_info_by_topic(velocity), node.get_subscriptions_info_by_topic(velocity)
        found.velocity_types = _velocity_types({one.topic_type for one in sent}, {one.topic_type for one in taken})
        self._link.close()
        return found

    def _names(self) -> dict[str, str]:
        wiring = self._link.wiring
        names = {"action": "navigate_to_pose", "state": "bt_navigator/get_state", "tf": "tf", "map": "map"}
        names |= {"pose": wiring.pose_topic, "odometry": wiring.odom_topic, "battery": wiring.battery_topic}
        return {key: self._link.describe(name) for key, name in (names | {"velocity": "cmd_vel"}).items()}

    def _ask(self, kind: Any, service: str, about: str, request: Any, on_reply: Callable[[Any], None]) -> None:
        def answered(reply: Any) -> None:
            if self._questions.pop((service, about), None):
                on_reply(reply)

        if service not in self._clients:
            self._clients[service] = self._link.node.create_client(kind, service)
        self._questions[service, about] = (request, answered)

    def _read(self, node: str, *names: str) -> None:
        """One at a time, since a node answers nothing at all if it lacks any of those asked for."""
        for name in names:
            request = GetParameters.Request(names=[name])
            self._ask(GetParameters, f"{node}/get_parameters", name, request, partial(self._on_parameter, node, name))

    def _on_parameter(self, node: str, name: str, reply: Any) -> None:
        value = self._parameters[node, name] = parameter_value_to_python(reply.values[0]) if reply.values else None
        if name == "controller_plugins" and value and "FollowPath" not in value:
            self._read(node, *(f"{value[0]}.{speed}" for speed in _TOP_SPEEDS))

    def _weigh_parameters(self) -> None:
        found, values = self._found, self._parameters
        found.nav2_frame = str(values.get(("bt_navigator", "global_frame")) or "")
        found.on_sim_time = values.get(("bt_navigator", "use_sim_time")) is True
        for (node, name), value in values.items():
            speed = value[0] if name == "max_velocity" and value else value if name.endswith(_TOP_SPEEDS) else None
            if isinstance(speed, int | float):
                found.speeds[f"{node}'s {name}"] = float(speed)
        for costmap in _COSTMAPS:
            name = costmap.split("/")[0]
            if reach := _reach(values.get((costmap, "footprint"))):
                found.radii[f"{name}'s footprint"] = reach
            elif isinstance(radius := values.get((costmap, "robot_radius")), int | float):
                found.radii[f"{name}'s robot_radius"] = float(radius)

    def _on_state(self, name: str, reply: Any) -> None:
        state = reply.current_state
        self._found.states[name] = "active" if state.id == state.PRIMARY_STATE_ACTIVE else state.label or "not active"

    def _on_pose(self, message: Any) -> None:
        found = self._found
        found.pose, found.pose_frame = read_pose(message.pose.pose), message.header.frame_id.lstrip("/")
        found.pose_sd, found.yaw_sd = deviations(message)

    def _on_map(self, message: OccupancyGrid) -> None:
        info, cells = message.info, np.asarray(message.data, dtype=np.int8)
        if cells.size == info.height * info.width:
            origin = (info.origin.position.x, info.origin.position.y)
            self._found.walls = OccupiedCells.of(cells.reshape(info.height, info.width), info.resolution, origin)


def _velocity_types(sent: set[str], taken: set[str]) -> list[str]:
    """One type if some publisher and subscriber agree on it, since a base may well take both."""
    agreed = sorted(sent & taken)[:1] if sent <= taken else []
    return [kind.rsplit("/", 1)[-1] for kind in agreed or sorted(sent | taken)[: 2 if sent and taken else 1]]


def _reach(footprint: Any) -> float:
    """The radius of the circle round a costmap's footprint, or 0 if it has none."""
    try:
        return max(math.hypot(x, y) for x, y in json.loads(footprint))
    except (ValueError, TypeError):
        return 0.0


def _main() -> None:
    rclpy.init()
    node = Node("examination", enable_rosout=False, start_parameter_services=False)
    examination, began = Examination(node, Wiring.of(node, "/")), time.monotonic()
    while time.monotonic() - began < (SHORTEST if examination.complete else LONGEST):
        rclpy.spin_once(node, timeout_sec=0.05)
        examination.step()
    print(json.dumps(asdict(examination.findings())))


if __name__ == "__main__":
    _main()
