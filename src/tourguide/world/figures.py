"""The figures that stand for people in Gazebo: how they look, and how each is kept where its person is."""

import cmath
import math
import xml.etree.ElementTree as ET
from collections.abc import Sequence
from pathlib import Path

from tourguide.model import Pose
from tourguide.world import sdf, textures
from tourguide.world.mesh import Mesh

POSES_TOPIC = "/gazebo/poses"
"""Where Gazebo reports the true pose of each figure and robot, under its model's name."""
POSES_RATE = 5

_OFFSTAGE = -3.0  # the height at which a figure waits until it is needed
_SHARE = 0.4  # of its error that one command corrects; with more, a late command overshoots
_NEAR = 0.6  # metres from its person at which a figure rises
_FASTEST, _FASTEST_UNSEEN = 2.5, 8.0  # m/s
_COATS = ((190, 56, 52), (46, 96, 168), (224, 174, 52), (62, 132, 92), (128, 76, 148), (214, 210, 200), (60, 64, 72))
_SKINS = ((238, 194, 164), (114, 76, 56), (198, 148, 108))
_SIZES = (1.0, 0.92, 0.75, 1.04)


def figure_topic(name: str) -> str:
    """Where a figure takes its velocity."""
    return f"/gazebo/{name}/cmd_vel"


def report_pose(model: ET.Element, name: str) -> None:
    """Have Gazebo publish the model's true pose on `POSES_TOPIC`."""
    frames = {"odom_frame": "world", "robot_base_frame": name, "odom_topic": POSES_TOPIC}
    sdf.system(model, "OdometryPublisher", {**frames, "dimensions": 3, "odom_publish_frequency": POSES_RATE})


def add_figures(world: ET.Element, names: Sequence[str], near: Pose, folder: Path) -> None:
    """Add figures below the floor, and write their meshes into `folder`.

    Lidars and cameras see them. They have no collision shape, so none can shove a robot.
    """
    looks = [_write_look(number, folder) for number in range(min(len(names), len(_COATS)))]
    for number, name in enumerate(names):
        model = sdf.add(world, "model", {"pose": (near.x, near.y, _OFFSTAGE, 0, 0, 0)}, name=name)
        link = sdf.add(model, "link", {"gravity": False}, name="body")
        shape = {"uri": looks[number % len(looks)], "scale": (1, 1, _SIZES[number % len(_SIZES)])}
        sdf.add(link, "visual", {"geometry": {"mesh": shape}}, name="body")
        sdf.system(model, "VelocityControl", {"topic": figure_topic(name)})
        report_pose(model, name)


def steer(
    figure: Pose, height: float, person: Pose | None, velocity: complex, period: float = 0.0
) -> tuple[complex, float, float]:
    """How a figure must move to match its person: m/s forward and left, m/s up, and rad/s.

    One without a person sinks out of sight. It rises only once it is under its person's place.
    `period` is the seconds between commands. The longer it is, the gentler they must be.
    """
    gain = _SHARE / max(period, 1 / POSES_RATE)
    if person is None:
        return 0j, gain * (_OFFSTAGE - height), 0.0
    gap = complex(person.x - figure.x, person.y - figure.y)
    level = _OFFSTAGE if height < -1.9 and abs(gap) > _NEAR else 0.0
    turn = 0.0 if level else gain * math.remainder(person.yaw - figure.yaw, math.tau)
    wanted = velocity + gain * gap
    speed = min(abs(wanted), _FASTEST_UNSEEN if level else _FASTEST)
    return cmath.rect(speed, cmath.phase(wanted) - figure.yaw), gain * (level - height), turn


def _write_look(number: int, folder: Path) -> Path:
    """A person of about 400 triangles, since every lidar draws the whole crowd."""
    colours = {"coat": _COATS[number], "skin": _SKINS[number % len(_SKINS)], "dark": (44, 42, 52)}
    coat, skin, dark = (f"figure_{number}_{part}" for part in colours)
    mesh = Mesh()
    mesh.lathe(coat, (0, 0, 0.8), ((0.17, 0), (0.15, 0.28), (0.19, 0.55), (0.15, 0.64), (0.04, 0.68)), 8)
    mesh.lathe(skin, (0.01, 0, 1.47), ((0.04, 0), (0.085, 0.07), (0.095, 0.15), (0.07, 0.22)), 8)
    mesh.lathe(dark, (-0.02, 0, 1.57), ((0.08, 0), (0.1, 0.08), (0.075, 0.14), (0, 0.17)), 8)
    for side in (1, -1):
        mesh.lathe(dark, (0, 0.085 * side, 0), ((0.07, 0), (0.07, 0.4), (0.09, 0.82)), 6)
        mesh.lathe(coat, (0, 0.24 * side, 0.84), ((0.04, 0), (0.055, 0.52), (0, 0.59)), 6, (0, -0.09 * side, 1))
        mesh.lathe(skin, (0, 0.24 * side, 0.74), ((0, 0), (0.04, 0.05), (0.03, 0.1)), 6)
    path = folder.resolve() / f"figure_{number}.obj"
    mesh.write(path, {f"figure_{number}_{part}": textures.plain(colour) for part, colour in colours.items()})
    return path
