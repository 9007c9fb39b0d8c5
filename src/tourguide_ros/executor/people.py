"""The wires to a robot's people tracker, and to Nav2's speed limit."""

import contextlib
import math
from collections.abc import Iterable
from functools import cached_property
from typing import Any

from geometry_msgs.msg import PoseArray
from nav2_msgs.msg import SpeedLimit
from rclpy.publisher import Publisher

from tourguide.model import Pose
from tourguide.touring.onboard.pilot import Pilot
from tourguide_ros.executor.link import Link
from tourguide_ros.executor.sensors import Sensors
from tourguide_ros.polling import NEWEST, Gate, Mailbox

_REPEAT = 2.0
"""Wall seconds between repeats of a limit, which a restarted controller has forgotten."""
_REPEATS = 3
_NO_LIMIT = 0.0


class GroupLink:
    """Takes positions from a `PoseArray` in any frame, or from the bodies of ROS4HRI (REP 155)."""

    def __init__(self, link: Link, pilot: Pilot, sensors: Sensors, topic: str, *, recovering: bool) -> None:
        self._link, self._pilot, self._sensors = link, pilot, sensors
        self._frame = link.wiring.global_frame
        # An executor that was killed on a tour may have left a limit behind.
        self._limit, self._limited_at, self._repeats = 1.0, -math.inf, _REPEATS * recovering
        self._mailboxes = [Mailbox(link.node, PoseArray, topic, NEWEST, self._on_poses)]
        with contextlib.suppress(ImportError):  # A robot that lacks the package runs no such tracker.
            from hri_msgs.msg import IdsList

            self._mailboxes.append(Mailbox(link.node, IdsList, "humans/bodies/tracked", NEWEST, self._on_bodies))

    def receive(self) -> None:
        """Pass on the tracker's newest frame."""
        for mailbox in self._mailboxes:
            mailbox.read()

    def send(self) -> None:
        """Tell Nav2 of a new limit. A robot that never needs one publishes nothing, and so overrides no other."""
        limit, wall = self._pilot.speed_limit, self._pilot.wall
        if limit != self._limit:
            self._limit, self._limited_at, self._repeats = limit, -math.inf, _REPEATS
        if (limit < 1 or self._repeats) and wall - self._limited_at >= _REPEAT:
            self._limited_at, self._repeats = wall, max(0, self._repeats - 1)
            self._limits.publish(SpeedLimit(percentage=True, speed_limit=100 * limit if limit < 1 else _NO_LIMIT))

    @cached_property
    def _limits(self) -> Publisher:
        return self._link.node.create_publisher(SpeedLimit, "speed_limit", 10, callback_group=Gate())

    def _on_poses(self, message: PoseArray) -> None:
        points = [(pose.position.x, pose.position.y, pose.position.z) for pose in message.poses]
        if message.header.frame_id.lstrip("/") == self._frame:
            self._see(points)
            return
        transforms = self._sensors.transforms
        transforms.read(self._pilot.wall)
        # A frame that cannot be placed is no frame, which is not the same as one with nobody in it.
        if (matrix := transforms.matrix(message.header.frame_id, self._frame)) is not None:
            self._see(matrix @ (*point, 1.0) for point in points)

    def _on_bodies(self, message: Any) -> None:
        transforms = self._sensors.transforms
        transforms.read(self._pilot.wall)
        bodies = [transforms.pose(f"body_{name}", self._frame) for name in message.ids]
        if any(bodies) or not bodies:
            self._see((body.x, body.y) for body in bodies if body)

    def _see(self, points: Iterable[Any]) -> None:
        floor = self._pilot.driver.pose.floor if self._pilot.driver.pose else ""
        people = (Pose(float(point[0]), float(point[1]), floor=floor) for point in points)
        self._pilot.see_people([person for person in people if math.isfinite(person.x + person.y)])
