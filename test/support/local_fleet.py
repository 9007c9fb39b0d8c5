"""The console's link to a fleet, served without ROS by the real dispatcher and real pilots in simulated time."""

import threading
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime

import httpx

from tourguide import touring
from tourguide.dispatch import commands, events
from tourguide.dispatch.dispatcher import Dispatcher
from tourguide.history import TourLog
from tourguide.model import InputError
from tourguide.sim.fleet import SimulatedFleet
from tourguide.venue import load_venue
from tourguide_console.app import make_app
from tourguide_console.backend import Backend
from tourguide_console.drawing.venue import DrawnVenue
from tourguide_console.editor.store import VenueStore
from tourguide_console.guards import RateLimit, RequestError
from tourguide_console.log import LogReader
from tourguide_console.server import Server
from tourguide_console.views.fleet import fleet_view, plan_view

TOKEN = "test-token"
MORNING = datetime.fromisoformat("2027-03-01T10:00+00:00").timestamp()

_EVENTS = {
    "add_visitors": lambda visitors, **rest: events.Join(tuple(visitors), **rest),
    "remove_visitors": lambda names: events.Remove(tuple(names)),
    "board_party": lambda name: events.Board(name),
    "forget_party": lambda name: events.Forget(name),
    "change_wishes": lambda party, requests, weights: events.ChangeWishes(
        party, dict(zip(requests, weights, strict=True))
    ),
    "plan_tours": lambda **fields: events.MakePlan(**fields | {"seconds": 0.05}),
    "review_plan": events.ReadPlan,
    "start_tours": events.Start,
    "discard_plan": events.Discard,
    "move_visitor": events.Move,
    "withdraw_robot": lambda name: events.Withdraw(name),
    "restore_robot": lambda name: events.Restore(name),
    "close_exhibit": lambda name: events.SetExhibit(name, True),
    "open_exhibit": lambda name: events.SetExhibit(name, False),
    "close_lift": lambda name: events.SetLift(name, True),
    "open_lift": lambda name: events.SetLift(name, False),
    "stop_fleet": lambda: events.SetStopped(True),
    "resume_fleet": lambda: events.SetStopped(False),
    "set_auto_dispatch": lambda data: events.SetAuto(data),
}
_REQUESTS = {"pause": touring.Pause, "resume": touring.Resume, "finish_visit": touring.FinishVisit}


class LocalFleet:
    """Time passes only in `advance`. What needs a robot's own software is only noted, in `commands`."""

    def __init__(self, venue, log):
        self.log = log
        self.commands = []
        self.checks = []
        self.planner_is_up = True
        self.silent_robots = set()
        self._lock = threading.RLock()
        self._patches = {}
        self._version = 0
        self._robots = SimulatedFleet(venue)
        self.restart_planner(venue)

    def restart_planner(self, venue):
        self.venue, self.dispatcher = venue, Dispatcher(venue)
        self._run_id = f"run {self._version}"
        self.advance(0)

    @property
    def now(self):
        return MORNING + self._robots.now

    def advance(self, seconds, until=lambda fleet: False):
        """Let time pass, a second at a time, or stop early once `until` holds. Returns whether it does."""
        with self._lock:
            end = self._robots.now + seconds
            while True:
                for robot in self.venue.robots:
                    if robot.name not in self.silent_robots:
                        status = replace(self._robots.status(robot.name), **self._patches.get(robot.name, {}))
                        self.tell(events.Heard(status))
                self.tell(events.Tick())
                if (met := until(self.state())) or self._robots.now >= end:
                    return met
                for report in self._robots.advance(min(end, self._robots.now + 1)):
                    real = replace(report, simulated=False)
                    with TourLog(self.log, create=True) as log:
                        log.add_report(real)
                    self.tell(events.Reported(real))

    def patch(self, robot, **status):
        """Have a robot say this of itself from now on."""
        self._patches[robot] = status
        self.advance(0)

    def tell(self, event):
        self._version += 1
        answer = None
        for command in self.dispatcher.settle(event, self.now):
            match command:
                case commands.SendTour(itinerary, closed=False) if not itinerary.revision:
                    self._robots.begin(itinerary, self.now)
                case commands.Orders(stopped, closed_pois):
                    self._robots.obey(touring.Orders(stopped, frozenset(closed_pois)))
                case commands.Answer():
                    answer = command
        return answer

    def state(self):
        with self._lock:
            overview = replace(self.dispatcher.overview(self.now), run_id=self._run_id)
            return fleet_view(overview, self._version).model_copy(update={"planner_silent": not self.planner_is_up})

    async def ask_planner(self, order, extra_seconds=0.0, /, **fields):
        if not self.planner_is_up:
            raise RequestError(503, "The planner cannot be reached, so nothing was done.")
        with self._lock:
            try:
                answer = self.tell(_EVENTS[order](**fields))
            except InputError as error:
                return {"success": False, "message": str(error), "code": getattr(error, "code", "")}
            self.advance(0)
        plan = plan_view(answer.plan, answer.plan_id)
        return {"success": True, "message": answer.message, "plan": plan, "cost": answer.cost, "tour_ids": answer.ids}

    async def ask_robot(self, robot, command, /, **fields):
        if robot in self.silent_robots:
            raise RequestError(503, f"{robot} cannot be reached, so nothing was done.")
        self.commands.append((robot, command, *fields.values()))
        with self._lock:
            try:
                if "visitor" in fields:
                    self._robots.request(robot, touring.PartyRequest(command, **fields))
                elif command in _REQUESTS:
                    self._robots.request(robot, _REQUESTS[command]())
            except touring.RefusedError as error:
                return {"success": False, "message": str(error)}
            self.advance(0)
        return {"success": True, "message": ""}

    async def examine(self, robot, venue):
        return self.checks


@contextmanager
def local_console(venue_file, folder, joins_per_minute=1000, longest_queue=1000):
    """Yields the fleet, with the `url` of a console that serves it on loopback."""
    venue = load_venue(venue_file)
    fleet = LocalFleet(venue, folder / "tours.db")
    joins = RateLimit(joins_per_minute, joins_per_minute)
    backend = Backend(
        fleet, DrawnVenue(venue), LogReader(fleet.log), VenueStore(folder / "venues"), "", joins, longest_queue
    )
    server = Server("127.0.0.1", 0)
    server.start(make_app(backend, TOKEN))
    fleet.url = f"{server.url}/"
    try:
        yield fleet
    finally:
        server.stop()
        server.thread.join()


def client(url, secret=None):
    headers = {"Authorization": f"Bearer {secret}"} if secret else {}
    # Without `verify`, each client would spend a while loading certificates that plain HTTP never needs.
    return httpx.Client(base_url=url, headers=headers, timeout=120, trust_env=False, verify=False)


def done(answer):
    assert answer.status_code == 200, answer.text
    return answer.json()


def refused(answer, status):
    assert (answer.status_code, answer.json()["success"]) == (status, False), answer.text
    return answer.json()["message"]
