"""The editor's folder: uploaded maps, and saved venues. No path here ever comes from a request.

.maps/ID/map.yaml      an uploaded map; ID is a hash of its content
NAME/venue.yaml        a saved venue, with its maps, its keepout masks and sample visitors
"""

import copy
import csv
import hashlib
import io
import random
import re
import shutil
import tempfile
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import yaml

from tourguide.files import write_atomically
from tourguide.model import InputError, Visitor
from tourguide.venue import DraftCheck, OccupancyMap, check_draft, read_draft, read_map, write_venue
from tourguide_console.guards import RequestError

NAME = "[A-Za-z0-9][A-Za-z0-9_-]{0,63}"
MAP_ID = "[0-9a-f]{24}"
SAMPLE_VISITORS = "sample-visitors.csv"

Maps = Mapping[str, str | None]
"""The ids of a draft's "map" and "keepout", and of its floors' "map-1", "keepout-1" and so on."""

_LAYERS = ("map", "keepout")
_MAP_KEYS = ("mode", "resolution", "origin", "negate", "occupied_thresh", "free_thresh")
_IMAGE_KINDS = (".pgm", ".png", ".bmp", ".jpg", ".jpeg", ".tif", ".tiff", ".gif")
_DESCRIPTION_BYTES = 64 * 1024
_MAPS_KEPT = 100


class VenueStore:
    """Maps by id and venues by name, within `folder`."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._maps = folder / ".maps"

    def add_map(self, description_name: str, description: bytes, image_name: str, image: bytes) -> str:
        """Keep a Nav2 map and return its id. Whichever image the description names, it gets the one given here."""
        settings = _map_settings(description_name, description)
        suffix = Path(image_name).suffix.lower()
        suffix = suffix if suffix in _IMAGE_KINDS else _IMAGE_KINDS[0]
        map_id = hashlib.sha256(description + image).hexdigest()[:24]
        with tempfile.TemporaryDirectory() as trial:
            try:
                read_map(_write_map(Path(trial), "map", settings, suffix, image))
            except InputError as error:
                message = re.sub(rf"{re.escape(trial)}/map\.yaml(, line \d+)?", lambda _: description_name, str(error))
                raise InputError(message.replace(f"{trial}/map{suffix}", image_name)) from None
        _write_map(self._maps / map_id, "map", settings, suffix, image)
        for old in sorted(self._maps.iterdir(), key=lambda folder: -folder.stat().st_mtime)[_MAPS_KEPT:]:
            shutil.rmtree(old, ignore_errors=True)
        return map_id

    def map(self, map_id: str) -> OccupancyMap:
        """A map that was added."""
        return read_map(self._map_file(map_id))

    def names(self) -> list[str]:
        """The saved venues."""
        found = (file.parent.name for file in self._folder.glob("*/venue.yaml"))
        return sorted(name for name in found if re.fullmatch(NAME, name))

    def venue_file(self, name: str) -> Path:
        """The file of a saved venue."""
        if name not in self.names():
            raise RequestError(404, f'No venue is saved as "{name}".')
        return self._folder / name / "venue.yaml"

    def open(self, path: Path) -> tuple[dict[str, Any], Maps]:
        """The content of a venue file that is already on this computer, and the ids of copies of its maps."""
        draft = read_draft(path)
        maps: dict[str, str | None] = {}
        for holder, layer, stem in _layers(draft):
            if named := holder.pop(layer, None):
                file = read_map(path.parent / Path(named).expanduser()).path
                image = _image_of(file)
                maps[stem] = self.add_map(file.name, file.read_bytes(), image.name, image.read_bytes())
        return draft, maps

    def located(self, draft: Mapping[str, Any], maps: Maps) -> dict[str, Any]:
        """`draft` with the files of `maps`, in place of any that it names itself."""
        content = copy.deepcopy(dict(draft))
        for holder, layer, stem in _layers(content):
            holder.pop(layer, None)
            if map_id := maps.get(stem):
                holder[layer] = str(self._map_file(map_id))
        return content

    def check(self, draft: Mapping[str, Any], maps: Maps) -> DraftCheck:
        """What is wrong with a draft."""
        return check_draft(self.located(draft, maps), self._maps, "venue")

    def plain(self, message: str) -> str:
        """A message about a draft, without the names of files that its author has never seen."""
        return re.sub(rf"^(venue|{re.escape(str(self._maps))}/{MAP_ID}/map\.yaml)(, line \d+)?: ", "", message)

    def save(self, name: str, draft: Mapping[str, Any], maps: Maps, *, replace: bool) -> Path:
        """Write a venue with all that it needs to run. One that it replaces stays as venue.previous.yaml."""
        if not re.fullmatch(NAME, name):
            raise InputError("A venue's folder name has up to 64 letters, digits, hyphens and underscores.")
        file = self._folder / name / "venue.yaml"
        if file.parent.exists() and not replace:
            raise RequestError(409, f'A venue is already saved as "{name}". Choose another name, or open that one.')
        if faults := self.check(draft, maps).faults:
            raise InputError(*map(self.plain, faults))
        if file.exists():
            write_atomically(file.with_name("venue.previous.yaml"), file.read_bytes())
        content = self.located(draft, maps)
        for holder, layer, stem in _layers(content):
            if layer in holder:
                source = Path(holder[layer])
                image, settings = _image_of(source), _map_settings(source.name, source.read_bytes())
                holder[layer] = _write_map(file.parent, stem, settings, image.suffix, image.read_bytes()).name
        write_venue(content, file)
        write_atomically(file.with_name(SAMPLE_VISITORS), _as_csv(sample_visitors(read_draft(file))))
        return file

    def archive(self, name: str) -> bytes:
        """A zip file of what `save` wrote."""
        folder = self.venue_file(name).parent
        stems = [stem for _, _, stem in _layers(read_draft(folder / "venue.yaml"))]
        ours = [f"{stem}{suffix}" for stem in stems for suffix in (".yaml", *_IMAGE_KINDS)]
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
            for file in (folder / own for own in ("venue.yaml", SAMPLE_VISITORS, *ours)):
                if file.is_file() and not file.is_symlink():
                    archive.write(file, f"{name}/{file.name}")
        return packed.getvalue()

    def _map_file(self, map_id: str) -> Path:
        file = self._maps / map_id / "map.yaml"
        if not re.fullmatch(MAP_ID, map_id) or not file.is_file():
            raise RequestError(404, "The console no longer has this map. Open it again.")
        return file


def _layers(draft: dict[str, Any]) -> Iterator[tuple[dict[str, Any], str, str]]:
    """Each place where a draft, however faulty, may name a map: the mapping, its key, and the map's key in `Maps`."""
    floors = draft.get("floors")
    for number, holder in enumerate([draft, *(floors if isinstance(floors, list) else ())]):
        if isinstance(holder, dict):
            yield from ((holder, layer, f"{layer}-{number}" if number else layer) for layer in _LAYERS)


def sample_visitors(draft: Mapping[str, Any]) -> list[Visitor]:
    """Enough made-up visitors to fill most seats of a checked venue, the same each time."""
    pois = [poi["name"] for poi in draft["pois"]]
    seats = sum(robot["capacity"] for robot in draft["robots"])
    chance = random.Random(0)
    return [
        Visitor(f"Visitor {number + 1}", dict.fromkeys(chance.sample(pois, min(len(pois), chance.randint(2, 4))), 1.0))
        for number in range(min(250, max(1, seats * 3 // 4)))
    ]


def _as_csv(visitors: Sequence[Visitor]) -> str:
    text = io.StringIO()
    csv.writer(text).writerows([("name", "requests"), *((one.name, ";".join(one.requests)) for one in visitors)])
    return text.getvalue()


def _map_settings(name: str, description: bytes) -> dict[str, Any]:
    """The keys of a map's YAML file that Nav2 reads, but for its image."""
    if len(description) > _DESCRIPTION_BYTES:
        raise InputError(f"{name}: this is too long to be a map's YAML file.")
    try:
        data = yaml.safe_load(description.decode("utf-8-sig", errors="replace"))
    except (yaml.YAMLError, RecursionError, ValueError) as error:
        raise InputError(f"{name}: this is not valid YAML: {getattr(error, 'problem', error)}.") from None
    if not isinstance(data, dict) or "resolution" not in data:
        raise InputError(f'{name}: this is not a Nav2 map\'s YAML file, which has "image", "resolution" and "origin".')
    return {key: data[key] for key in _MAP_KEYS if key in data}


def _image_of(description: Path) -> Path:
    return description.parent / str(yaml.safe_load(description.read_bytes())["image"])


def _write_map(folder: Path, stem: str, settings: Mapping[str, Any], suffix: str, image: bytes) -> Path:
    text = yaml.safe_dump({"image": stem + suffix, **settings}, sort_keys=False, default_flow_style=None)
    write_atomically(folder / (stem + suffix), image)
    write_atomically(folder / f"{stem}.yaml", text)
    return folder / f"{stem}.yaml"
