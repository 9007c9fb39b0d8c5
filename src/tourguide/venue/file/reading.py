"""A venue file's content, checked as far as that can be done without its map."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from typing import Any, TypeVar

from tourguide.model import InputError, Poi, Pose, Visitor
from tourguide.model.building import Charger
from tourguide.model.errors import suggestion
from tourguide.model.schedule import Schedule
from tourguide.venue.faults import Faults, quoted
from tourguide.venue.file.building import building_faults, settle_floors
from tourguide.venue.file.documents import Document, Location
from tourguide.venue.file.entries import misspelt, read_entry
from tourguide.venue.file.schema import PlaceEntry, PoiEntry, RobotEntry, VenueEntry, VisitorEntry
from tourguide.venue.file.talks import timed_text
from tourguide.venue.file.times import opening_hours, time_of_day
from tourguide.venue.visitors.rules import find_visitor_faults

Named = TypeVar("Named", PoiEntry, RobotEntry, VisitorEntry)


@dataclass(frozen=True)
class VenueFile:
    """The entries of a venue file. While there are faults, faulty keys hold their defaults."""

    document: Document
    top: VenueEntry
    pois: list[PoiEntry]
    robots: list[RobotEntry]
    visitors: tuple[Visitor, ...]

    @property
    def start(self) -> Pose | None:
        """Where tours start, if the file gives a position."""
        return self.top.start.pose if self.top.start else None

    @property
    def end(self) -> Pose | None:
        """Where tours end, if the file gives a position."""
        return (self.top.end.pose if self.top.end else None) or self.start

    @property
    def places(self) -> list[Pose | None]:
        """The positions in the order of `distances`."""
        return [*(poi.pose for poi in self.pois), self.start, *([self.end] if self.top.end else [])]

    def positions(self) -> Iterator[tuple[Location, str, Pose]]:
        """Every pose at which a robot stands, with the keys that lead to it and what to call it."""
        for key, entry in (("start", self.top.start), ("end", self.top.end)):
            if entry and entry.pose:
                yield (key,), f"the {key}", entry.pose
        for index, poi in enumerate(self.pois):
            if poi.pose:
                yield ("pois", index), f"POI {quoted(poi.name)}", poi.pose
            for number, spot in enumerate(poi.spots):
                yield ("pois", index, "spots", number), f"a viewing spot of POI {quoted(poi.name)}", spot.pose
        for index, robot in enumerate(self.robots):
            for key, own in (("start", robot.start), ("end", robot.end)):
                if own:
                    yield ("robots", index, key), f"the {key} of robot {quoted(robot.name)}", own.pose
        for index, charger in enumerate(self.top.chargers):
            yield ("chargers", index), f"charger {quoted(charger.name)}", charger.pose
        for index, lift in enumerate(self.top.lifts):
            for floor, stop in lift.stops.items():
                yield ("lifts", index, "stops", floor), f"lift {quoted(lift.name)} on {quoted(floor)}", stop.pose

    @property
    def schedule(self) -> Schedule:
        """The rules of the day."""
        top = self.top
        hours = None if top.hours is None else opening_hours(top.hours)
        return Schedule(top.wait_cost, top.time_zone, hours, top.boarding_grace, top.queue_expiry, top.no_shows)

    @property
    def chargers(self) -> tuple[Charger, ...]:
        """Where robots charge."""
        return tuple(Charger(c.name, c.pose, c.dock, c.dock_type, tuple(c.robots)) for c in self.top.chargers)

    def exhibits(self, folder: Path) -> tuple[Poi, ...]:
        """The POIs, as yet without waiting spots. Their recordings are looked for in `folder`."""
        return tuple(_exhibit(poi, folder) for poi in self.pois)


def _exhibit(poi: PoiEntry, folder: Path) -> Poi:
    text = {language: timed_text(entry, folder) for language, entry in poi.text.items()}
    return Poi(
        poi.name,
        max((words.seconds for words in text.values()), default=0.0) if poi.visit == "talk" else poi.visit,
        poi.visit_sd,
        poi.window,
        tuple(dict.fromkeys(poi.after)),
        spots=(*([poi.pose] if poi.pose else []), *(spot.pose for spot in poi.spots)),
        text=text,
        shows=tuple(sorted({time_of_day(show) for show in poi.shows})),
        visit_is_talk=poi.visit == "talk",
        step_free=poi.step_free,
    )


def read_venue_file(document: Document, faults: Faults) -> VenueFile:
    """Check a document's keys, values and references. Only a file that is no venue at all raises."""
    data = document.data
    if not isinstance(data, dict):
        found = "empty" if data is None else "not a mapping"
        raise InputError(f'{document.name}: the file is {found}. A venue has the keys "start", "pois" and "robots".')
    if "image" in data and "pois" not in data:
        raise InputError(f"{document.name}: this is a map, not a venue. `tourguide init` writes a venue for it.")

    if "pois" not in data and data.keys() & {"levels", "waypoints"}:
        raise InputError(f"{document.name}: this is not a venue yet. `tourguide init` writes one from it.")

    top = read_entry(VenueEntry, data, document, (), "", faults)
    pois = _read_list(PoiEntry, top.pois, document, "pois", "POI", faults)
    robots = _read_list(RobotEntry, top.robots, document, "robots", "robot", faults)
    listed = _read_list(VisitorEntry, top.visitors, document, "visitors", "visitor", faults)
    visitors = tuple(
        Visitor(v.name, v.requests, v.party, v.language, v.size, tuple(sorted(set(v.needs)))) for v in listed
    )
    file = VenueFile(document, top, pois, robots, visitors)

    if data.get("robots") == []:
        faults.add(f'{document.place("robots")}: "robots" is empty. A venue needs at least one robot.')
    for fault in (
        *settle_floors(document, top, pois, robots),
        *building_faults(document, top, pois),
        *_position_faults(file),
        *_matrix_faults(file),
        *_day_faults(file),
        *_prerequisite_faults(file, faults),
    ):
        faults.add(fault)
    named = [(document.place("visitors", index), visitor) for index, visitor in enumerate(visitors) if visitor.name]
    if isinstance(data.get("pois"), list):
        find_visitor_faults(named, [poi.name for poi in pois], faults, duplicates=False)
    return file


def _read_list(
    kind: type[Named], items: Sequence[Any], document: Document, key: str, noun: str, faults: Faults
) -> list[Named]:
    entries: list[Named] = []
    first_use: dict[str, int] = {}
    for index, item in enumerate(items):
        label = _label(noun, item, index)
        entry = read_entry(kind, item, document, (key, index), label, faults)
        if entry.name and (first := first_use.setdefault(entry.name, index)) != index:
            line = document.lines.get((key, first))
            other = f"it is also on line {line}" if line else f"entries {first + 1} and {index + 1} both have it"
            faults.add(f"{document.place(key, index)}: {label}: the name is a duplicate; {other}.")
        entries.append(entry)
    return entries


def _label(noun: str, item: Any, index: int) -> str:
    name = item.get("name") if isinstance(item, dict) else None
    return f"{noun} {quoted(name)}" if name and not isinstance(name, list | dict) else f"{noun} number {index + 1}"


def _position_faults(file: VenueFile) -> Iterator[str]:
    data = file.document.data
    needed = data.get("distances") is None and not misspelt("distances", data, VenueEntry)
    places: list[tuple[Location, str, Any, type[PlaceEntry]]] = [
        *((("pois", index), _label("POI", item, index), item, PoiEntry) for index, item in enumerate(file.top.pois)),
        *(((key,), f'"{key}"', data.get(key), PlaceEntry) for key in ("start", "end")),
    ]
    if needed and data.get("start") is None and not misspelt("start", data, VenueEntry):
        yield f'{file.document.name}: "start" is missing. Give its position, such as start: {{x: 0, y: 0}}.'
    for location, label, item, kind in places:
        if isinstance(item, dict):
            missing = [f'"{axis}"' for axis in "xy" if item.get(axis) is None and not misspelt(axis, item, kind)]
            if missing and (needed or len(missing) == 1):
                why = ' Only a venue with "distances" may leave positions out.' if len(missing) == 2 else ""
                verb = "are" if len(missing) == 2 else "is"
                yield f"{file.document.place(*location)}: {label}: {' and '.join(missing)} {verb} missing.{why}"
    if (file.top.map or file.top.floors) and not needed and file.start is None:
        yield f'{file.document.place("map")}: a venue with a "map" needs the position of its "start".'
    if file.top.keepout and data.get("map") is None and not file.top.floors:
        yield f'{file.document.place("keepout")}: "keepout" needs a "map" to lie on.'
    if file.top.driving and not (needed and (data.get("map") or file.top.floors)):
        yield f'{file.document.place("driving")}: "driving" needs a "map" to measure legs on, and no "distances".'


def _matrix_faults(file: VenueFile) -> Iterator[str]:
    rows, place = file.top.distances, file.document.place
    if rows is None:
        return
    has_end = file.document.data.get("end") is not None
    size = len(file.pois) + 1 + has_end
    if len(rows) != size:
        order = f"the {len(file.pois)} POIs, " + ("the start and the end" if has_end else "then the start")
        advice = " If the last is the end, add `end: {}`." if len(rows) == size + 1 and not has_end else ""
        yield f'{place("distances")}: "distances" has {len(rows)} rows but needs {size}: {order}.{advice}'
        return
    for index, row in enumerate(rows):
        if len(row) != size:
            yield f'{place("distances", index)}: "distances" row {index + 1} has {len(row)} numbers but needs {size}.'


def _day_faults(file: VenueFile) -> Iterator[str]:
    place, robots = file.document.place, [robot.name for robot in file.robots]
    for index, poi in enumerate(file.pois):
        who = f"{place('pois', index)}: POI {quoted(poi.name)}"
        if poi.shows and poi.window:
            yield f'{who} has both "shows" and a "window". Keep one.'
        if poi.visit == "talk" and not any(text.speech or text.recording or text.seconds for text in poi.text.values()):
            yield f'{who} has "visit: talk", but its "text" has no speech or recording.'
    for index, charger in enumerate(file.top.chargers):
        who = f"{place('chargers', index)}: charger {quoted(charger.name)}"
        for robot in charger.robots:
            if robot not in robots:
                yield f"{who} names the unknown robot {quoted(robot)}.{suggestion(robot, robots)}"


def _prerequisite_faults(file: VenueFile, faults: Faults) -> Iterator[str]:
    index_of = {poi.name: index for index, poi in enumerate(file.pois)}
    for index, poi in enumerate(file.pois):
        for first in poi.after:
            if first not in index_of:
                faults.add(
                    f"{file.document.place('pois', index, 'after')}: POI {quoted(poi.name)}: "
                    f'"after" names the unknown exhibit {quoted(first)}.{faults.nearest(first, index_of)}'
                )
    try:
        TopologicalSorter({poi.name: poi.after for poi in file.pois}).prepare()
    except CycleError as error:
        cycle = error.args[1][::-1]
        place = file.document.place("pois", index_of[cycle[0]], "after")
        yield f"{place}: the prerequisites form a cycle: {' after '.join(map(quoted, cycle))}."
