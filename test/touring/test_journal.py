"""The executor's journal on disk."""

from dataclasses import replace

import numpy as np
import pytest

from support.itineraries import exhibit, itinerary
from tourguide.model import InputError, PoiText, Visitor
from tourguide.touring import Arrived, Orders, Start, TourMachine
from tourguide.touring.events import Fail
from tourguide.touring.journal import Journal, forget_in_journals, party_in_journals
from tourguide.touring.journal.store import Store
from tourguide.touring.reports import unstarted


def test_a_tour_comes_back_as_it_was_saved(tmp_path):
    pois = [exhibit("a", 10, window=(0, np.inf), text={"it": PoiText("Vasi")}), exhibit("b", 20, after=("a",))]
    plan = replace(itinerary("ab", pois), language="it", phrases={"started": "Ciao"})
    plan.timing.leg_mean[1, 0] = np.inf
    machine = TourMachine(plan)
    for now, event in enumerate([Start(), Arrived(), Orders(closed=frozenset("b"))]):
        machine.handle(event, now)
    journal = Journal(tmp_path / "ada.journal")
    journal.keep_tour(machine, 5.0, 6.0)
    journal.store.close()

    saved = Journal(tmp_path / "ada.journal").saved_tour()
    assert saved[1:] == (machine.progress, 5.0, 6.0)
    back = saved.itinerary
    assert (back.tour, back.problem.pois, back.robot, back.phrases) == (
        plan.tour,
        tuple(pois),
        plan.robot,
        plan.phrases,
    )
    assert np.array_equal(back.timing.leg_mean, plan.timing.leg_mean)


def test_a_second_executor_for_one_robot_is_refused(tmp_path):
    Store(tmp_path / "ada.journal").close()
    first = Store(tmp_path / "ada.journal")
    with pytest.raises(InputError, match="running already"):
        Store(first.path)


def test_a_damaged_journal_is_set_aside(tmp_path):
    (tmp_path / "ada.journal").write_text("Not a database. " * 100)
    store = Store(tmp_path / "ada.journal")
    assert store.damaged.read_text().startswith("Not a database.")
    store.put("key", "value")
    store.close()
    assert Store(store.path).values == {"key": "value"}


def test_a_journal_that_cannot_be_opened_yet_catches_up_later(tmp_path):
    (tmp_path / "folder").touch()
    store = Store(tmp_path / "folder" / "ada.journal")
    store.put("key", "value")
    store.flush()
    assert store.trouble
    (tmp_path / "folder").unlink()
    store.close()
    assert (store.trouble, Store(store.path).values) == ("", {"key": "value"})


def journal_of_a_family(path):
    team = (Visitor("Adalheid", {"a": 1}, "north"), Visitor("Benedek", {"a": 1}, "north"), Visitor("Cyprian", {"a": 1}))
    plan = itinerary("a", [exhibit("a", 10)])
    tour = replace(plan.tour, visitors=tuple(visitor.name for visitor in team))
    plan = replace(plan, tour=tour, problem=replace(plan.problem, visitors=team))
    journal = Journal(path)
    journal.keep_tour(TourMachine(plan), 0.0, 0.0)
    names = (plan.tour_id, plan.plan_id, plan.robot.name)
    journal.keep_report(unstarted(names, (900.0, 0.0), plan.tour.route, plan.problem.visitors, Fail("")))
    journal.store.flush()
    return journal


def stored_bytes(folder):
    return b"".join(path.read_bytes() for path in folder.iterdir())


def test_a_party_is_erased_from_the_bytes_of_every_journal(tmp_path):
    for robot in ("one", "two"):
        journal_of_a_family(tmp_path / f"{robot}.journal").store.close()
    assert [party_in_journals(tmp_path, name) for name in ("Cyprian", "Nobody")] == [{"Cyprian"}, set()]
    assert (party := party_in_journals(tmp_path, "Benedek")) == {"Adalheid", "Benedek"}
    assert forget_in_journals(tmp_path, party) == 2
    left = stored_bytes(tmp_path)
    assert [word in left for word in (b"Adalheid", b"Benedek", b"north", b"Cyprian")] == [False, False, False, True]
    assert len(Journal(tmp_path / "one.journal").saved_tour().itinerary.problem.visitors) == 3


def test_erasing_says_which_journal_a_running_executor_holds(tmp_path):
    running = journal_of_a_family(tmp_path / "one.journal")
    with pytest.raises(InputError, match=r"one\.journal is in use"):
        forget_in_journals(tmp_path, {"Cyprian"})
    running.store.close()


def test_a_journal_keeps_no_name_once_the_log_has_the_report(tmp_path):
    journal = journal_of_a_family(tmp_path / "one.journal")
    journal.keep_tour(None, 0.0, 0.0)
    journal.acknowledge(journal.last_report().tour_id)
    journal.store.flush()
    assert b"Cyprian" not in stored_bytes(tmp_path)
    assert len(journal.last_report().team) == 3
