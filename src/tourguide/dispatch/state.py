"""What the dispatcher must still know after a crash. Moments are Unix time, by the dispatcher's own clock."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from tourguide.dispatch.overview import PartyState
from tourguide.model import Plan, Tour, Visitor
from tourguide.model.problem import seats

REMEMBERED_SECONDS = 1800.0
"""For how long a party that is done can still be told how it ended. Then its names are erased."""


@dataclass
class Quote:
    """What a party was told of its wait."""

    earliest: float
    """When it would be called, if the queue were served strictly in turn."""
    due: float
    """The latest that it is called, however good a team it might find by waiting."""
    promised: float


@dataclass
class Party:
    """People who tour together. A visitor who comes alone is a party of one."""

    id: str
    members: tuple[Visitor, ...]
    joined_at: float
    state: PartyState = "waiting"
    label: str = ""
    """Whoever joins under this name becomes a member. It is cleared once the party has been called."""
    request_id: str = ""
    booked_for: float | None = None
    quote: Quote | None = None
    passed_over: bool = False
    """A plan has seated a later party, and not this one."""
    robot: str = ""
    board_by: float | None = None
    tour_id: str = ""
    tours: int = 0
    """How many it has set out on."""
    left_queue_at: float | None = None
    ended_at: float | None = None
    code: str = ""
    failed_with: tuple[str, ...] = ()
    """The robot of each tour that broke off."""

    @property
    def seats(self) -> int:
        return seats(self.members)

    @property
    def names(self) -> list[str]:
        return [member.name for member in self.members]


@dataclass
class GivenTour:
    """The newest tour that a robot was given."""

    tour_id: str
    plan_id: str
    tour: Tour
    team: tuple[Visitor, ...]
    time_limit: float
    departs_at: float = 0.0
    parties: list[Party] = field(default_factory=list)
    """Those of the team that are still out with it."""
    closed_at: float | None = None
    """When it was reported or called off."""
    revision: int = 0
    pois: tuple[str, ...] = ()
    """The exhibits that its robot has been told of."""


@dataclass
class StartedPlan:
    """A dispatched plan, kept so that a repeated call is known for one."""

    plan_id: str
    plan: Plan
    made_at: float
    request_id: str = ""
    erased: list[str] = field(default_factory=list)
    """The erasure keys of visitors who asked to be forgotten."""


@dataclass
class Experience:
    """Running figures of the day so far, from which the rest of it is forecast."""

    arrivals: float = 0.0
    """People who had joined before `last_arrival`, each counting less as time passes."""
    first_arrival: float = 0.0
    last_arrival: float = 0.0
    last_seats: int = 0
    tour_share: float = 0.9
    """The share of its robot's time limit that a tour takes."""
    wishes: dict[str, tuple[float, float]] = field(default_factory=dict)
    """By exhibit, the weight that recent tours were asked for and the weight that they met."""
    lateness: list[float] = field(default_factory=list)
    """When recent parties left: 0 at their quote's `earliest`, 1 at its `due`."""


@dataclass
class State:
    """The state of the day. A party is in exactly one of `bookings`, `queue`, an assignment and `ended`."""

    time: float = 0.0
    bookings: list[Party] = field(default_factory=list)
    queue: list[Party] = field(default_factory=list)
    assignments: dict[str, GivenTour] = field(default_factory=dict)
    ended: list[Party] = field(default_factory=list)
    parties_made: int = 0
    started: list[StartedPlan] = field(default_factory=list)
    closed_pois: list[str] = field(default_factory=list)
    closed_lifts: list[str] = field(default_factory=list)
    faulty_lifts: list[str] = field(default_factory=list)
    """Those of them that closed themselves, and so open again by themselves."""
    withdrawn: dict[str, str] = field(default_factory=dict)
    """Why each robot left duty by itself; empty if the operator withdrew it."""
    failures: dict[str, int] = field(default_factory=dict)
    """How many tours in a row each robot has failed."""
    charging: dict[str, str] = field(default_factory=dict)
    """The charger that each robot has been sent to."""
    stopped: bool = False
    auto_dispatch: bool | None = None
    """The operator's choice, which outlasts a restart. None leaves it to the settings."""
    list_queued: bool = False
    """The visitor list given at start has been queued, so a restart after a crash must not queue it again."""
    list_started: bool = False
    experience: Experience = field(default_factory=Experience)

    def open_tour(self, robot: str) -> GivenTour | None:
        """The tour that `robot` has yet to report."""
        given = self.assignments.get(robot)
        return given if given and given.closed_at is None else None

    def present(self) -> Iterator[Party]:
        """The parties that are on a tour, in the queue or booked."""
        for given in self.assignments.values():
            yield from given.parties
        yield from self.queue
        yield from self.bookings

    def parties(self) -> list[Party]:
        """Every party that is remembered."""
        return [*self.ended, *self.present()]
