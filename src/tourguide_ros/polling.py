"""Subscriptions that are read when wanted, since waking for each message of a fast topic costs rclpy dearly."""

from collections.abc import Callable, Iterator
from typing import Any

from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.event_handler import SubscriptionEventCallbacks
from rclpy.node import Node
from rclpy.qos import QoSProfile, ReliabilityPolicy

NEWEST = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)
"""Matches any publisher, and keeps only its last message."""


class Gate(ReentrantCallbackGroup):
    """A callback group that the executor waits on only while `is_open`."""

    is_open = False

    def can_execute(self, entity: Any) -> bool:
        """Whether the executor should wait on the group's entities."""
        return self.is_open


class Mailbox:
    """A subscription whose messages wait in the middleware until `read`, or until `gate` opens."""

    def __init__(self, node: Node, kind: Any, topic: str, qos: QoSProfile, callback: Callable[[Any], None]) -> None:
        self.gate = Gate()
        self._callback, self._depth = callback, qos.depth
        self._node = node
        quiet = SubscriptionEventCallbacks(use_default_callbacks=False)
        self._subscription = node.create_subscription(
            kind, topic, callback, qos, callback_group=self.gate, event_callbacks=quiet
        )

    def publisher_count(self) -> int:
        """How many publishers it is matched with. This costs far less than `publishers`."""
        return int(self._subscription.get_publisher_count())

    def publishers(self) -> list[Any]:
        """Who publishes its topic. Even a Discovery Server tells a subscriber that."""
        return list(self._node.get_publishers_info_by_topic(self._subscription.topic_name))

    def read(self) -> None:
        """Hand what has arrived to the callback."""
        for message in self._take():
            self._callback(message)

    def _take(self) -> Iterator[Any]:
        subscription = self._subscription
        with subscription.handle:
            for _ in range(self._depth):
                taken = subscription.handle.take_message(subscription.msg_type, False)
                if taken is None:
                    return
                yield taken[0]
