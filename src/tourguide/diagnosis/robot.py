"""The checks on a robot's Nav2 and drivers."""

import math
from collections.abc import Iterator

import numpy as np

from tourguide.diagnosis.findings import Check, OccupiedCells, RobotFindings
from tourguide.model import Robot
from tourguide.touring.onboard.localisation import MAX_YAW_SD
from tourguide.venue import OccupancyMap, Venue

_NO_VENUE = "Not compared with a venue: give --venue."
_SIMULATED = "Not needed: the robot is in tourguide's simulator."
_STRAY_AREA = 0.05
"""Square metres of wall by which two maps may differ, as when specks have been cleaned from one."""
_LOW_CHARGE = 0.15
_FASTEST, _SMALLEST = 1.5, 0.7
"""Nav2's speed and radius, as shares of the venue's."""


def check_robot(found: RobotFindings, venue: Venue | None, robot: Robot | None) -> Iterator[Check]:
    """Judge a robot, against its entry in the venue if there is one."""
    yield Check("action", *_action(found))
    yield Check("nav2", *_state(found))
    for name, verdict in {
        "transforms": lambda: _transforms(found),
        "map": lambda: _map(found, venue),
        "base": lambda: _base(found),
        "speed": lambda: _speed(found, robot),
        "radius": lambda: _radius(found, robot),
    }.items():
        yield Check(name, *((True, _SIMULATED) if found.own_simulator else verdict()))
    yield Check("localisation", *_localisation(found, venue))
    yield Check("battery", *_battery(found, venue))


def _action(found: RobotFindings) -> tuple[bool, str]:
    where = found.names["action"]
    if found.has_action:
        return True, f"Found {where}."
    if found.other_actions:
        namespace = found.other_actions[0].removesuffix("/navigate_to_pose") or "/"
        return False, f"Looked for {where}, but found {_listed(found.other_actions)}. Set nav2_namespace:={namespace}."
    return False, f"Looked for {where}, and found no server. Start Nav2, or set nav2_namespace and nav2_domain."


def _state(found: RobotFindings) -> tuple[bool, str]:
    idle = [f"{node} is {state or 'not answering'}" for node, state in found.states.items() if state != "active"]
    if idle:
        advice = "Give the robot its pose, which Nav2 waits for, and read Nav2's log if it still does not start."
        return False, f"Looked for an active Nav2, but {_listed(idle)}. {advice}"
    if not found.states and not found.has_action:
        return False, f"Looked for {found.names['state']}, and found nothing. Start Nav2."
    active = f"Active: {_listed(list(found.states))}." if found.states else "The action's server has no lifecycle."
    return True, active + (" It runs on simulated time." if found.on_sim_time else "")


def _transforms(found: RobotFindings) -> tuple[bool, str]:
    top, base = found.global_frame, found.base_frame
    sought = f'Looked for a transform from "{top}" to "{base}" on {found.names["tf"]}'
    if found.nav2_frame not in ("", top):
        return False, f'Goals are sent in "{top}", but Nav2 works in "{found.nav2_frame}". Set global_frame to that.'
    if found.transform_pose:
        return True, f'"{top}" is joined to "{base}".'
    if not found.frames:
        return False, f"{sought}, and heard no transforms. Start the robot's drivers, or set nav2_namespace."
    if base not in found.frames:
        return False, f"{sought}, but found only the frames {_listed(found.frames)}. Set base_frame to the robot's."
    advice = "Start the localiser and give it the robot's pose, or set global_frame to the map's frame."
    return False, f'{sought}, but the transforms above "{base}" end at "{found.base_root}". {advice}'


def _map(found: RobotFindings, venue: Venue | None) -> tuple[bool, str]:
    if venue is not None and venue.map is None:
        return True, "The venue has no map to compare."
    if found.walls is None:
        return False, f"Looked for a map on {found.names['map']}, and heard none. Start Nav2 with the venue's map."
    if venue is None:
        return True, f"The robot's map has {found.walls}. {_NO_VENUE}"
    verdicts = [(*_difference(found.walls, _walls(grid)), grid) for grid in _maps(venue)]
    area, (x, y), grid = min(verdicts, key=lambda verdict: verdict[0])
    if area <= _STRAY_AREA:
        return True, f"The robot's map has the walls of {grid.path}."
    return False, (
        f"Looked for the walls of {grid.path} ({_walls(grid)}) on {found.names['map']}, but that map ({found.walls}) "
        f"differs by {area:.2f} square metres of wall, as at ({x:.1f}, {y:.1f}). Start Nav2 with the venue's map."
    )


def _maps(venue: Venue) -> list[OccupancyMap]:
    return [floor.map for floor in venue.floors.values()]


def _walls(grid: OccupancyMap) -> OccupiedCells:
    return OccupiedCells.of(grid.cells, grid.resolution, grid.origin)


def _difference(one: OccupiedCells, other: OccupiedCells) -> tuple[float, tuple[float, float]]:
    """The area of wall that is more than a cell from any in the other map, and a place where there is some."""
    from scipy.spatial import KDTree

    area, place = 0.0, (0.0, 0.0)
    reach = 1.5 * max(one.resolution, other.resolution)
    for walls, points, others in ((one, one.points(), other.points()), (other, other.points(), one.points())):
        stray = points[np.isinf(KDTree(others).query(points, distance_upper_bound=reach)[0])]
        if len(stray):
            area, place = area + len(stray) * walls.resolution**2, tuple(stray[len(stray) // 2])
    return area, place


def _localisation(found: RobotFindings, venue: Venue | None) -> tuple[bool, str]:
    topic, advice = found.names["pose"], "Set the robot's pose in the console or in RViz."
    pose = found.pose or found.transform_pose
    if found.pose and found.pose_frame != found.global_frame:
        frames = f'in "{found.global_frame}" on {topic}, but it is in "{found.pose_frame}"'
        return False, f"Looked for a pose {frames}. Set global_frame to that."
    if pose is None:
        return False, f"Looked for a pose on {topic} and in the transforms, and found none. {advice}"
    where = f"({pose.x:.2f}, {pose.y:.2f})"
    if not (found.pose_sd <= found.max_pose_sd and found.yaw_sd <= MAX_YAW_SD):
        spread = f"{found.pose_sd:.1f} m and {math.degrees(found.yaw_sd):.0f} degrees"
        sought = f"a pose on {topic} that is sure to {found.max_pose_sd:g} m"
        return False, f"Looked for {sought}, but {where} is unsure by {spread}. {advice}"
    cells = [(grid, grid.cell_at(pose.x, pose.y)) for grid in (_maps(venue) if venue else ())]
    if cells and not any(cell and grid.cells[cell] != 100 for grid, cell in cells):
        return False, f"Looked for the robot on open floor, but {where} is in a wall or off the venue's map. {advice}"
    note = f" Nothing publishes {found.names['odometry']}, so a jump of the pose may go unnoticed: set odom_topic."
    return True, f"The robot is at {where}." + ("" if found.has_odometry or found.own_simulator else note)


def _battery(found: RobotFindings, venue: Venue | None) -> tuple[bool, str]:
    sought = f"Looked for the charge on {found.names['battery']}"
    needed = bool(venue and venue.has_batteries) and not found.on_sim_time  # Few simulators have a battery.
    so = "The venue describes batteries, so one is needed." if needed else "Tours are planned without regard to it."
    if not found.has_battery and found.other_batteries:
        return False, f"{sought}, but found a battery on {_listed(found.other_batteries)}. Set battery_topic to that."
    if not found.has_battery:
        return not needed, f"{sought}, and heard nothing. {so} Set battery_topic if the robot has one."
    if found.charge is None:
        return not needed, f"{sought}, but the driver does not measure it. {so} Have the driver fill in percentage."
    if found.charge < _LOW_CHARGE and not found.on_charger:
        advice = "Charge the robot, or set battery_scale if that is wrong."
        return False, f"{sought}, and found only {found.charge:.0%}. {advice}"
    return True, f"The battery is at {found.charge:.0%}{', on its charger' if found.on_charger else ''}."


def _base(found: RobotFindings) -> tuple[bool, str]:
    topic, kinds = found.names["velocity"], _listed(found.velocity_types)
    if len(found.velocity_types) > 1:
        advice = "Set Nav2's enable_stamped_cmd_vel to true for a base that takes TwistStamped, and to false otherwise."
        return False, f"Looked for one message type on {topic}, but found {kinds}, so the base may not move. {advice}"
    return True, f"{topic} carries {kinds}." if kinds else f"Not checked: nothing was seen on {topic}."


def _speed(found: RobotFindings, robot: Robot | None) -> tuple[bool, str]:
    if not found.speeds:
        return True, "Not checked: Nav2's controller_server told no speed limit."
    name, speed = min(found.speeds.items(), key=lambda limit: limit[1])
    told = f"Nav2 drives at up to {speed:.3g} m/s ({name})"
    if robot is None:
        return True, f"{told}. {_NO_VENUE}"
    if 0.98 * robot.speed <= speed <= _FASTEST * robot.speed:
        return True, f"{told}, and the venue plans for {robot.speed:g}."
    harm = "tours would run late" if speed < robot.speed else "it would leave its visitors behind"
    return False, f"Looked for the venue's speed, {robot.speed:g} m/s, but {told}, so {harm}. Change either to match."


def _radius(found: RobotFindings, robot: Robot | None) -> tuple[bool, str]:
    if not found.radii:
        return True, "Not checked: Nav2's costmaps told no radius or footprint."
    if robot is None:
        return True, f"Nav2's radius is {max(found.radii.values()):.3g} m. {_NO_VENUE}"
    for name, radius in found.radii.items():
        if not _SMALLEST * robot.radius <= radius <= robot.radius + 0.01:
            harm = "plans may use gaps that Nav2 refuses" if radius > robot.radius else "Nav2 may scrape walls"
            told = f"{name} gives {radius:.3g} m, so {harm}"
            return False, f"Looked for the venue's radius, {robot.radius:g} m, but {told}. Set both to the robot's."
    return True, f"Nav2's radius is {max(found.radii.values()):.3g} m, and the venue's {robot.radius:g}."


def _listed(names: list[str]) -> str:
    return ", ".join(names[:12]) + (" and more" if len(names) > 12 else "")
