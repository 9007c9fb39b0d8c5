"""A first venue for a map: a start, and example exhibits spread along its walls."""

import math
import os
from collections import Counter
from collections.abc import Mapping, Sequence
from copy import deepcopy
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from tourguide.model import InputError, Pose
from tourguide.venue.file.drafts import check_draft, venue_of
from tourguide.venue.file.schema import DrivingEntry
from tourguide.venue.maps.free_space import FreeSpace
from tourguide.venue.maps.occupancy import OccupancyMap, explored_part
from tourguide.venue.maps.roadmap import Roadmap

_OVERHEAD = 10
"""Seconds that stock Nav2 adds to a leg by turning, starting and stopping."""
_STARTING_AND_STOPPING = 2
"""What is left of that where `driving` counts the turns."""
_UNCERTAINTY = 0.3
_VISIT = 60
_MOST_MOVE = 1.0


class StarterFleet(NamedTuple):
    """The robots of a first venue."""

    robots: int
    speed: float
    radius: float


def starter_draft(
    grid: OccupancyMap,
    keepout: OccupancyMap | None,
    folder: Path,
    pois: int,
    fleet: StarterFleet,
    near: Sequence[Pose] = (),
) -> dict[str, Any]:
    """The data of a venue that passes its checks when saved in `folder`. A small map gets fewer than `pois`.

    The start is put within reach of the places that it should be `near`.
    """
    radius = fleet.radius
    floor = FreeSpace(explored_part(grid), keepout, radius)
    used = Counter(region for pose in near if (region := floor.region_at(pose)))
    region = used.most_common(1)[0][0] if used else _indoors(floor)
    if not region:
        raise InputError(
            f"{grid.path}: a robot of radius {radius:g} m fits nowhere on this map. "
            'Check "resolution", "negate" and "free_thresh".'
        )
    roadmap = Roadmap(floor, region, [])
    walls, nodes = floor.walls, roadmap.nodes
    to_wall = walls.nearest(nodes) - nodes
    clearance = np.hypot(*to_wall.T)

    def pose_at(node: int) -> Pose:
        x, y = nodes[node].round(2 if grid.resolution > 0.015 else 4)
        return Pose(float(x), float(y), round(math.atan2(to_wall[node, 1], to_wall[node, 0]), 2))

    # Mapping began at (0, 0), which is often where the robot lives.
    at_origin = roadmap.nodes_at(np.zeros((1, 2)))[0]
    room = clearance
    if used:
        gaps = np.min([np.hypot(*(nodes - (pose.x, pose.y)).T) for pose in near], axis=0)
        home = roadmap.walks_from(next(pose for pose in near if floor.region_at(pose) == region))
        room = np.minimum(np.minimum(clearance, gaps), 2.0) - 0.02 * home
    roomiest = pose_at(int(room.argmax()))
    start = Pose(0.0, 0.0) if at_origin >= 0 and clearance[at_origin] > radius + 0.4 else Pose(roomiest.x, roomiest.y)
    from_start = apart = roadmap.walks_from(start)
    fitness = 1 / (1 + 4 * np.abs(clearance - radius - 0.8) + walls.nuisance(nodes))
    exhibits: list[Pose] = []
    while len(exhibits) < pois and (not exhibits or apart.max() > 1.5):
        exhibits.append(pose_at(int(np.argmax(apart * fitness * ((apart > 1.5) | (not exhibits))))))
        apart = np.minimum(apart, roadmap.walks_from(exhibits[-1]))
    draft: dict[str, Any] = {
        "map": relative_path(grid.path, folder),
        "keepout": relative_path(keepout.path, folder) if keepout else None,
    }
    draft |= mapless_draft(start, fleet, _time_limit(2 * from_start.max() / fleet.speed))
    draft["driving"] = DrivingEntry().model_dump()
    draft["robots"] = [robot | {"overhead": _STARTING_AND_STOPPING} for robot in draft["robots"]]
    return with_exhibits(draft, {f"exhibit_{number}": pose for number, pose in enumerate(exhibits, 1)})


def mapless_draft(start: Pose, fleet: StarterFleet, time_limit: float = 900) -> dict[str, Any]:
    """The data of a venue that has only its start and its robots."""
    robot = {
        "capacity": 8,
        "time_limit": time_limit,
        "speed": fleet.speed,
        "radius": fleet.radius,
        "overhead": _OVERHEAD,
    }
    robots = [{"name": f"robot{number}", **robot} for number in range(1, fleet.robots + 1)]
    return {"start": place_data(start), "uncertainty": _UNCERTAINTY, "on_time": 0.95, "pois": [], "robots": robots}


def with_exhibits(draft: dict[str, Any], exhibits: Mapping[str, Pose]) -> dict[str, Any]:
    """`draft` with these exhibits in place of its own, if there are any."""
    pois = [{"name": name, **place_data(pose), "visit": _VISIT} for name, pose in exhibits.items()]
    return draft | {"pois": pois or draft["pois"]}


def fitted(draft: dict[str, Any], folder: Path, source: str, warnings: list[str]) -> dict[str, Any]:
    """`draft`, with imported places that robots cannot use moved a little or left out, and time for the farthest."""
    draft = deepcopy(draft)
    while faults := [fault for fault in check_draft(draft, folder, source).places if len(fault.location) > 1]:
        # A lift goes first, since the places beyond it depend on it.
        lifts = [fault for fault in faults if fault.location[0] == "lifts"]
        for fault in reversed(lifts[:1] or faults):
            entries, index, spot = draft[str(fault.location[0])], int(fault.location[1]), fault.nearest
            entry, cause = entries[index], fault.message.split(". ")[0]
            if lifts:
                del entry["stops"][fault.location[-1]]
                entries[:] = [lift for lift in entries if len(lift["stops"]) > 1]
                warnings.append(f"{cause}. That stop is left out.")
            elif spot and 0 < math.dist((spot.x, spot.y), (entry["x"], entry["y"])) <= _MOST_MOVE:
                entry.update(x=spot.x, y=spot.y)
                warnings.append(f"{cause}. It is moved to ({spot.x:g}, {spot.y:g}).")
            else:
                del entries[index]
                warnings.append(f"{cause}. It is left out.")
    if not draft["pois"]:
        raise InputError(f"{source}: robots can reach none of its waypoints. Were they made for this map?", *warnings)
    problem = venue_of(draft, folder / Path(source).name).problem()
    legs = problem.timings[0].leg_mean
    for robot in draft["robots"]:
        robot["time_limit"] = _time_limit((legs[problem.start] + legs[:, problem.end]).max())
    return draft


def _time_limit(round_trip: float) -> int:
    """Time for the farthest corner and a handful of visits, in steps of five minutes."""
    return 300 * math.ceil(1.5 * (round_trip + 5 * (_VISIT + _OVERHEAD)) / 300)


def place_data(pose: Pose) -> dict[str, Any]:
    """A position as a venue file gives it."""
    return {key: value for key, value in vars(pose).items() if value != ""}


def _indoors(floor: FreeSpace) -> int:
    """The largest region that walls enclose, unless all of those are small: some maps count outdoors as free."""
    regions = floor.regions
    sizes = np.bincount(regions[floor.free], minlength=1)
    enclosed = sizes.copy()
    enclosed[np.concatenate([regions[0], regions[-1], regions[:, 0], regions[:, -1]])] = 0
    return int(enclosed.argmax() if enclosed.max() > 0.1 * sizes.max() else sizes.argmax())


def relative_path(path: Path, folder: Path) -> str:
    """Relative where the two lie close enough to be moved together."""
    absolute = path.parent.resolve() / path.name
    relative = os.path.relpath(absolute, folder.resolve())
    return str(absolute) if relative.count("../") >= min(2, len(folder.resolve().parents)) else relative
