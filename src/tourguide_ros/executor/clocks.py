"""The executor's two clocks: ROS time for the tour, and wall time for other programs."""

import time

from builtin_interfaces.msg import Time
from rclpy.node import Node
from rosgraph_msgs.msg import Clock

from tourguide_ros.convert.fields import seconds_of
from tourguide_ros.polling import NEWEST, Mailbox

_LONGEST_NAP = 1.5


class Clocks:
    """Call `read` at least once a second. A simulated clock is heard `beside_nav2`, in its domain."""

    def __init__(self, node: Node, beside_nav2: Node, use_sim_time: bool) -> None:
        self._node = node
        self._simulated: Time | None = None
        self._mailbox = None
        self._read_at, self._frozen = time.monotonic(), 0.0
        if use_sim_time:
            # rclpy's own subscription would wake the node for every tick of the simulator.
            for subscription in [one for one in node.subscriptions if one.msg_type is Clock]:
                node.destroy_subscription(subscription)
            self._mailbox = Mailbox(beside_nav2, Clock, "/clock", NEWEST, self._on_clock)

    def read(self) -> tuple[float | None, float]:
        """The tour's time (None until a simulated clock is heard) and wall time, in seconds.

        Wall time leaves out any spell for which this process did not run, so that no other program is blamed for it.
        """
        now = time.monotonic()
        self._frozen += max(0.0, now - self._read_at - _LONGEST_NAP)
        self._read_at = now
        if self._mailbox is None:
            return now, now - self._frozen  # The system clock keeps the same pace, but may be set at any moment.
        self._mailbox.read()
        return self.ros_time if self._simulated else None, now - self._frozen

    @property
    def stamp(self) -> Time:
        """ROS time, as of the last `read`."""
        return self._simulated or self._node.get_clock().now().to_msg()

    @property
    def ros_time(self) -> float:
        """`stamp` in seconds."""
        return seconds_of(self.stamp)

    def _on_clock(self, message: Clock) -> None:
        self._simulated = message.clock
