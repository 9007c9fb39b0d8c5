import json
import sys

import numpy as np
import pytest

from support.venue_files import poi, save_map, save_venue, two_rooms
from tourguide.cli import main
from tourguide.venue import load_venue


@pytest.fixture
def run(monkeypatch, capsys, tmp_path):
    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["tourguide", *map(str, arguments)])
        with pytest.raises(SystemExit) as stopped:
            main()
        return stopped.value.code, *capsys.readouterr()

    monkeypatch.chdir(tmp_path)
    return run


def test_check_gives_distances_and_warnings_as_json(run, tmp_path):
    path = save_venue(tmp_path, pois=[poi("vases", 4, 5)], end={"x": 4, "y": 1}, phrases={"en": {"startd": "Hi"}})
    status, out, _ = run("check", path, "--json", "--plot", "venue.png")
    result = json.loads(out)
    assert (status, result["places"]) == (0, ["vases", "start", "end"])
    assert result["distances"] == [[0, 5, 4], [5, 0, 3], [4, 3, 0]]
    assert ['Did you mean "started"?' in warning for warning in result["warnings"]] == [True]
    assert (tmp_path / "venue.png").read_bytes().startswith(b"\x89PNG")


def test_check_prints_for_people(run, tmp_path):
    status, out, _ = run("check", save_venue(tmp_path, pois=[poi("[/vases]", 4, 5)], on_time=0.9))
    assert status == 0
    assert all(part in out for part in ("[/vases]", "5.0", "Warning:", "No faults found."))


def test_check_names_a_bottleneck_until_it_has_another_spot(run, tmp_path):
    robots = [{"name": name, "capacity": 1, "time_limit": 900} for name in "ab"]
    visitors = [{"name": name, "requests": ["vases"]} for name in "xy"]
    vases = poi("vases", 4, 5) | {"visit": 100}
    path = save_venue(tmp_path, pois=[vases], robots=robots, visitors=visitors)
    (found,) = json.loads(run("check", path, "--json")[1])["bottlenecks"]
    assert (found["poi"], found["tours"]) == ("vases", 2)
    assert found["wait_saved"] == pytest.approx(100, abs=10)
    assert 'for "vases". One more viewing spot would save' in run("check", path)[1]
    save_venue(tmp_path, pois=[vases | {"spots": [{"x": 7, "y": 5}]}], robots=robots, visitors=visitors)
    assert "No exhibit is a bottleneck" in run("check", path)[1]


def test_check_refuses_bad_input_with_status_2(run, tmp_path):
    status, out, err = run("check", save_venue(tmp_path, uncertainty=-1), "--json")
    assert (status, out) == (2, "")
    assert '"uncertainty" must not be negative' in err


def test_init_writes_a_venue_that_loads_without_warnings(run, tmp_path):
    save_map(tmp_path, two_rooms(), origin=[-2, -2, 0])
    assert run("init", "map.yaml", "--out", "new/hall.yaml", "--pois", 4, "--robots", 3)[0] == 0
    venue = load_venue("new/hall.yaml", "new/visitors.csv")
    assert (len(venue.pois), len(venue.robots), venue.warnings) == (4, 3, ())
    assert (venue.start.x, venue.start.y, venue.robots[0].overhead, venue.uncertainty) == (0, 0, 2, 0.3)
    assert venue.driving == (1.0, 0.9, 0.7)
    assert {exhibit.spots[0].x > 3 for exhibit in venue.pois} == {True, False}
    assert "map: ../map.yaml" in venue.path.read_text()


def test_init_stays_indoors_when_outdoors_counts_as_free(run, tmp_path):
    save_map(tmp_path, np.pad(two_rooms(), 60, constant_values=205), free_thresh=0.25)
    assert "grey 205" in run("init", "map.yaml")[1]
    assert all(3 < poi.spots[0].x < 13 and 3 < poi.spots[0].y < 9 for poi in load_venue("venue.yaml").pois)


def test_init_replaces_nothing_unasked(run, tmp_path):
    save_map(tmp_path, two_rooms())
    for name in ("venue.yaml", "visitors.csv"):
        (tmp_path / name).write_text("mine")
    assert run("init", "map.yaml")[0] == run("init", "map.yaml", "--out", "map.yaml", "--force")[0] == 2
    assert (tmp_path / "venue.yaml").read_text() == "mine"
    assert run("init", "map.yaml", "--force")[0] == 0
    assert load_venue("venue.yaml").pois
    assert (tmp_path / "visitors.csv").read_text() == "mine"


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [(["map.yaml", "--radius", 9], "fits nowhere"), (["map.yaml", "--speed", "nan"], "--speed"), (["map.pgm"], "YAML")],
)
def test_init_names_what_is_wrong(run, tmp_path, arguments, expected):
    save_map(tmp_path, two_rooms())
    status, _, err = run("init", *arguments)
    assert status == 2
    assert expected in err
