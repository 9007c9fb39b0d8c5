"""A venue file as plain data, for programs that edit or write one."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from tourguide.files import write_atomically
from tourguide.model import InputError
from tourguide.venue.faults import Faults
from tourguide.venue.file.documents import document_of, read_document
from tourguide.venue.file.reading import read_venue_file
from tourguide.venue.file.schema import VenueEntry, VisitorEntry
from tourguide.venue.loading import checked_site
from tourguide.venue.maps.placement import PlaceFault
from tourguide.venue.venue import Venue

_NOTES = {
    "map": "A Nav2 map, relative to this file.",
    "keepout": "A Nav2 keepout mask.",
    "floors": "From the lowest up, each with a Nav2 map. A place that names no floor is on the first.",
    "lifts": "The people beside a robot, the mean wait, the seconds per floor, and where it stands in the cabin.",
    "doors": "Doors that have to be opened, from post to post, and the mean wait.",
    "driving": "How Nav2 drives, for timing legs: rad/s on the spot, the bend that slows it, and its inflation radius.",
    "uncertainty": "The standard deviation of each leg and visit, as a share of its mean.",
    "on_time": "The least chance that a tour ends within its limit.",
    "pois": "Where a robot stands and faces to show each exhibit, and for how long.",
    "robots": "Each name is a ROS namespace. The overhead is added to each leg, for starting and stopping.",
}


@dataclass(frozen=True)
class DraftCheck:
    """What is wrong with a draft."""

    faults: tuple[str, ...]
    """All that `load_venue` would refuse it for."""
    places: tuple[PlaceFault, ...]
    """Those of the faults that concern a position on the map."""
    warnings: tuple[str, ...]


def read_draft(path: Path | str) -> dict[str, Any]:
    """A venue file as JSON-ready data. Faults raise `InputError`, except those of its maps and of positions on them."""
    faults = Faults()
    file = read_venue_file(read_document(Path(path), faults), faults)
    faults.raise_any()
    data = file.top.model_dump(mode="json", exclude_unset=True, by_alias=True)
    data["pois"] = [poi.model_dump(mode="json", exclude_unset=True) for poi in file.pois]
    data["robots"] = [robot.model_dump(mode="json", exclude_unset=True) for robot in file.robots]
    if file.visitors:
        data["visitors"] = [
            VisitorEntry.model_validate(given).model_dump(mode="json", exclude_unset=True)
            for given in file.top.visitors
        ]
    return data


def check_draft(draft: Mapping[str, Any], folder: Path, name: str = "draft") -> DraftCheck:
    """Check a venue's data, however unfinished, as if it were the file `name` in `folder`. It never raises."""
    faults = Faults()
    places: list[PlaceFault] = []
    try:
        with faults.gathering():
            _, places = checked_site(read_venue_file(document_of(draft, name), faults), folder, faults)
        faults.raise_any()
    except InputError as error:
        return DraftCheck(error.faults, tuple(places), tuple(faults.warnings))
    return DraftCheck((), (), tuple(faults.warnings))


def venue_of(draft: Mapping[str, Any], path: Path) -> Venue:
    """The venue that a draft would be if it were saved at `path`, or an `InputError` with every fault."""
    faults = Faults()
    file = read_venue_file(document_of(draft, str(path)), faults)
    site, _ = checked_site(file, path.parent, faults)
    faults.raise_any()
    return Venue(path, file, site, file.visitors, faults.warnings)


def write_venue(draft: Mapping[str, Any], path: Path) -> None:
    """Write a venue's data as YAML with notes. If it has faults, raise `InputError` and leave the old file."""
    if faults := check_draft(draft, path.parent.resolve(), str(path)).faults:
        raise InputError(*faults)
    data = document_of(draft, str(path)).data
    parts = ["# A tourguide venue. Units are metres, seconds and radians.\n"]
    for key in VenueEntry.model_fields:
        if data.get(key) is not None:
            note = f"# {_NOTES[key]}\n" if key in _NOTES else ""
            flow = None if isinstance(data[key], list | dict) and data[key] else False
            text = yaml.dump(
                {key: data[key]},
                Dumper=_Dumper,
                default_flow_style=flow,
                sort_keys=False,
                allow_unicode=True,
                width=200,
            )
            parts.append(("\n" if text.count("\n") > 1 else "") + note + text)
    write_atomically(path, "".join(parts))


class _Dumper(yaml.SafeDumper):
    """Writes as a person would: indented lists, and whole numbers without a point."""

    def increase_indent(self, flow: bool = False, indentless: bool = False) -> None:
        super().increase_indent(flow, False)

    def represent_data(self, data: Any) -> yaml.Node:
        whole = isinstance(data, float) and math.isfinite(data) and data.is_integer()
        return super().represent_data(int(data) if whole else float(data) if isinstance(data, float) else data)
