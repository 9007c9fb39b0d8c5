import io
import zipfile

import pytest

from support.floor_plans import furnished_venue

pytest.importorskip("fastapi", reason="the console extra is not installed")

from tourguide.model import InputError
from tourguide.venue import load_venue, museum_path
from tourguide_console.editor.store import SAMPLE_VISITORS, VenueStore
from tourguide_console.guards import RequestError


@pytest.fixture
def store(tmp_path):
    return VenueStore(tmp_path / "store")


@pytest.fixture
def opened(store, tmp_path):
    return store.open(furnished_venue(tmp_path).path)


def test_the_museum_is_the_same_after_opening_and_saving(store):
    museum = load_venue(museum_path())
    copy = load_venue(store.save("copy", *store.open(museum.path), replace=False))
    assert (copy.name, copy.pois, copy.robots) == (museum.name, museum.pois, museum.robots)
    assert (copy.map.cells == museum.map.cells).all()


def test_a_download_runs_anywhere_with_its_sample_visitors(store, opened, tmp_path):
    draft, maps = opened
    draft["pois"][0]["name"] = "salt; pepper, and: 2"
    store.save("mine", draft, maps, replace=False)
    zipfile.ZipFile(io.BytesIO(store.archive("mine"))).extractall(tmp_path / "elsewhere")
    folder = tmp_path / "elsewhere" / "mine"
    venue = load_venue(folder / "venue.yaml", folder / SAMPLE_VISITORS)
    assert venue.map.path.parent == folder
    assert any("salt; pepper, and: 2" in visitor.requests for visitor in venue.visitors)


def test_a_venue_is_replaced_only_on_request_and_then_kept(store, opened):
    draft, maps = opened
    file = store.save("mine", draft, maps, replace=False)
    before = file.read_text()
    with pytest.raises(RequestError, match="already saved"):
        store.save("mine", {**draft, "name": "New"}, maps, replace=False)
    with pytest.raises(InputError, match="start"):
        store.save("mine", {**draft, "start": {"x": -2.4, "y": 4}}, maps, replace=True)
    assert file.read_text() == before
    store.save("mine", {**draft, "name": "New"}, maps, replace=True)
    assert (load_venue(file).name, file.with_name("venue.previous.yaml").read_text()) == ("New", before)


@pytest.mark.parametrize("name", ["..", "../outside", "a/b", ".maps", "", "a\n", "x" * 65])
def test_a_name_cannot_lead_out_of_the_folder(store, opened, tmp_path, name):
    files = set(tmp_path.rglob("*"))
    with pytest.raises(InputError, match="folder name"):
        store.save(name, *opened, replace=True)
    with pytest.raises(RequestError):
        store.archive(name)
    assert set(tmp_path.rglob("*")) == files


def test_a_map_id_cannot_lead_out_of_the_folder(store, opened, tmp_path):
    assert (tmp_path / "map.yaml").exists()
    with pytest.raises(RequestError):
        store.map("../..")


def test_a_draft_cannot_name_a_file_of_its_own(store, opened, tmp_path):
    draft = {**opened[0], "map": str(tmp_path / "map.yaml"), "keepout": str(tmp_path / "private.yaml")}
    assert not store.check(draft, {}).faults
    assert load_venue(store.save("mine", draft, {}, replace=False)).map is None


def test_an_uploaded_map_gets_the_uploaded_image_whichever_it_names(store, opened, tmp_path):
    description = (tmp_path / "map.yaml").read_text().replace("map.png", str(tmp_path / "map.png"))
    with pytest.raises(InputError, match=r"^mine\.yaml: .*notes\.png: this is not"):
        store.add_map("mine.yaml", description.encode(), "notes.png", b"not an image")


@pytest.mark.parametrize("text", [b"", b"[1, 2]", b"a: [", b"\x89PNG\x00", b"pois: []", b"resolution: 0.05"])
def test_what_is_no_map_is_refused_by_name(store, text):
    with pytest.raises(InputError, match=r"^mine\.yaml: "):
        store.add_map("mine.yaml", text, "mine.pgm", b"P5 1 1 255 \xfe")
