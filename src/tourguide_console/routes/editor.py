"""The venue editor. It names maps by id and venues by a plain name, never by a path."""

import json
import shlex
from pathlib import Path
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Response
from pydantic import BaseModel, Field, field_validator

from tourguide.model import InputError, Pose
from tourguide_console.backend import Backend, Console
from tourguide_console.drawing.pictures import bounds_around, map_picture
from tourguide_console.editor.preview import Preview, preview
from tourguide_console.editor.store import MAP_ID, SAMPLE_VISITORS, Maps
from tourguide_console.forms import Form, Upload
from tourguide_console.views import Answer
from tourguide_console.views.venue import Bounds, Picture

router = APIRouter(prefix="/editor", tags=["editor"])

MapId = Annotated[str, Field(pattern=f"^{MAP_ID}$")]


class MapFiles(Form):
    """A Nav2 map or keepout mask."""

    description: Upload = Field(description="Its YAML file.")
    image: Upload


class UploadedMaps(Form):
    """The ids of uploaded maps."""

    map: MapId | None = None
    keepout: MapId | None = None


class Draft(UploadedMaps):
    """A venue in the making."""

    venue: dict[str, Any] = Field(description="The venue file's content. The maps that it names are ignored.")
    floors: list[UploadedMaps] = Field([], description="One for each of the venue's `floors`.")

    @field_validator("venue")
    @classmethod
    def _is_text(cls, given: dict[str, Any]) -> dict[str, Any]:
        json.dumps(given, ensure_ascii=False).encode()  # Raises a ValueError for half of a surrogate pair.
        return given

    def maps(self) -> Maps:
        """The ids, by the key that each stands for."""
        upper = {f"{layer}-{at}": map_id for at, floor in enumerate(self.floors, 1) for layer, map_id in floor}
        return {"map": self.map, "keepout": self.keepout, **upper}


class DraftToSave(Draft):
    """A finished draft."""

    replace: bool = Field(False, description="Write over a venue of the same name.")


class DraftFloor(BaseModel):
    """What lies under a draft."""

    map: str | None = None
    keepout: str | None = None
    picture: Picture | None = None
    bounds: Bounds


class OpenedVenue(BaseModel):
    """A venue, ready to edit."""

    venue: dict[str, Any]
    floor: DraftFloor
    floors: list[DraftFloor] = Field(default=[], description="One for each of the venue's `floors`.")


class Fault(BaseModel):
    """Something that keeps a draft from being saved."""

    message: str
    place: Literal["start", "end"] | int | None = Field(default=None, description="A number is an index into `pois`.")
    nearest: Pose | None = Field(default=None, description="The nearest spot that robots can use.")


class CheckResult(BaseModel):
    """What is wrong with a draft, and what is probably not meant."""

    faults: list[Fault]
    warnings: list[str]


class SavedVenues(BaseModel):
    """What the editor's folder holds."""

    names: list[str]


class Saved(Answer):
    """Where a venue now is, and how to run it."""

    path: str
    command: str


@router.post("/maps")
def add_map(console: Console, files: MapFiles) -> DraftFloor:
    """Upload a map, to refer to by its id."""
    description, image = files.description, files.image
    return read_map(console, console.store.add_map(description.name, description.content, image.name, image.content))


@router.get("/maps/{map_id}")
def read_map(console: Console, map_id: str, keepout: str | None = None) -> DraftFloor:
    """An uploaded map, with another as its keepout mask if given."""
    _, bounds = _picture(console, map_id, keepout)
    url = f"api/editor/maps/{map_id}/picture.png" + (f"?keepout={keepout}" if keepout else "")
    return DraftFloor(map=map_id, keepout=keepout, picture=Picture(url=url, **dict(bounds)), bounds=bounds)


@router.get("/maps/{map_id}/picture.png", response_class=Response, responses={200: {"content": {"image/png": {}}}})
def draw_map(console: Console, map_id: str, keepout: str | None = None) -> Response:
    """The same, as a picture."""
    return Response(_picture(console, map_id, keepout)[0], media_type="image/png")


def _picture(console: Backend, map_id: str, keepout: str | None) -> tuple[bytes, Bounds]:
    return map_picture(console.store.map(map_id), console.store.map(keepout) if keepout else None)


@router.post("/check")
def check_venue(console: Console, draft: Draft) -> CheckResult:
    """Find every fault of a draft, however unfinished."""
    store = console.store
    found = store.check(draft.venue, draft.maps())
    faults = []
    for message in map(store.plain, found.faults):
        match next(((*at.location, at.nearest) for at in found.places if at.message == message), None):
            case ("start" | "end" as place, nearest) | ("pois", place, nearest):
                faults.append(Fault.model_validate({"message": message, "place": place, "nearest": nearest}))
            case ("pois", int(index), *_):
                faults.append(Fault(message=message, place=index))
            case _:
                faults.append(Fault(message=message))
    return CheckResult(faults=faults, warnings=[*map(store.plain, found.warnings)])


@router.post("/preview")
def preview_tours(console: Console, draft: Draft) -> Preview:
    """Plan tours for sample visitors on a draft. No robot is involved."""
    store = console.store
    if faults := store.check(draft.venue, draft.maps()).faults:
        raise InputError(*map(store.plain, faults))
    return preview(store.located(draft.venue, draft.maps()))


@router.get("/running")
def open_running_venue(console: Console) -> OpenedVenue:
    """The file of the venue that the console was started with."""
    return _opened(console, console.drawn.venue.path)


@router.get("/venues")
def list_venues(console: Console) -> SavedVenues:
    """The venues that the editor has saved."""
    return SavedVenues(names=console.store.names())


@router.get("/venues/{name}")
def open_venue(console: Console, name: str) -> OpenedVenue:
    """A saved venue."""
    return _opened(console, console.store.venue_file(name))


def _opened(console: Backend, path: Path) -> OpenedVenue:
    venue, maps = console.store.open(path)
    suffixes = ["", *(f"-{at + 1}" for at in range(len(venue.get("floors") or ())))]
    floors = [read_map(console, one, maps.get(f"keepout{end}")) for end in suffixes if (one := maps.get(f"map{end}"))]
    if floors:
        return OpenedVenue(venue=venue, floor=floors[0], floors=floors if venue.get("floors") else [])
    if venue.get("distances"):
        raise InputError(f'{path}: this venue gives "distances", which moving an exhibit would not change.')
    places = [venue["start"], *venue["pois"]]
    bounds = bounds_around([Pose(place["x"], place["y"]) for place in places])
    return OpenedVenue(venue=venue, floor=DraftFloor.model_validate({"bounds": bounds}))


@router.put("/venues/{name}")
def save_venue(console: Console, name: str, draft: DraftToSave) -> Saved:
    """Save a draft, with its maps and sample visitors, in a folder of this name within `venues_dir`."""
    path = console.store.save(name, draft.venue, draft.maps(), replace=draft.replace)
    listed = [] if draft.venue.get("visitors") else ["--visitors", str(path.with_name(SAMPLE_VISITORS))]
    arguments = shlex.join(["--venue", str(path), *listed, "--stay"])
    return Saved(message=f"Saved {path}.", path=str(path), command=f"make demo ARGS={shlex.quote(arguments)}")


@router.get("/venues/{name}/archive", response_class=Response, responses={200: {"content": {"application/zip": {}}}})
def pack_venue(console: Console, name: str) -> Response:
    """A saved venue with its maps, as a zip file."""
    return Response(console.store.archive(name), media_type="application/zip")
