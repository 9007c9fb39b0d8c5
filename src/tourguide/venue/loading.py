"""From a venue file, its maps and a visitor list to a `Venue`, or to all their faults at once."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from statistics import median

from tourguide.model import Robot
from tourguide.venue import limits
from tourguide.venue.faults import Faults, quoted, too_many
from tourguide.venue.file.building import building_of, path_in
from tourguide.venue.file.documents import Location, read_document
from tourguide.venue.file.reading import VenueFile, read_venue_file
from tourguide.venue.file.schema import FloorEntry, VenueEntry
from tourguide.venue.maps.geometry import FloorMaps, Site, SiteContents
from tourguide.venue.maps.occupancy import OccupancyMap, read_map
from tourguide.venue.maps.placement import PlaceFault, check_places
from tourguide.venue.text import is_file, read_bytes
from tourguide.venue.venue import Venue
from tourguide.venue.visitors.reading import preview_visitors


def load_venue(
    path: Path | str,
    visitors: Path | str | None = None,
    *,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
) -> Venue:
    """Read a venue file, or raise `InputError` with every fault.

    A list of `visitors` replaces the file's own. `columns` and `encoding` are as for `read_visitors`.
    """
    path, faults = Path(path).expanduser(), Faults()
    with faults.gathering():
        file = read_venue_file(read_document(path, faults), faults)
        site, _ = checked_site(file, path.parent, faults)
        faults.warnings += _missing_files(file, path.parent)
        listing = None
        if visitors is not None and (file.pois or not faults):
            source, pois = Path(visitors).expanduser(), file.exhibits(path.parent)
            listing = preview_visitors(read_bytes(source), str(source), pois, columns=columns, encoding=encoding)
            faults.warnings += listing.warnings
            for fault in listing.faults:
                faults.add(fault)
    faults.raise_any()
    return Venue(path, file, site, listing.visitors if listing else file.visitors, faults.warnings, listing)


def _missing_files(file: VenueFile, folder: Path) -> Iterator[str]:
    """These are only warnings, since the files may be on the machines that need them."""
    named: list[tuple[Location, str]] = [(("scan",), file.top.scan or "")]
    for index, poi in enumerate(file.pois):
        for language, text in poi.text.items():
            named += [
                (("pois", index, "text", language, key), getattr(text, key)) for key in ("recording", "short_recording")
            ]
    for location, name in named:
        if name and not is_file(path_in(folder, name)):
            yield f'{file.document.place(*location)}: "{location[-1]}" names {quoted(name)}, but there is no such file.'


def checked_site(file: VenueFile, folder: Path, faults: Faults) -> tuple[Site | None, list[PlaceFault]]:
    """The geometry of the maps that `file` names within `folder`, and the positions that do not fit it."""
    top = file.top
    storeys: list[tuple[str, Location, FloorEntry | VenueEntry]] = [("", (), top)]
    storeys = [(floor.name, ("floors", index), floor) for index, floor in enumerate(top.floors)] or storeys
    floors: dict[str, FloorMaps] = {}
    for name, location, entry in storeys:
        grid, keepout = (_named_map(file, entry, (*location, key), folder, faults) for key in ("map", "keepout"))
        if grid:
            floors[name] = FloorMaps(grid, keepout)
            # In a mask, unexplored grey forbids nothing either way.
            faults.warnings += [
                *grid.warnings,
                *(w for w in (keepout.warnings if keepout else ()) if "grey 205" not in w),
            ]
        if (cells := sum(floor.map.cells.size for floor in floors.values())) > limits.MAP_CELLS:
            faults.add(f"{file.document.place('floors')}: {too_many('cells on all floors', cells, limits.MAP_CELLS)}")
            return None, []
    if len(floors) < len(storeys):
        return None, []
    if top.distances is not None:
        faults.warnings.append(f'{file.document.place("distances")}: plans use "distances", not the walks on the map.')
    radii = sorted({robot.radius for robot in file.robots} or {Robot.radius})
    if len(radii) > limits.RADII:
        faults.add(f"{file.document.place('robots')}: {too_many('different radii', len(radii), limits.RADII)}")
        return None, []
    layout = SiteContents(
        file.start,
        [place for place in file.places if place],
        [pose for location, _, pose in file.positions() if location[0] != "lifts"],
        building_of(top, folder),
        top.passage_width,
        radii[-1],
        median([robot.speed for robot in file.robots] or [Robot.speed]),
    )
    site = Site(floors, layout)
    return site, check_places(file, site, radii, faults)


def _named_map(
    file: VenueFile, entry: FloorEntry | VenueEntry, location: Location, folder: Path, faults: Faults
) -> OccupancyMap | None:
    name: str | None = getattr(entry, str(key := location[-1]))
    if name is None:
        return None
    path = path_in(folder, name)
    if is_file(path):
        with faults.gathering():
            return read_map(path)
        return None
    near = faults.nearest(name, (other.name for other in folder.glob("*.y*ml")))
    place = file.document.place(*location)
    faults.add(f'{place}: "{key}" names {quoted(name)}, but there is no such file as {path}.{near}')
    return None
