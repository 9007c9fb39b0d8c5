"""A first venue from whichever YAML file a site already has."""

from pathlib import Path
from typing import Any

from tourguide.model import InputError, Pose
from tourguide.venue.faults import Faults
from tourguide.venue.file.documents import read_document
from tourguide.venue.importers.rmf import is_building
from tourguide.venue.importers.rmf_venue import import_building
from tourguide.venue.importers.starter import StarterFleet, fitted, mapless_draft, starter_draft, with_exhibits
from tourguide.venue.importers.waypoints import is_waypoints, read_waypoints
from tourguide.venue.maps.occupancy import OccupancyMap, read_map


def import_source(
    source: Path, keepout: OccupancyMap | None, waypoints: Path | None, out: Path, pois: int, fleet: StarterFleet
) -> tuple[dict[str, Any], dict[str, bytes], tuple[str, ...]]:
    """The data of a venue to save at `out`, any files to save beside it, and warnings. Nothing is written."""
    document = read_document(source, Faults()) if source.suffix.lower() not in (".pgm", ".png", ".bmp") else None
    warnings: list[str] = []
    if document and (is_building(document.data) or is_waypoints(document.data)):
        if keepout or waypoints:
            raise InputError(f"{source}: --keepout and --waypoints apply only to a Nav2 map, and this is not one.")
        if is_building(document.data):
            draft, files, warnings = import_building(document, out.stem, pois, fleet)
            return draft, files, tuple(warnings)
        warnings.append(f"Without a map, walks are straight lines. Run `tourguide init MAP --waypoints {source}`.")
        draft = with_exhibits(mapless_draft(Pose(0, 0), fleet), read_waypoints(document))
        return fitted(draft, out.parent, str(source), warnings), {}, tuple(warnings)
    grid = read_map(source)
    exhibits = read_waypoints(read_document(waypoints, Faults())) if waypoints else {}
    draft = starter_draft(grid, keepout, out.parent, pois, fleet, list(exhibits.values()))
    if exhibits:
        # The new venue's folder may not exist yet, so the maps are tried by their whole paths.
        maps = {key: str(each.path.resolve()) for key, each in (("map", grid), ("keepout", keepout)) if each}
        trial = fitted(with_exhibits(draft | maps, exhibits), out.parent, str(waypoints), warnings)
        draft = trial | {key: draft[key] for key in maps}
    return draft, {}, (*grid.warnings, *warnings)
