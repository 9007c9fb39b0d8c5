"""The keys of a venue file and the values that each may take.

Every field has a default, so that an entry can still be checked further once its faulty keys are set aside.
"""

import re
import unicodedata
from collections.abc import Callable
from functools import cache
from typing import Annotated, Any, ClassVar, Literal

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    TypeAdapter,
    field_validator,
    model_validator,
)

from tourguide.model import Pose, Robot
from tourguide.model.building import Door, Lift, Passage
from tourguide.model.problem import NEEDS
from tourguide.model.schedule import Schedule
from tourguide.venue import limits
from tourguide.venue.faults import quoted
from tourguide.venue.file import times
from tourguide.venue.text import tidy


def name_fault(name: str) -> str:
    """Why `name` cannot name a visitor, a party or a POI, or nothing."""
    if not name.strip():
        return "is empty"
    if len(name) > limits.NAME_LENGTH:
        return f"has {len(name):,} characters; the limit is {limits.NAME_LENGTH}"
    return "holds a control character" if re.search("[\x00-\x1f\x7f-\x9f\ud800-\udfff]", name) else ""


def _name(text: str) -> str:
    name = tidy(text)
    if fault := name_fault(name):
        raise ValueError(fault)
    return name


def _text(text: str) -> str:
    if re.search("[\\x00-\\x08\\x0e-\\x1f\\x7f]", text):
        raise ValueError("holds a control character")
    return unicodedata.normalize("NFC", text).strip()


def _robot_name(name: str) -> str:
    if name == "tourguide":
        raise ValueError('cannot be "tourguide", which is the namespace of the planner')
    if not re.fullmatch("[A-Za-z_][A-Za-z0-9_]*", name):
        valid = re.sub("[^A-Za-z0-9]+", "_", name).strip("_")
        raise ValueError(
            "is not a valid ROS namespace: use letters, digits and underscores, and no digit first, "
            f"such as {quoted(valid if valid[:1].isalpha() else f'robot{valid}')}"
        )
    return name


def _listed(value: Any) -> Any:
    return [value] if isinstance(value, str | int | float) else value


def _readable(read: Callable[[Any], object]) -> AfterValidator:
    """Check a value with `read` but keep it as written, so that a draft can be saved again."""

    def check(given: Any) -> Any:
        read(given)
        return given

    return AfterValidator(check)


def _pair(given: Any) -> Any:
    pair = [given["x"], given["y"]] if isinstance(given, dict) and given.keys() == {"x", "y"} else given
    if not isinstance(pair, list) or len(pair) != 2:
        raise ValueError("must be a point, such as [4, 1.2]")
    return pair


def _need(text: str) -> str:
    if (need := text.strip().lower().replace("-", "_")) not in NEEDS:
        raise ValueError(f"must be {' or '.join(NEEDS)}, but is {quoted(text)}")
    return need


Name = Annotated[str, AfterValidator(_name)]
Language = Annotated[Name, AfterValidator(str.lower)]
Text = Annotated[str, Field(max_length=limits.TEXT_LENGTH), AfterValidator(_text)]
Number = Annotated[float, Field(ge=-limits.NUMBER, le=limits.NUMBER, allow_inf_nan=False)]
Amount = Annotated[float, Field(ge=0, le=limits.NUMBER, allow_inf_nan=False)]
Positive = Annotated[float, Field(gt=0, le=limits.NUMBER, allow_inf_nan=False)]
Share = Annotated[float, Field(ge=0, le=1, allow_inf_nan=False)]
Count = Annotated[int, Field(ge=0, le=int(limits.NUMBER))]
Point = Annotated[tuple[Number, Number], BeforeValidator(_pair)]
Names = Annotated[list[Name], BeforeValidator(_listed), Field(max_length=limits.POIS)]


@cache
def _amounts() -> TypeAdapter[float]:
    return TypeAdapter(Amount)


class Entry(BaseModel):
    """A mapping in a file."""

    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True, defer_build=True)
    required: ClassVar[tuple[str, ...]] = ()

    @model_validator(mode="before")
    @classmethod
    def _without_blanks(cls, given: Any) -> Any:
        """An empty value is no value, but an empty unknown key is still a misspelling."""
        if not isinstance(given, dict):
            return given
        return {key: value for key, value in given.items() if value is not None or key not in cls.model_fields}


class OnFloor(Entry):
    """Something that stands on a floor. Reading the file settles the floor where it names none."""

    floor: Name | None = None

    @field_validator("floor", mode="before")
    @classmethod
    def _blank_is_none(cls, given: Any) -> Any:
        return None if given == "" else given


class PlaceEntry(OnFloor):
    """A position that may be left out when the file gives `distances`."""

    x: Number | None = None
    y: Number | None = None
    yaw: Number = 0.0

    @property
    def pose(self) -> Pose | None:
        """The position, if it is given."""
        return None if self.x is None or self.y is None else Pose(self.x, self.y, self.yaw, self.floor or "")


class SpotEntry(OnFloor):
    """A further viewing spot, or a parking spot."""

    x: Number
    y: Number
    yaw: Number = 0.0

    @property
    def pose(self) -> Pose:
        """The position."""
        return Pose(self.x, self.y, self.yaw, self.floor or "")


class TextEntry(Entry):
    """An exhibit's words in one language."""

    title: Text = ""
    description: Text = ""
    speech: Text = ""
    short_speech: Text = ""
    recording: Text = ""
    short_recording: Text = ""
    seconds: Amount = 0.0
    short_seconds: Amount = 0.0


class PoiEntry(PlaceEntry):
    """One of `pois`."""

    required = ("name",)
    name: Name = ""
    visit: Amount | Literal["talk"] = 0.0
    visit_sd: Amount | None = None
    window: tuple[Amount, Amount] | None = None
    after: Names = []
    spots: Annotated[list[SpotEntry], Field(max_length=limits.SPOTS)] = []
    text: dict[Language, TextEntry] = {}
    shows: Annotated[list[Annotated[str, _readable(times.time_of_day)]], BeforeValidator(_listed)] = []
    step_free: bool = True

    @field_validator("visit", mode="wrap")
    @classmethod
    def _seconds_or_talk(cls, given: Any, _: Any) -> Any:
        """Checked apart, since a union would report one fault for each of its members."""
        return given if given == "talk" else _amounts().validate_python(given)

    @field_validator("window", mode="wrap")
    @classmethod
    def _opens_first(cls, given: Any, validate: Any) -> Any:
        if not isinstance(given, list) or len(given) != 2:
            raise ValueError("must be two times in seconds, such as [0, 600]")
        opens, closes = validate(given)
        if closes < opens:
            raise ValueError(f"closes at {closes:g} s, before it opens at {opens:g} s")
        return opens, closes


class RobotEntry(Entry):
    """One of `robots`."""

    required = ("name", "capacity", "time_limit")
    name: Annotated[Name, AfterValidator(_robot_name)] = ""
    capacity: Count = 0
    time_limit: Positive = 1.0
    speed: Annotated[Positive, AfterValidator(lambda speed: max(speed, 1 / limits.NUMBER))] = Robot.speed
    radius: Amount = Robot.radius
    margin: Amount = Robot.margin
    overhead: Amount = Robot.overhead
    battery_life: Positive = Robot.battery_life
    start: SpotEntry | None = None
    end: SpotEntry | None = None
    charge_time: Positive = Robot.charge_time
    slow_pace: Annotated[Share, Field(ge=0.05)] = Robot.slow_pace


class ChargerEntry(SpotEntry):
    """One of `chargers`."""

    name: Name
    dock: Text = ""
    dock_type: Text = ""
    robots: Names = []


class VisitorEntry(Entry):
    """One of `visitors`."""

    required = ("name",)
    name: Name = ""
    requests: dict[Name, Amount] = {}
    party: Name | None = None
    language: Language | None = None
    size: Annotated[int, Field(ge=1, le=limits.VISITORS)] = 1
    needs: Annotated[list[Annotated[str, AfterValidator(_need)]], BeforeValidator(_listed)] = []

    @field_validator("requests", mode="before")
    @classmethod
    def _weighted(cls, given: Any) -> Any:
        wishes = _listed(given)
        if not isinstance(wishes, list):
            return wishes
        if any(isinstance(wish, list | dict) for wish in wishes):
            raise ValueError("must be names, such as [vases, coins], or weights, such as {vases: 3, coins: 1}")
        return dict.fromkeys(map(str, wishes), 1.0)

    @field_validator("party", "language", mode="before")
    @classmethod
    def _blank_is_none(cls, given: Any) -> Any:
        return None if isinstance(given, str) and not given.strip() else given


class RoomEntry(OnFloor):
    """One of `rooms`: a label for pictures, and perhaps a limit on the people at its exhibits."""

    name: Name
    x: Number
    y: Number
    capacity: Annotated[Count, Field(ge=1)] | None = None
    pois: Names = []


class FloorEntry(Entry):
    """One of `floors`."""

    name: Name
    map: str
    keepout: str | None = None


class LiftEntry(Entry):
    """One of `lifts`."""

    name: Name
    capacity: Count = Lift.capacity
    wait: Amount = Lift.wait
    ride: Amount = Lift.ride
    stops: dict[Name, SpotEntry]


class LineEntry(OnFloor):
    """Something that runs between two points."""

    name: Name
    first: Point = Field(alias="from")
    to: Point


class DoorEntry(LineEntry):
    """One of `doors`."""

    wait: Amount = Door.wait


class PassageEntry(LineEntry):
    """One of `passages`."""

    width: Positive = Passage.width
    capacity: Annotated[Count, Field(ge=1)] = Passage.capacity


class DrivingEntry(Entry):
    """How Nav2 drives, for estimating each leg's time from its turns and clearance."""

    turn_rate: Annotated[Positive, Field(ge=0.01)] = 1.0
    turn_radius: Amount = 0.9
    clearance: Amount = 0.7


class WeightsEntry(Entry):
    """What the objective charges for a dropped wish and for a second of overtime."""

    dropped: Amount = 1000.0
    overtime: Amount = 1.0


class VenueEntry(Entry):
    """The whole file. Its long lists are checked entry by entry."""

    required = ("pois", "robots")
    name: Name | None = None
    map: str | None = None
    keepout: str | None = None
    scan: str | None = None
    floors: Annotated[list[FloorEntry], Field(max_length=limits.FLOORS)] = []
    lifts: Annotated[list[LiftEntry], Field(max_length=limits.LIFTS)] = []
    doors: Annotated[list[DoorEntry], Field(max_length=limits.POIS)] = []
    passages: Annotated[list[PassageEntry], Field(max_length=limits.POIS)] = []
    passage_width: Annotated[Amount, Field(le=10)] = 1.8
    driving: DrivingEntry | None = None
    distances: list[list[Amount]] | None = None
    start: PlaceEntry | None = None
    end: PlaceEntry | None = None
    uncertainty: Amount = 0.0
    on_time: Annotated[float, Field(gt=0, lt=1, allow_inf_nan=False)] | None = None
    weights: WeightsEntry = Field(default_factory=WeightsEntry)
    language: Language = "en"
    wait_cost: Amount = Schedule.wait_cost
    time_zone: Annotated[Name, AfterValidator(times.time_zone)] | None = None
    hours: Annotated[Any, _readable(times.opening_hours)] = None
    boarding_grace: Amount = Schedule.grace
    queue_expiry: Positive | None = None
    no_shows: Share = Schedule.no_shows
    chargers: Annotated[list[ChargerEntry], Field(max_length=limits.ROBOTS)] = []
    phrases: dict[Language, dict[Name, Text]] = {}
    rooms: Annotated[list[RoomEntry], Field(max_length=limits.POIS)] = []
    pois: list[Any] = []
    robots: list[Any] = []
    visitors: list[Any] = []
