"""Topic names and their quality of service."""

from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy

LATCHED = QoSProfile(depth=1, reliability=ReliabilityPolicy.RELIABLE, durability=DurabilityPolicy.TRANSIENT_LOCAL)
"""State: a late or restarted subscriber gets the newest message."""

STATE = QoSProfile(depth=16, reliability=ReliabilityPolicy.RELIABLE, durability=DurabilityPolicy.TRANSIENT_LOCAL)
"""For subscribing to state that a simulation may publish too, whose message must not push out the real one."""

RECORDS = QoSProfile(depth=32, reliability=ReliabilityPolicy.RELIABLE, durability=DurabilityPolicy.TRANSIENT_LOCAL)
"""Reports and plans: a late or restarted subscriber gets the recent ones."""

EVENTS = QoSProfile(depth=64, reliability=ReliabilityPolicy.RELIABLE)
"""What matters only as it happens."""

FLEET = "/tourguide/fleet"
ORDERS = "/tourguide/orders"
CLAIMS = "/tourguide/claims"
COURSES = "/tourguide/courses"
PLANS = "/tourguide/plans"
NODES = "/tourguide/nodes"


def command(robot: str, simulated: bool) -> str:
    """A robot's `CommandRobot` service. Each kind of robot has its own name for it, so no call reaches the other."""
    return f"/{robot}/simulated/command" if simulated else f"/{robot}/command"


def camera(robot: str) -> str:
    """A robot's pictures."""
    return f"/{robot}/camera/image_raw"


LIFT_STATES, LIFT_REQUESTS = "lift_states", "adapter_lift_requests"
DOOR_STATES, DOOR_REQUESTS = "door_states", "adapter_door_requests"


def building(topic: str, simulated: bool) -> str:
    """One of Open-RMF's topics. A simulation has its own, so that it never calls a real lift."""
    return f"/simulated/{topic}" if simulated else f"/{topic}"
