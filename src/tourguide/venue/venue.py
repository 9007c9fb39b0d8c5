"""A venue that has passed its checks. What is costly is worked out on first use, and kept."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from copy import copy
from dataclasses import replace
from functools import cached_property
from itertools import count, islice
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from tourguide.model import Poi, Pose, Problem, Robot, Timing, Visitor
from tourguide.model.building import Building, Charger
from tourguide.model.problem import Floats
from tourguide.model.schedule import Schedule
from tourguide.venue.advice import advice_on
from tourguide.venue.cache import remembered
from tourguide.venue.file.building import building_of, path_in
from tourguide.venue.file.reading import VenueFile
from tourguide.venue.legs import crossing_seconds, with_legs
from tourguide.venue.maps.driving import Driving, driving_delays
from tourguide.venue.maps.geometry import FloorMaps, Site
from tourguide.venue.maps.occupancy import OccupancyMap
from tourguide.venue.maps.roadmap import Roadmap
from tourguide.venue.maps.spots import Ground
from tourguide.venue.visitors.listing import VisitorList
from tourguide.venue.visitors.rules import check_visitors

_MEASURED = ("building", "robots", "pois", "_timings")


class Venue:
    """A museum, its robots and its visitors. Get one from `load_venue`."""

    def __init__(
        self,
        path: Path,
        file: VenueFile,
        site: Site | None,
        visitors: tuple[Visitor, ...],
        notes: Sequence[str],
        listing: VisitorList | None = None,
    ) -> None:
        top = file.top
        self.path = path
        self.name: str = top.name or (path.resolve().parent.name if path.stem == "venue" else path.stem)
        self.visitors = visitors
        self.visitor_list = listing
        """How the list of visitors was understood, if one was given."""
        self.start: Pose | None = file.start
        self.end: Pose | None = file.end
        self.uncertainty: float = top.uncertainty
        self.on_time: float | None = top.on_time
        self.language: str = top.language
        self.phrases: Mapping[str, Mapping[str, str]] = top.phrases
        """What robots say on the way, by language and event."""
        self.rooms: tuple[tuple[str, Pose], ...] = tuple(
            (room.name, Pose(room.x, room.y, floor=room.floor or "")) for room in top.rooms
        )
        """Labels for pictures."""
        self.floors: Mapping[str, FloorMaps] = site.floors if site else {}
        """The maps by floor, from the lowest up. A venue with one `map` has one floor, with the empty name."""
        home = site.floors[site.floor_of(Pose(0, 0))] if site else None
        self.map: OccupancyMap | None = home.map if home else None
        """The map of the start's floor."""
        self.keepout: OccupancyMap | None = home.keepout if home else None
        self.scan: Path | None = path_in(path.parent, top.scan) if top.scan else None
        """A mesh of the building, for Gazebo."""
        self.driving: Driving | None = Driving(**top.driving.model_dump()) if top.driving else None
        """How Nav2 drives, if legs are timed by their turns and clearance."""
        self.schedule: Schedule = file.schedule
        self.chargers: tuple[Charger, ...] = file.chargers
        self.has_batteries: bool = bool(top.chargers) or any("battery_life" in r.model_fields_set for r in file.robots)
        """Whether the file describes batteries, so that a simulated day drains them."""
        self._file, self._site, self._notes = file, site, tuple(notes)
        self._distances: dict[float | None, Floats] = {}
        self._delays: dict[tuple[float, float], Floats] = {}
        self._grounds: dict[tuple[float, Roadmap | None], Ground] = {}
        self._closed: frozenset[str] = frozenset()

    @cached_property
    def pois(self) -> tuple[Poi, ...]:
        """The exhibits, with their viewing and waiting spots."""
        taken = [*self._fixed_spots, *(spot for robot in self.robots for spot in (robot.start, robot.end) if spot)]
        by_ground: dict[Ground, list[Poi]] = {}
        for poi in self._plain_pois:
            if poi.spots:
                fitting = (r for r in self._radii if not self._site or self._site.reaches(r, poi.spots[0]))
                by_ground.setdefault(self._ground(next(fitting, self._radii[-1]), poi.spots[0]), []).append(poi)
        waiting: dict[str, tuple[Pose, ...]] = {}
        for ground, group in by_ground.items():
            beside = _on(group[0].floor, taken)
            spots = ground.waiting([poi.spots[0] for poi in group], 2 + (len(self.robots) > 3), beside)
            waiting.update(zip((poi.name for poi in group), spots, strict=True))
        return tuple(replace(poi, waiting_spots=waiting.get(poi.name, ())) for poi in self._plain_pois)

    @cached_property
    def building(self) -> Building:
        """The floors, lifts, doors, passages and rooms, and what each leg goes through."""
        plain = building_of(self._file.top, self.path.parent)
        plain = replace(plain, lifts=tuple(lift for lift in plain.lifts if lift.name not in self._closed))
        if not self._site or not all(self._file.places):
            return plain
        ways = [self._site.ways(radius, self._closed) for radius in self._radii]
        return with_legs(plain, self._site, [poi.name for poi in self._plain_pois], ways)

    @cached_property
    def robots(self) -> tuple[Robot, ...]:
        """The fleet, each robot with parking spots of its own."""
        entries = self._file.robots
        starts = [entry.start.pose if entry.start else None for entry in entries]
        ends = [entry.end.pose if entry.end else None for entry in entries]
        starts = self._parked(starts, self.start, ends)
        if self.start and self.end and replace(self.start, yaw=0) == replace(self.end, yaw=0):
            turned = starts if self.end == self.start else [s and replace(s, yaw=self.end.yaw) for s in starts]
            ends = [end or start for start, end in zip(turned, ends, strict=True)]
        ends = self._parked(ends, self.end, starts)
        return tuple(
            Robot(**entry.model_dump(exclude={"start", "end"}), start=start, end=end)
            for entry, start, end in zip(entries, starts, ends, strict=True)
        )

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """What is allowed but probably not meant."""
        return (*self._notes, *(f"{self.path}: {sentence}" for sentence in advice_on(self.problem())))

    def distances(self, robot: Robot) -> Floats:
        """Metres between the POIs, the start and, if the file gives one, the end. Infinite where `robot` cannot go."""
        given = self._file.top.distances
        radius = robot.radius if self._site and given is None else None
        if radius not in self._distances:
            if given is not None:
                metres = np.array(given, dtype=np.float64)
            elif self._site:
                metres = self._site.ways(robot.radius, self._closed).metres[: len(self._file.places)]
            else:
                x, y = np.array([(place.x, place.y) for place in self._file.places if place]).T
                metres = np.hypot(x[:, None] - x, y[:, None] - y)
            metres.flags.writeable = False
            self._distances[radius] = metres
        return self._distances[radius]

    def problem(self, visitors: Sequence[Visitor] | None = None) -> Problem:
        """What there is to plan, for `visitors` or else for the venue's own. Bad visitors raise `InputError`."""
        if visitors is not None:
            check_visitors(visitors, self._plain_pois)
        weights = self._file.top.weights
        return Problem(
            self.pois,
            self.robots,
            self.visitors if visitors is None else tuple(visitors),
            self._timings,
            self.on_time,
            weights.dropped,
            weights.overtime,
            self.building,
        )

    def timing(self, robot: Robot, uncertainty: float | None = None) -> Timing:
        """The times of `robot`, with its waits for doors and lifts. `uncertainty` replaces the venue's own."""
        waits = None
        if self._site and (self._file.top.doors or self._file.top.lifts) and all(self._file.places):
            waits = crossing_seconds(self._site.ways(robot.radius, self._closed), robot.overhead)
        if self._site and self.driving:
            kind = (robot.radius, robot.speed)
            if kind not in self._delays:
                ways = self._site.ways(robot.radius, self._closed)
                self._delays[kind] = driving_delays(self._site, ways, *kind, self.driving)
            waits = self._delays[kind] + (0.0 if waits is None else waits)
        spread = self.uncertainty if uncertainty is None else uncertainty
        return Timing.from_distances(self.distances(robot), self._plain_pois, robot, spread, waits)

    def cached(self) -> "Venue":
        """This venue, with what its problems need from the maps taken from the user's cache folder, or put there."""
        if self._site:
            file = self._file
            maps = [one for floor in self.floors.values() for one in (floor.map, floor.keepout) if one]
            top = file.top.model_dump(exclude={"visitors", "pois", "robots"})
            grids = [(one.path.resolve(), one.origin, one.resolution, one.cells.shape) for one in maps]
            described = repr((self.path.resolve(), top, self._plain_pois, file.robots, sorted(self._closed), grids))
            inputs = [described.encode(), *(one.cells.tobytes() for one in maps)]
            vars(self).update(remembered(inputs, lambda: {name: getattr(self, name) for name in _MEASURED}))
        return self

    def without_lifts(self, names: Collection[str]) -> "Venue":
        """The same venue with these lifts out of service. What only they reach is then infinitely far."""
        venue = copy(self)
        venue._closed, venue._distances, venue._delays = frozenset(names), {}, {}
        for derived in ("building", "warnings", "_timings"):
            vars(venue).pop(derived, None)
        return venue

    def with_fleet(self, size: int) -> "Venue":
        """The same venue with its first `size` robots. If it has fewer, the further ones are copies of its last."""
        entries = self._file.robots[:size]
        if size == len(self._file.robots):
            return self
        taken = {entry.name for entry in entries}
        names = (name for number in count(len(entries) + 1) if (name := f"robot{number}") not in taken)
        copies = [{"name": name, "start": None, "end": None} for name in islice(names, size - len(entries))]
        venue = copy(self)
        venue._file = replace(self._file, robots=[*entries, *(entries[-1].model_copy(update=new) for new in copies)])
        for derived in ("pois", "building", "robots", "warnings", "_timings", "_radii", "_fixed_spots"):
            vars(venue).pop(derived, None)
        return venue

    def path_between(self, robot: Robot, origin: Pose, goal: Pose) -> Floats | None:
        """The corners of a shortest collision-free path as rows of x and y, or None if `robot` cannot walk there.

        Without a map it is a straight line. An `origin` slightly outside the free space is forgiven.
        """
        if self._site:
            return self._site.path(robot.radius, origin, goal)
        return np.array([(origin.x, origin.y), (goal.x, goal.y)], dtype=np.float64)

    def legs_between(self, robot: Robot, origin: Pose, goal: Pose) -> list[tuple[str, Floats]]:
        """Like `path_between`, but by lifts too: a floor and a path for each walk. Empty if there is no way."""
        if self._site:
            return self._site.paths(robot.radius, origin, goal, self._closed)
        return [("", np.array([(origin.x, origin.y), (goal.x, goal.y)], dtype=np.float64))]

    def free_space(self, robot: Robot, floor: str = "") -> NDArray[np.bool_] | None:
        """The cells where the centre of `robot` may be, by default on the start's floor. None without a map."""
        return self._site.space(robot.radius, self._site.floor_of(Pose(0, 0, 0, floor))).free if self._site else None

    def extent(self, floor: str = "") -> tuple[float, float, float, float] | None:
        """The left, right, bottom and top of all that the first robot reaches on a floor, if anything."""
        return self._site.extent(self.robots[0].radius, floor) if self._site else None

    @cached_property
    def _plain_pois(self) -> tuple[Poi, ...]:
        return self._file.exhibits(self.path.parent)

    @cached_property
    def _fixed_spots(self) -> list[Pose]:
        """Where no robot may park or wait for an exhibit."""
        spots = [pose for location, _, pose in self._file.positions() if location[0] in ("pois", "chargers", "lifts")]
        gated = [crossing for crossing in self.building.crossings if crossing.kind != "passage"]
        return spots + [pose for crossing in gated for pose in (crossing.entry, crossing.exit)]

    @cached_property
    def _radii(self) -> list[float]:
        """The largest first."""
        return sorted({robot.radius for robot in self._file.robots}, reverse=True)

    @cached_property
    def _timings(self) -> tuple[Timing, ...]:
        shared: dict[tuple[int, float, float], Timing] = {}
        timings = []
        for robot in self.robots:
            metres = self.distances(robot)
            kind = (id(metres), robot.speed, robot.overhead)
            if kind not in shared:
                shared[kind] = self.timing(robot)
            timings.append(shared[kind])
        return tuple(timings)

    def _ground(self, radius: float, pose: Pose) -> Ground:
        roadmap = self._site.roadmap(radius, pose) if self._site else None
        if (radius, roadmap) not in self._grounds:
            doors = [door for door in self.building.doors if door.ends[0].floor == pose.floor]
            self._grounds[radius, roadmap] = Ground(radius, roadmap, doors)
        return self._grounds[radius, roadmap]

    def _parked(self, own: list[Pose | None], anchor: Pose | None, others: list[Pose | None]) -> list[Pose | None]:
        """`own`, with a spot by `anchor` for each robot that has none. Those that find no room get `anchor` itself."""
        if anchor is None or all(own):
            return own
        if len(own) == 1:
            return [anchor]
        taken, fixed = _on(anchor.floor, (*own, *others)), _on(anchor.floor, self._fixed_spots)
        spots = iter(self._ground(self._radii[0], anchor).parking(anchor, own.count(None), taken, fixed))
        return [spot or next(spots, anchor) for spot in own]


def _on(floor: str, poses: Iterable[Pose | None]) -> list[Pose]:
    return [pose for pose in poses if pose and pose.floor == floor]
