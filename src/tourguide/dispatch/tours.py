"""A tour from the moment that it is handed to its robot until it is reported or called off."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from tourguide.dispatch import forecast, parties
from tourguide.dispatch.commands import Announce, Answer, SendTour
from tourguide.dispatch.day import Day
from tourguide.dispatch.planning import Snapshot
from tourguide.dispatch.state import GivenTour, Party, Quote, StartedPlan
from tourguide.model import InputError, Itinerary, Plan, TourReport
from tourguide.venue import check_visitors
from tourguide.words import counted

_PLANS_REMEMBERED = 32
_TAKE_UP_SECONDS = 30.0
"""How long a robot that is in touch may stay idle with a tour that it does not know."""
_FAILURES_IN_A_ROW = 2
"""After this many, a robot leaves duty."""
_ATTEMPTS = 3
"""Tours that show a party nothing, with more than one robot, before its wishes are taken to be out of reach."""


def start(day: Day, snapshot: Snapshot, plan: Plan, plan_id: str, request_id: str = "") -> tuple[str, ...]:
    """Give the plan's tours to their robots. Returns the tours' ids."""
    state, planned, given = day.state, snapshot.problem, []
    for tour in plan.tours:
        seated, tour_id = set(tour.visitors), f"{plan_id}/{tour.robot}"
        leaving = [party for party in state.queue if party.members[0].name in seated]
        team = tuple(member for party in leaving for member in party.members)
        forecast.note_tour(day, tour, team, leaving)
        for party in leaving:
            party.state, party.robot, party.tour_id, party.label = "touring", tour.robot, tour_id, ""
            party.left_queue_at, party.board_by, party.tours = day.now + tour.delay, None, party.tours + 1
        limit = planned.robots[planned.robot_index[tour.robot]].time_limit
        state.assignments[tour.robot] = GivenTour(tour_id, plan_id, tour, team, limit, day.now + tour.delay, leaving)
        state.charging.pop(tour.robot, None)
        send(day, tour.robot)
        given.append(tour_id)
    overtaken = False
    for party in reversed(state.queue):
        overtaken |= party.state == "touring"
        party.passed_over |= overtaken
    state.queue = [party for party in state.queue if party.state != "touring"]
    state.started = [*state.started, StartedPlan(plan_id, plan, day.now, request_id)][-_PLANS_REMEMBERED:]
    day.outbox.append(Announce(state.started[-1]))
    day.changed = True
    return tuple(given)


def send(day: Day, robot: str) -> None:
    """Tell a robot of its newest tour, unless the venue no longer has the robot or the tour's stops."""
    given, known = day.state.assignments[robot], day.problem.poi_index
    if robot not in day.problem.robot_index:
        return
    closed, tour = given.closed_at is not None, given.tour
    if not all(poi in known for poi in tour.route):
        if not closed:
            return
        tour = replace(tour, stops=())
    problem = day.schedule.with_shows(day.problem.with_robots([robot]), given.departs_at)
    guide = replace(problem.robots[0], time_limit=given.time_limit)
    problem = replace(problem, robots=(guide,), visitors=given.team)
    itinerary = Itinerary.of(problem, tour, given.plan_id, day.venue.language)
    if given.revision:
        amended = replace(itinerary, problem=problem.with_pois(given.pois)).amended(problem, given.team)
        itinerary = replace(amended, revision=given.revision)
    given.pois = tuple(itinerary.problem.poi_index)
    phrases = day.venue.phrases.get(itinerary.language, {})
    day.outbox.append(SendTour(replace(itinerary, phrases=phrases), closed))


def change_wishes(day: Day, name: str, requests: Mapping[str, float]) -> Answer:
    party = parties.find(day.state, name)
    if party.ended_at is not None:
        raise InputError(f'Visitor "{party.names[0]}" {parties.whereabouts(party)}.')
    members = {member.name: replace(member, requests=dict(requests)) for member in party.members}
    check_visitors(list(members.values()), list(day.problem.poi_index))
    party.members = tuple(members.values())
    if party.state != "touring":
        return Answer("The party's wishes are changed.")
    given = day.state.assignments[party.robot]
    given.team = tuple(members.get(visitor.name, visitor) for visitor in given.team)
    given.revision += 1
    send(day, party.robot)
    return Answer(f'The party\'s wishes are changed. "{party.robot}" will fit in what its time allows.')


def finish(day: Day, report: TourReport) -> None:
    """Take note of a tour's end, unless it is no news."""
    given = day.state.open_tour(report.robot)
    if not given or given.tour_id != report.tour_id or report.simulated != day.settings.simulated:
        return
    news = f'"{report.robot}": tour {report.outcome}. {report.reason}'.strip()
    failed = report.outcome == "failed"
    if not failed and not (report.code == "nothing_shown" and given.tour.stops):
        if report.outcome == "completed":
            day.state.failures.pop(report.robot, None)
            forecast.note_tour_time(day, day.robot(report.robot), report.actual_time - report.paused_time)
        parties.dismiss(day, _close(day, given), report.outcome, "finished")
        day.note(news)
        return
    # Where another robot has failed the same people, the exhibits are likelier to be at fault than this one.
    excused = report.code == "no_stop_reached" and all(set(p.failed_with) - {report.robot} for p in given.parties)
    visited = [stop.poi for stop in report.stops if stop.outcome == "visited"]
    for party in given.parties:
        party.failed_with = () if visited else (*party.failed_with, report.robot)
    day.note(f"{news} {_break_off(day, given, visited)}", warning=failed)
    if failed and not excused:
        _blame(day, report.robot, report.reason)


def call_off_unknown(day: Day, unaware_since: dict[str, float]) -> dict[str, float]:
    """Free the teams of robots that never got their tour, or lost it. Returns the new `unaware_since`, by tour."""
    roster, still = day.roster, {}
    for robot, given in day.state.assignments.items():
        if given.closed_at is None and roster.status(robot).tour_id != given.tour_id and not roster.is_stale(robot):
            since = still[given.tour_id] = unaware_since.get(given.tour_id, roster.wall)
            if roster.wall - since > _TAKE_UP_SECONDS:
                back = _break_off(day, given, ())
                day.note(f'"{robot}" did not take up its tour, so that is called off. {back}', warning=True)
                _blame(day, robot, "It did not take up its tour.")
    return still


def withdraw(day: Day, robot: str) -> Answer:
    """Give `robot` no more tours. Only an operator can tell a dead robot from a lost link, so this says which."""
    state = day.state
    given, status = state.open_tour(day.robot(robot).name), day.roster.status(robot)
    is_lost = given is not None and (day.roster.is_stale(robot) or status.phase == "idle")
    if robot in state.withdrawn and not is_lost:
        raise InputError(f'"{robot}" is already withdrawn.')
    state.withdrawn[robot] = ""
    if given and is_lost:
        done = status.done if status.tour_id == given.tour_id else ()
        back = _break_off(day, given, [stop.poi for stop in done if stop.outcome == "visited"])
        return Answer(f'"{robot}" is withdrawn and its tour called off. {back}')
    return Answer(f'"{robot}" is withdrawn' + (", and will finish its tour first." if given else "."))


def restore(day: Day, robot: str) -> Answer:
    if day.robot(robot).name not in day.state.withdrawn:
        raise InputError(f'"{robot}" is not withdrawn.')
    del day.state.withdrawn[robot]
    day.state.failures.pop(robot, None)
    return Answer(f'"{robot}" is back in service.')


def _blame(day: Day, robot: str, reason: str) -> None:
    state = day.state
    state.failures[robot] = state.failures.get(robot, 0) + 1
    if state.failures[robot] >= _FAILURES_IN_A_ROW and robot not in state.withdrawn:
        state.withdrawn[robot] = f"{state.failures[robot]} tours in a row failed. {reason}".strip()
        day.note(f'"{robot}" has left duty: {state.withdrawn[robot]} Check it, then restore it.', warning=True)


def _close(day: Day, given: GivenTour) -> list[Party]:
    out, given.parties, given.closed_at = given.parties, [], day.now
    send(day, given.tour.robot)
    return out


def _break_off(day: Day, given: GivenTour, visited: Collection[str]) -> str:
    """Put a broken tour's parties at the head of the queue with their unmet wishes."""
    wanted, returning = day.problem.poi_index.keys() - set(visited), []
    for party in _close(day, given):
        whole = party.members
        parties.keep_wishes(party, wanted)
        if not any(member.requests for member in party.members):
            code = "completed"
        elif len(party.failed_with) >= _ATTEMPTS and len(set(party.failed_with)) > 1:
            code = "unreachable"
        elif day.opening(given.departs_at)[1] <= day.now:
            code = "closed"
        else:
            party.state, party.robot, party.tour_id, party.left_queue_at = "waiting", "", "", None
            party.joined_at, party.quote, party.passed_over = day.now, Quote(day.now, day.now, day.now), True
            returning.append(party)
            continue
        party.members = whole
        parties.dismiss(day, [party], code, "finished" if code == "completed" else "left")
    day.state.queue[:0] = returning
    back = sum(len(party.members) for party in returning)
    return f"{counted(back, 'visitor is', 'visitors are')} back in the queue."
