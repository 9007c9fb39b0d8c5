"""Questions that a launch asks of the running system before it goes on."""

import os
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from tourguide_bringup.actions import Command

# All in seconds.
_DISCOVERY = 4.0
"""Fast DDS announces a program every three seconds, and on a busy machine the first greetings can be lost."""
_POLL = 0.1
_REMINDER = 30.0


def ask(question: str, *subjects: str) -> Command:
    """The command that asks "no-robots" or "velocity-type"."""
    return Command(question.replace("-", "_"), [sys.executable, "-m", __name__, question, *subjects])


def no_robots(names: Sequence[str]) -> str:
    """Answer "clear", unless drivers are running under one of these robots' names."""
    node, deadline = _node(), time.monotonic() + _DISCOVERY
    topics = [f"/{name}/{topic}" for name in names for topic in ("odom", "scan", "tf")]
    while time.monotonic() < deadline:
        if live := [topic for topic in topics if node.count_publishers(topic)]:
            print(
                f"Something already publishes {live[0]} in ROS domain {os.environ.get('ROS_DOMAIN_ID') or 0}. "
                "If that is a real robot, this simulation would drive it. Pass another domain:=N, or none."
            )
            return ""
        time.sleep(_POLL)
    return "clear"


def velocity_type(topic: str) -> str:
    """Wait for the base to subscribe to `topic`, and answer "Twist" or "TwistStamped". Nothing is published."""
    from geometry_msgs.msg import Twist, TwistStamped

    # Being matched, unlike a list of topics, also works under a Discovery Server. One context cannot give a topic
    # two types, so each has its own node.
    kinds = {"TwistStamped": TwistStamped, "Twist": Twist}
    nodes = {answer: _node() for answer in kinds}
    publishers = {answer: nodes[answer].create_publisher(kind, topic, 1) for answer, kind in kinds.items()}
    remind_at = time.monotonic() + _DISCOVERY
    while True:
        for answer, publisher in publishers.items():
            if publisher.get_subscription_count():
                print(f"The base takes {answer} on {topic}.")
                return answer
        if time.monotonic() > remind_at:
            remind_at += _REMINDER
            print(
                f"Nav2 will start once the base subscribes to {topic}. Start the robot's drivers, or check "
                "nav2_namespace and nav2_domain. With enable_stamped_cmd_vel:=true or false, it does not wait.",
                flush=True,
            )
        time.sleep(_POLL)


def _node() -> Any:
    import rclpy

    context = rclpy.Context()
    context.init(args=[])
    return rclpy.create_node("_tourguide_probe", context=context, start_parameter_services=False, enable_rosout=False)


if __name__ == "__main__":
    with suppress(KeyboardInterrupt):
        question, *subjects, answer_file = sys.argv[1:]
        Path(answer_file).write_text(no_robots(subjects) if question == "no-robots" else velocity_type(*subjects))
