"""Measurements of a venue's maps that are kept between commands."""

import numpy as np
import pytest

from support.venue_files import ROBOT, save_map, save_venue, two_rooms
from tourguide.files import cache_folder
from tourguide.venue import load_venue
from tourguide.venue.maps.roadmap import Roadmap


def venue_in(folder, door=1.0, **keys):
    return load_venue(save_venue(folder, map=save_map(folder, two_rooms(door)).name, **keys))


def same(one, other):
    legs = np.array_equal(one.timings[0].leg_mean, other.timings[0].leg_mean)
    return legs and (one.pois, one.robots, one.building) == (other.pois, other.robots, other.building)


def test_a_second_command_measures_nothing_whoever_the_visitors_are(tmp_path, monkeypatch):
    first = venue_in(tmp_path, visitors=[{"name": "Zebedee", "requests": ["vases"]}]).cached().problem()
    monkeypatch.delattr(Roadmap, "trees")
    assert same(first, venue_in(tmp_path).cached().problem())
    [file] = (cache_folder() / "venues").iterdir()
    assert b"Zebedee" not in file.read_bytes()


@pytest.mark.parametrize(
    "change", [{"door": 3.0}, {"robots": [ROBOT | {"radius": 0.3}]}, {"driving": {}}, {"start": {"x": 2, "y": 1}}]
)
def test_a_changed_map_or_venue_is_measured_again(tmp_path, change):
    before = venue_in(tmp_path).cached().problem()
    after = venue_in(tmp_path, **change).cached().problem()
    assert same(after, venue_in(tmp_path, **change).problem())
    assert not same(after, before)


def test_a_damaged_or_unwritable_cache_only_costs_time(tmp_path, monkeypatch):
    right = venue_in(tmp_path).cached().problem()
    [file] = (cache_folder() / "venues").iterdir()
    file.write_bytes(file.read_bytes()[:-40])
    assert same(venue_in(tmp_path).cached().problem(), right)
    monkeypatch.setenv("XDG_CACHE_HOME", str(file))
    assert same(venue_in(tmp_path).cached().problem(), right)
