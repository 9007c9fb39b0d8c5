"""What the doctor finds, as plain data that can travel from a robot to the central machine."""

import base64
import zlib
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tourguide.model import Pose, RobotStatus


class Check(NamedTuple):
    """One that fails says what was looked for, what was found, and what to change."""

    name: str
    ok: bool
    message: str


@dataclass(frozen=True)
class OccupiedCells:
    """The occupied cells of a map."""

    rows: int
    columns: int
    resolution: float
    origin: tuple[float, float]
    packed: str

    @classmethod
    def of(cls, cells: NDArray[np.int8], resolution: float, origin: tuple[float, float]) -> "OccupiedCells":
        """From the cells of an occupancy grid, by ``[row, column]``."""
        packed = base64.b64encode(zlib.compress(np.packbits(cells == 100).tobytes())).decode()
        return cls(cells.shape[0], cells.shape[1], resolution, origin, packed)

    def points(self) -> NDArray[np.float64]:
        """The middle of each occupied cell, in metres."""
        bits = np.unpackbits(np.frombuffer(zlib.decompress(base64.b64decode(self.packed)), np.uint8))
        cells = np.argwhere(bits[: self.rows * self.columns].reshape(self.rows, self.columns))
        return np.asarray((cells[:, ::-1] + 0.5) * self.resolution + self.origin, dtype=np.float64)

    def __str__(self) -> str:
        x, y = self.origin
        return f"{self.columns} by {self.rows} cells of {self.resolution:.3g} m from ({x:.2f}, {y:.2f})"


@dataclass
class RobotFindings:
    """What was seen beside a robot's Nav2."""

    names: dict[str, str]
    """Where each thing was looked for: action, state, tf, map, pose, odometry, battery and velocity."""
    global_frame: str = "map"
    base_frame: str = "base_link"
    max_pose_sd: float = 1.0
    has_action: bool = False
    own_simulator: bool = False
    on_sim_time: bool = False
    other_actions: list[str] = field(default_factory=list)
    states: dict[str, str] = field(default_factory=dict)
    """The lifecycle state of each of Nav2's nodes that has one. Empty for one that did not answer."""
    nav2_frame: str = ""
    frames: list[str] = field(default_factory=list)
    base_root: str = ""
    """The frame at which the transforms above the base frame end."""
    transform_pose: Pose | None = None
    walls: OccupiedCells | None = None
    pose: Pose | None = None
    """The localiser's own word."""
    pose_frame: str = ""
    pose_sd: float = 0.0
    yaw_sd: float = 0.0
    has_odometry: bool = False
    has_battery: bool = False
    other_batteries: list[str] = field(default_factory=list)
    charge: float | None = None
    on_charger: bool = False
    speeds: dict[str, float] = field(default_factory=dict)
    """Nav2's limits, by node and parameter."""
    radii: dict[str, float] = field(default_factory=dict)
    velocity_types: list[str] = field(default_factory=list)
    """The message types with which programs publish and take cmd_vel."""


@dataclass
class FleetFindings:
    """What was seen in the fleet's domain."""

    domain: int
    release: str
    mismatches: list[str] = field(default_factory=list)
    nodes: list[str] = field(default_factory=list)
    has_planner: bool = False
    simulated: bool = False
    venue_file: str = ""
    heard_by_planner: dict[str, RobotStatus | None] = field(default_factory=dict)
    """For each robot of the planner's venue."""
    status: RobotStatus | None = None
    """That of the robot being examined, straight from its executor."""
