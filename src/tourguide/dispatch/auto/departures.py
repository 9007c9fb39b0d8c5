"""When a free robot calls a team, and when it rather waits for a fuller one. Times are seconds."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

from tourguide.dispatch import bookings, forecast, tours
from tourguide.dispatch.auto import boarding
from tourguide.dispatch.auto.teams import Choice, TeamJob
from tourguide.dispatch.commands import Solve
from tourguide.dispatch.day import Day
from tourguide.dispatch.parties import first_fit
from tourguide.dispatch.planning import Snapshot
from tourguide.dispatch.review import why_stale
from tourguide.dispatch.state import Party
from tourguide.model import Robot
from tourguide.words import counted

_RETRY_SECONDS = 60.0


@dataclass
class Departures:
    """Decides for one robot at a time."""

    day: Day
    new_plan_id: Callable[[], str]
    job: TeamJob | None = None
    last_error: str = ""
    _resting: dict[str, float] = field(default_factory=dict)
    """Until when each robot is passed over, since no tour could be made for it."""

    def consider(self) -> None:
        """Ask for a team to be chosen, if it is time for one."""
        day = self.day
        if self.job or not day.state.queue or day.state.stopped or day.rerouting:
            return
        day.wake_at(opens := day.opening()[0])
        if day.now >= opens and (job := self._for_boarded() or self._for_queue()):
            self.job = job
            day.outbox.append(Solve(job))

    def chosen(self, job: TeamJob, choice: Choice | None, error: str, *, wanted: bool) -> None:
        """Call the team, or send it if nobody need confirm. If the day has moved on, `consider` starts anew."""
        day, self.job, self.last_error = self.day, None, error and f'No tour could be made for "{job.robot}": {error}'
        boarded = job.parties[0].state == "boarded"
        if choice and (not wanted or day.state.stopped or why_stale(day, *choice, called=boarded)):
            return
        if boarded and {party.id for party in job.parties} != {p.id for p in day.state.queue if p.robot == job.robot}:
            return
        if choice is None or self._is_stub(choice):
            self._resting[job.robot] = day.now + _RETRY_SECONDS
            for party in (party for party in day.state.queue if party.robot == job.robot):
                boarding.release(day, party)
        elif day.schedule.grace and not boarded:
            boarding.call(day, job.robot, set(choice.plan.tours[0].visitors))
        else:
            tours.start(day, *choice, self.new_plan_id())
            (tour,) = choice.plan.tours
            team, stops = counted(len(tour.visitors), "visitor"), counted(len(tour.stops), "stop")
            day.note(f'"{job.robot}" leaves with {team}, for {stops}.')

    def _is_stub(self, choice: Choice) -> bool:
        """Whether a battery, a booking or the closing time leaves this team no time to see anything."""
        guide = choice.snapshot.problem.robots[0]
        wishes = any(visitor.requests for visitor in choice.snapshot.problem.visitors)
        return wishes and not choice.plan.tours[0].stops and guide.time_limit < self.day.robot(guide.name).time_limit

    def _for_boarded(self) -> TeamJob | None:
        """The route is made last, for those who really came."""
        for robot, team in boarding.complete(self.day).items():
            if not self.day.roster.why_not_free(self.day.robot(robot)):
                return self._job(self.day.robot(robot), team, 1, forecast.free_at(self.day))
        return None

    def _for_queue(self) -> TeamJob | None:
        day = self.day
        if not (robots := self._ready_robots()) or not (waiting := callable_parties(day)):
            return None
        free = forecast.free_at(day)
        waiting.sort(key=lambda party: (party.booked_for is None, _due(party)))
        # The most urgent party that any free robot has room for decides which robot goes.
        largest = max(robot.capacity for robot in robots)
        first = next((party.seats for party in waiting if party.seats <= largest), 0)
        for robot in sorted(robots, key=lambda robot: robot.capacity < first):
            fitting = [party for party in waiting if party.seats <= robot.capacity]
            if not fitting or bookings.needed_at(day, robot.name, free) - day.now < robot.time_limit / 2:
                continue
            people, size = sum(party.seats for party in fitting), self._team_size(robot, waiting, len(free))
            if people < size - 0.5 and day.now < (until := self._held_until(fitting)):
                day.wake_at(until)
                return None
            teams = min(day.settings.policy.most_teams, max(1, math.ceil(people / size - 0.05)))
            return self._job(robot, fitting, teams, free)
        return None

    def _ready_robots(self) -> list[Robot]:
        """The robots that may call a team now: those that have not been failing first, then the best charged."""
        day, state, calling = self.day, self.day.state, self.day.boarding()
        robots = []
        for robot in day.problem.robots:
            if state.open_tour(robot.name) or robot.name in calling or robot.name in state.charging:
                continue
            day.wake_at(rested := self._resting.get(robot.name, 0.0))
            if rested <= day.now <= day.last_call(robot) and not day.roster.why_not_free(robot):
                robots.append(robot)
        return sorted(robots, key=lambda robot: (state.failures.get(robot.name, 0), -day.roster.endurance(robot)))

    def _best_wait(self) -> float:
        """The mean wait at which a longer queue would gain less in better teams than it costs."""
        per_second, tour = self.day.schedule.wait_cost / 60, forecast.tour_time(self.day)
        return min(tour, self.day.settings.policy.matching_gain / per_second if per_second else math.inf)

    def _team_size(self, robot: Robot, waiting: Sequence[Party], fleet: int) -> float:
        """The size of team with which the fleet keeps up with the arrivals, and brings the queue to its best length."""
        day, policy = self.day, self.day.settings.policy
        rate, tour = forecast.arrival_rate(day), forecast.tour_time(day)
        surplus = sum(party.seats for party in waiting) - rate * self._best_wait()
        size = policy.headroom * (rate * tour + surplus / policy.catch_up) / max(1, fleet)
        return min(robot.capacity, max(1.0, size))

    def _held_until(self, waiting: Sequence[Party]) -> float:
        longest = self.day.settings.policy.longest_hold * self._best_wait()
        last_whole_tour = self.day.opening()[1] - forecast.tour_time(self.day)
        return min(last_whole_tour, *(min(_due(party), party.joined_at + longest) for party in waiting))

    def _job(self, robot: Robot, waiting: Sequence[Party], teams: int, free: dict[str, float]) -> TeamJob:
        day, policy = self.day, self.day.settings.policy
        back = day.now + forecast.tour_time(day, robot)
        later = list(islice(forecast.departures(day, free | {robot.name: back}), 4 * teams))
        teams = min(teams, 1 + len(later))
        front = {party.id for count in range(1, teams + 1) for party in first_fit(waiting, [robot.capacity] * count)}
        candidates = [replace(party) for party in waiting if party.id in front]
        # A party that is late already need only keep its turn, or no team could ever be preferred to another.
        turns = forecast.turns(
            candidates, [forecast.ExpectedDeparture(day.now, robot.capacity, ""), *later], robot.capacity
        )
        snapshot = Snapshot.of(day, [robot.name], [member for party in candidates for member in party.members])
        (guide,) = snapshot.problem.robots
        if guide.time_limit > (left := bookings.needed_at(day, robot.name, free) - day.now) > 0:
            snapshot = replace(snapshot, problem=replace(snapshot.problem, robots=(replace(guide, time_limit=left),)))
        idle_seats = sum(day.robot(name).capacity for name, moment in free.items() if moment <= day.now)
        queue = sum(party.seats for party in day.state.queue if party.state == "waiting")
        delayed = policy.queue_effect * max(0, queue - idle_seats) / max(1, len(free))
        return TeamJob(
            snapshot,
            candidates,
            {party.id: max(_due(party), turns.get(party.id, math.inf)) for party in candidates},
            teams,
            later,
            delayed * day.schedule.wait_cost / 60,
            {poi: (met + 0.5) / (asked + 1) for poi, (asked, met) in day.state.experience.wishes.items()},
            day.settings,
        )


def callable_parties(day: Day) -> list[Party]:
    """The waiting parties, but for those that wish only for closed exhibits, or for shows that come later today."""
    waiting, blocked = [party for party in day.state.queue if party.state == "waiting"], set(day.state.closed_pois)
    if any(poi.shows for poi in day.problem.pois):
        day.wake_at(day.now + _RETRY_SECONDS)
        today, reach = day.schedule.local(day.now).date(), forecast.tour_time(day) / 2
        for poi in day.schedule.with_shows(day.problem, day.now).pois:
            begins = poi.window[0] if poi.shows and poi.window else 0.0
            if (
                begins > max(reach - poi.visit, 3 * _RETRY_SECONDS)
                and day.schedule.local(day.now + begins).date() == today
            ):
                blocked.add(poi.name)
    if not blocked:
        return waiting
    wishes = {party.id: {poi for member in party.members for poi in member.requests} for party in waiting}
    return [party for party in waiting if not wishes[party.id] or wishes[party.id] - blocked]


def _due(party: Party) -> float:
    return party.quote.due if party.quote else math.inf
