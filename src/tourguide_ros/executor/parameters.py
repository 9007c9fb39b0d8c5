"""The executor's ROS parameters."""

import sys
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

from rclpy.node import Node
from rclpy.validate_topic_name import validate_topic_name

from tourguide.files import state_folder
from tourguide.model import InputError
from tourguide.touring import TourSettings
from tourguide.touring.onboard.docking import ATTEMPTS
from tourguide.touring.onboard.gates.transit import TIMEOUT
from tourguide.touring.onboard.limits import Limits
from tourguide.touring.onboard.localisation import PoseLimits
from tourguide_ros.executor.link import Wiring, is_valid
from tourguide_ros.running import parameter

_TOUR = {
    "adjust": "Drop, add and reorder stops on the way.",
    "visit_mode": "timer: a visit ends after its planned time. signal: it ends on finish_visit.",
    "attempts": "Failed goals after which a stop is given up.",
    "retry_delay": "ROS seconds between a failed goal and the next.",
    "leg_timeout": "ROS seconds that a goal may take on top of four times its planned time.",
    "visit_timeout": "ROS seconds past a visit's planned time to wait for finish_visit.",
    "spot_timeout": "ROS seconds to wait for a free viewing spot.",
    "give_way": "Let another robot pass first where their courses would meet.",
    "keep_group": "Slow down, wait and go back for a group that the people tracker shows to be behind.",
    "group_distance": "Metres within which a visitor is with the robot.",
    "group_patience": "ROS seconds to wait for stragglers who come no nearer.",
    "party_time": "ROS seconds for which one party may hold up the others, over a whole tour.",
}
_LIMITS = {
    "answer_timeout": "Wall seconds for Nav2 to accept a goal, or to end a cancelled one.",
    "feedback_timeout": "Wall seconds without feedback after which a goal is lost.",
    "nav2_timeout": "Wall seconds without an accepted goal after which the tour fails.",
    "arrival_radius": "Metres from the goal within which Nav2's success counts as arrival.",
    "claim_delay": "In a fleet of more than nine, the least wall seconds between answers to claims.",
    "peer_timeout": "Wall seconds of silence after which another robot is no longer asked.",
    "claim_timeout": "Wall seconds of silence after which another robot loses its spots.",
    "startup_delay": "Wall seconds for which a new executor listens before it moves.",
    "resume_timeout": "Wall seconds of absence after which a restarted executor fails its tour.",
    "pause_timeout": "Wall seconds of pause after which the tour fails.",
    "clock_timeout": "Wall seconds without simulated time passing after which the tour fails.",
}
_POSE_LIMITS = {
    "max_jump": "Metres that the pose may move beyond what the robot can have driven, before it counts as lost.",
    "max_pose_sd": "The localiser's standard deviation, in metres, above which the robot counts as lost.",
    "max_speed": "Metres a second that the robot is taken to be capable of while no odometry is heard.",
}
_MAY_BE_ZERO = ("retry_delay", "claim_delay", "startup_delay", "resume_timeout", "party_time")


class Parameters(NamedTuple):
    """What an executor was started with."""

    robot: str
    state_dir: Path
    simulated: bool
    use_sim_time: bool
    wiring: Wiring
    settings: TourSettings
    limits: Limits
    pose_limits: PoseLimits
    dock_attempts: int
    gate_timeout: float
    map_dir: str
    people_topic: str

    @property
    def doctor_arguments(self) -> list[str]:
        """What makes the doctor look just where this executor does."""
        rules = [rule for flag, rule in pairwise(sys.argv) if flag in ("-r", "--remap") and "__" not in rule]
        values = self.wiring._asdict() | {"max_pose_sd": self.pose_limits.max_pose_sd}
        options = [("-r", rule) for rule in rules] + [("-p", f"{name}:={value!r}") for name, value in values.items()]
        return ["--ros-args", *(word for option in options for word in option)]


def read_parameters(node: Node) -> Parameters:
    """Declare and check every parameter, or raise `InputError`."""
    robot = node.get_namespace().strip("/")
    use_sim_time = node.get_parameter("use_sim_time").value is True
    simulated = parameter(node, "simulated", use_sim_time, "Obey only a simulated planner, and drive no real Nav2.")
    folder = parameter(node, "state_dir", "", "The journal's folder; by default, tourguide in the user's state folder.")
    dock_attempts = parameter(node, "dock_attempts", ATTEMPTS, "Failed dockings after which the staff are called.")
    gate_timeout = parameter(node, "gate_timeout", TIMEOUT, "ROS seconds for a door to open or a lift to come.")
    map_dir = parameter(node, "map_dir", "", "The floors' maps on this robot. By default, where the planner has them.")
    people_topic = parameter(node, "people_topic", "people", "A tracker's PoseArray, under nav2_namespace.")
    settings, limits = _declare(node, TourSettings(), _TOUR), _declare(node, Limits(), _LIMITS)
    pose_limits = _declare(node, PoseLimits(), _POSE_LIMITS)

    others = {"dock_attempts": dock_attempts, "gate_timeout": gate_timeout}
    faults = [
        f'Parameter "{name}" must be {"at least" if name in _MAY_BE_ZERO else "more than"} 0, not {value}.'
        for name, value in (settings | limits | pose_limits | others).items()
        if type(value) in (int, float) and not (value > 0 or (value == 0 and name in _MAY_BE_ZERO))
    ]
    if settings["visit_mode"] not in ("timer", "signal"):
        faults.append(f'Parameter "visit_mode" must be timer or signal, not "{settings["visit_mode"]}".')
    if not is_valid(validate_topic_name, people_topic):
        faults.append(f'Parameter "people_topic" must be a topic\'s name, not "{people_topic}".')
    if not robot:
        faults.append("The executor needs its robot's name as its namespace: add --ros-args -r __ns:=/robot1.")
    try:
        wiring = Wiring.of(node, node.get_namespace())
    except InputError as error:
        faults += error.faults
    if faults:
        raise InputError(*faults)
    return Parameters(
        robot,
        Path(folder).expanduser() if folder else state_folder(),
        simulated,
        use_sim_time,
        wiring,
        TourSettings(**settings, ignore_latency=use_sim_time),
        Limits(**limits),
        PoseLimits(**pose_limits),
        dock_attempts,
        gate_timeout,
        map_dir,
        people_topic,
    )


def _declare(node: Node, defaults: object, descriptions: dict[str, str]) -> dict[str, Any]:
    return {name: parameter(node, name, getattr(defaults, name), text) for name, text in descriptions.items()}
