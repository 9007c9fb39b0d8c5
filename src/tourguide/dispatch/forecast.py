"""What the next hour will bring: arrivals, free robots, and how long each party will wait. Times are seconds."""

import heapq
import math
from collections import deque
from collections.abc import Collection, Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from tourguide.dispatch.day import Day
from tourguide.dispatch.state import Party, Quote
from tourguide.model import Robot, Tour, Visitor

TOURS_WORTH_UNDOCKING = 1.5
"""The time limits that a battery must last before its robot is fetched from a charger."""
_PRIOR = 0.3
"""The time limits without an arrival that a day is taken to have begun with, so that two parties are not a rush."""
_FADING = 0.97
_RECENT_WAITS, _FEWEST_WAITS = 150, 20
_LOOKING_PAST = 8
"""How many parties that do not fit a robot are passed over, in search of one that does."""
_LEAST_SLACK = 30.0


class ExpectedDeparture(NamedTuple):
    """A time at which a robot is expected to be free."""

    time: float
    capacity: int
    robot: str


def note_arrival(day: Day, seats: int) -> None:
    """People who come at one moment say nothing of the rate, so they count only once the next party has come."""
    past = day.state.experience
    if not 0 <= day.now - past.last_arrival <= 4 * _memory(day):
        past.arrivals, past.last_seats, past.first_arrival, past.last_arrival = 0.0, 0, day.now, day.now
    if day.now > past.last_arrival:
        past.arrivals = past.arrivals * math.exp((past.last_arrival - day.now) / _memory(day)) + past.last_seats
        past.last_seats, past.last_arrival = 0, day.now
    past.last_seats += seats


def note_tour(day: Day, tour: Tour, team: Iterable[Visitor], parties: Iterable[Party]) -> None:
    """Learn from a departure which wishes tours meet, and how well the quotes hold."""
    past, route = day.state.experience, set(tour.route)
    past.wishes = {poi: (_FADING * asked, _FADING * met) for poi, (asked, met) in past.wishes.items() if asked > 0.01}
    for visitor in team:
        for poi, weight in visitor.requests.items():
            asked, met = past.wishes.get(poi, (0.0, 0.0))
            past.wishes[poi] = (asked + weight, met + weight * (poi in route))
    for party in parties:
        if (quote := party.quote) and quote.due > quote.earliest:
            late = day.now + tour.delay - day.schedule.grace - quote.earliest
            past.lateness.append(late / (quote.due - quote.earliest))
    del past.lateness[:-_RECENT_WAITS]


def note_tour_time(day: Day, robot: Robot, seconds: float) -> None:
    past = day.state.experience
    past.tour_share += 0.15 * (min(max(seconds / robot.time_limit, 0.02), 1.5) - past.tour_share)


def arrival_rate(day: Day) -> float:
    """People per second."""
    past, memory = day.state.experience, _memory(day)
    watched = max(0.0, day.now - past.first_arrival) + _PRIOR * _time_limit(day)
    recent = past.arrivals * math.exp(min(0.0, past.last_arrival - day.now) / memory)
    return recent / (memory * -math.expm1(-watched / memory))


def tour_time(day: Day, robot: Robot | None = None) -> float:
    """From one call of a team to the next, for a robot or for the fleet's average."""
    return day.state.experience.tour_share * (robot.time_limit if robot else _time_limit(day)) + day.schedule.grace


def free_at(day: Day) -> dict[str, float]:
    """When each robot that is in service is expected to be free next."""
    roster, boarding, moments = day.roster, day.boarding(), {}
    for robot in day.problem.robots:
        if roster.why_out_of_service(robot.name) or (roster.is_low(robot) and not day.venue.chargers):
            continue
        moment = roster.back_at(robot.name) + (tour_time(day, robot) if robot.name in boarding else 0.0)
        left = roster.endurance(robot) - (moment - day.now)
        if day.venue.chargers and (robot.name in day.state.charging or left < robot.time_limit * 0.6):
            moment += max(0.0, TOURS_WORTH_UNDOCKING * robot.time_limit - left) * robot.charge_time / robot.battery_life
        moments[robot.name] = max(moment, day.opening()[0])
    return moments


def departures(day: Day, free: dict[str, float]) -> Iterator[ExpectedDeparture]:
    """The robots as they come free again and again, until closing."""
    coming = [ExpectedDeparture(moment, day.robot(name).capacity, name) for name, moment in free.items()]
    heapq.heapify(coming)
    charge = {name: day.roster.endurance(day.robot(name)) - (moment - day.now) for name, moment in free.items()}
    while coming:
        departure = heapq.heappop(coming)
        robot = day.robot(departure.robot)
        if departure.time > day.last_call(robot) or departure.time == math.inf:
            continue
        yield departure
        away = tour_time(day, robot)
        charge[robot.name] -= away
        if day.venue.chargers and charge[robot.name] < away:
            away *= 1 + robot.charge_time / robot.battery_life * max(1.0, len(free) / len(day.venue.chargers) / 2)
        heapq.heappush(coming, departure._replace(time=departure.time + away))


def turns(parties: Collection[Party], coming: Iterable[ExpectedDeparture], largest: int) -> dict[str, float]:
    """When each party would be called if each robot took the earliest that it has room for. Some never would."""
    line, moments = deque((party.id, size) for party in parties if (size := party.seats) <= largest), {}
    # The bound ends the search where the only robot that is large enough has made its last call.
    for departure in islice(coming, 1000 * len(line)):
        room, passed = departure.capacity, list[tuple[str, int]]()
        while line and room and len(passed) < _LOOKING_PAST:
            party, size = line.popleft()
            if size <= room:
                moments[party], room = departure.time, room - size
            else:
                passed.append((party, size))
        line.extendleft(reversed(passed))
        if not line:
            break
    return moments


def turns_now(day: Day) -> dict[str, float]:
    """When each waiting party would be called, if the queue were served strictly in turn."""
    free = free_at(day)
    largest = max((day.robot(name).capacity for name in free), default=0)
    return turns([party for party in day.state.queue if party.state == "waiting"], departures(day, free), largest)


def quote_newcomers(day: Day) -> None:
    """Give each party that has none its due time, and the time that it is told."""
    if not (new := [party for party in day.state.queue if party.quote is None and party.state == "waiting"]):
        return
    moments, slack, share = turns_now(day), _slack(day), _quoted_share(day)
    # A whole tour before closing is worth more than a better team.
    last_whole_tour = day.opening()[1] - tour_time(day)
    for party in new:
        if (turn := moments.get(party.id)) is not None:
            own = max(_LEAST_SLACK, min(slack, last_whole_tour - turn))
            party.quote = Quote(turn, turn + own, turn + max(_LEAST_SLACK, share * own) + day.schedule.grace)
            day.changed = True


def waits(day: Day) -> dict[str, float]:
    """What each waiting party is told now: its first quote, unless its turn has moved far from that."""
    moments, usual = turns_now(day), max(_LEAST_SLACK, _quoted_share(day) * _slack(day))
    return {
        party.id: min(max(party.quote.promised, turn + _LEAST_SLACK), turn + max(usual, margin)) - day.now
        for party in day.state.queue
        if party.quote and (turn := moments.get(party.id)) is not None
        for margin in [party.quote.promised - party.quote.earliest]
    }


def _slack(day: Day) -> float:
    """The busier the fleet, the more a party's turn may slip, and the more a better team is worth."""
    seats = sum(robot.capacity for robot in day.problem.robots)
    load = arrival_rate(day) * tour_time(day) / seats
    return day.settings.policy.slack * tour_time(day) * min(1.0, 0.25 + 2 * load)


def _quoted_share(day: Day) -> float:
    seen = sorted(day.state.experience.lateness)
    if len(seen) < _FEWEST_WAITS:
        return max([1.0, *seen])
    return seen[min(len(seen) - 1, int(day.settings.policy.confidence * (len(seen) + 1)))]


def _time_limit(day: Day) -> float:
    return sum(robot.time_limit for robot in day.problem.robots) / len(day.problem.robots)


def _memory(day: Day) -> float:
    return day.settings.policy.memory * _time_limit(day)
