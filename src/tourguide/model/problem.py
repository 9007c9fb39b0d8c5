"""What there is to plan. Units are metres, seconds and radians."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from tourguide.model.building import Building
from tourguide.model.building import Pose as Pose

Floats = NDArray[np.float64]

SLOW, STEP_FREE = NEEDS = ("slow", "step_free")
"""What a visitor may need: a slower pace, or a tour without steps."""


@dataclass(frozen=True)
class PoiText:
    """What visitors read and hear about an exhibit, in one language."""

    title: str = ""
    description: str = ""
    speech: str = ""
    short_speech: str = ""
    """Said in place of `speech` by a robot that is behind."""
    recording: str = ""
    """A sound file to play in place of `speech`, relative to the venue file or to a robot's folder of recordings."""
    short_recording: str = ""
    seconds: float = 0.0
    """How long the talk lasts."""
    short_seconds: float = 0.0
    """How long the short talk lasts, or 0 if there is none."""


@dataclass(frozen=True)
class Poi:
    """A place of interest: an exhibit that visitors may ask for."""

    name: str
    visit: float = 0.0
    visit_sd: float | None = None
    """None leaves the spread to the venue's uncertainty."""
    window: tuple[float, float] | None = None
    """The visit starts within it, in seconds from departure."""
    after: tuple[str, ...] = ()
    """The same tour must have visited these earlier."""
    spots: tuple[Pose, ...] = ()
    """Where a robot may stand to show it. Distances are measured to the first."""
    waiting_spots: tuple[Pose, ...] = ()
    """Nearby places, clear of every viewing spot, for when all of those are taken."""
    text: Mapping[str, PoiText] = field(default_factory=dict)
    """By language code."""
    shows: tuple[float, ...] = ()
    """The times of day at which a visit can start, in seconds from midnight. Empty means any time."""
    visit_is_talk: bool = False
    """The visit lasts as long as the talk. `visit` is then the longest talk in any language."""
    step_free: bool = True
    """Whether visitors can see it without taking steps."""

    @property
    def floor(self) -> str:
        """The floor that it is on. Empty unless the venue has `floors`."""
        return self.spots[0].floor if self.spots else ""


@dataclass(frozen=True)
class Robot:
    """A guide. Its name is its ROS namespace."""

    name: str
    capacity: int
    time_limit: float
    speed: float = 1.0
    radius: float = 0.22
    margin: float = 0.0
    """Overtime is counted from this long before the limit."""
    overhead: float = 0.0
    """Added to each leg for turning, starting and stopping."""
    battery_life: float = 7200.0
    """Seconds of touring on a full charge."""
    start: Pose | None = None
    """Its own parking spot by the venue's start."""
    end: Pose | None = None
    """Its own parking spot by the venue's end."""
    charge_time: float = 7200.0
    """Seconds on a charger from empty to full."""
    slow_pace: float = 0.7
    """The share of `speed` at which it leads a team that needs a slower pace."""


@dataclass(frozen=True)
class Visitor:
    """A person and their wishes, as weights by POI name. A party stays with one robot."""

    name: str
    requests: Mapping[str, float]
    party: str | None = None
    language: str | None = None
    size: int = 1
    """The seats that this entry takes: 4 for a family of four under one name. Its wishes count once."""
    needs: tuple[str, ...] = ()
    """Any of `NEEDS`."""


def seats(visitors: Iterable[Visitor]) -> int:
    """How many people `visitors` stand for."""
    return sum([visitor.size for visitor in visitors])


@dataclass(frozen=True, eq=False)
class Timing:
    """Gaussian leg and visit times of one robot. Robots that are alike share one object.

    Legs are indexed ``[from, to]`` by place: the POIs in order, then the start, then the end.
    """

    leg_mean: Floats
    leg_sd: Floats
    visit_mean: Floats
    visit_sd: Floats
    leg_shape: tuple[float, ...] = ()
    """Learnt quantiles of a leg's time, standardised. Empty if they are unknown."""
    visit_shape: tuple[float, ...] = ()

    @classmethod
    def from_distances(
        cls, distances: Floats, pois: Sequence[Poi], robot: Robot, uncertainty: float = 0.0, waits: Floats | None = None
    ) -> "Timing":
        """Time the `distances` between the POIs, the start and, if there is one more row, the end.

        `waits` are further seconds for each pair of places, such as for doors and lifts.
        """
        places = [*range(len(pois) + 1), len(distances) - 1]
        legs = np.asarray(distances, dtype=np.float64)[np.ix_(places, places)] / robot.speed + robot.overhead
        if waits is not None:
            legs += waits[np.ix_(places, places)]
        visits = np.array([poi.visit for poi in pois], dtype=np.float64)
        spreads = [uncertainty * poi.visit if poi.visit_sd is None else poi.visit_sd for poi in pois]
        # An impassable leg is infinite, and zero times infinity must not make its spread NaN.
        leg_sd = uncertainty * np.where(np.isfinite(legs), legs, 0.0)
        return cls(legs, leg_sd, visits, np.array(spreads, dtype=np.float64))

    def _of_pois(self, kept: Sequence[int]) -> "Timing":
        count = len(self.visit_mean)
        places = [*kept, count, count + 1]
        legs, visits = np.ix_(places, places), np.array(kept, dtype=np.intp)
        return replace(
            self,
            leg_mean=self.leg_mean[legs],
            leg_sd=self.leg_sd[legs],
            visit_mean=self.visit_mean[visits],
            visit_sd=self.visit_sd[visits],
        )


@dataclass(frozen=True, eq=False)
class Problem:
    """Who may follow which robot, where, and how long everything takes."""

    pois: tuple[Poi, ...]
    robots: tuple[Robot, ...]
    visitors: tuple[Visitor, ...]
    """In order of arrival."""
    timings: tuple[Timing, ...]
    """One for each robot. Solvers read times here alone, since they may have been learnt."""
    on_time: float | None = None
    """The least chance that a tour ends within its limit."""
    dropped_weight: float = 1000.0
    overtime_weight: float = 1.0
    building: Building = field(default_factory=Building)

    @property
    def start(self) -> int:
        """The start's index among the places of a `Timing`."""
        return len(self.pois)

    @property
    def end(self) -> int:
        """The end's index among the places of a `Timing`."""
        return len(self.pois) + 1

    @cached_property
    def poi_index(self) -> Mapping[str, int]:
        """Each POI's index, by name."""
        return {poi.name: index for index, poi in enumerate(self.pois)}

    @cached_property
    def robot_index(self) -> Mapping[str, int]:
        """Each robot's index, by name."""
        return {robot.name: index for index, robot in enumerate(self.robots)}

    def with_robots(self, names: Sequence[str]) -> "Problem":
        """The same problem for these robots alone."""
        kept = [self.robot_index[name] for name in names]
        return replace(self, robots=tuple(self.robots[k] for k in kept), timings=tuple(self.timings[k] for k in kept))

    def with_pois(self, names: Sequence[str]) -> "Problem":
        """The same problem without the other POIs, those that must follow them, or the wishes for either."""
        chosen = set(names)
        while blocked := {poi.name for poi in self.pois if poi.name in chosen and not chosen.issuperset(poi.after)}:
            chosen -= blocked
        kept = [index for index, poi in enumerate(self.pois) if poi.name in chosen]
        smaller = {timing: timing._of_pois(kept) for timing in set(self.timings)}
        return replace(
            self,
            pois=tuple(self.pois[index] for index in kept),
            timings=tuple(smaller[timing] for timing in self.timings),
            building=self.building.with_pois([self.pois[index].name for index in kept]),
            visitors=tuple(
                replace(visitor, requests={poi: weight for poi, weight in visitor.requests.items() if poi in chosen})
                for visitor in self.visitors
            ),
        )
