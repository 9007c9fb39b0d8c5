"""Taking visitors' names out of the state: at once on request, and otherwise soon after they are done."""

from dataclasses import replace

from tourguide.dispatch.state import REMEMBERED_SECONDS, GivenTour, State
from tourguide.model import Plan, Visitor
from tourguide.model.erasure import Chosen, erase_in_plan, erasure_key, everyone, is_erased


def erase(state: State, name: str) -> set[str]:
    """Erase the party with this id or member. A tour that it is on goes on without it. Returns its members' names."""
    names = {member for party in state.parties() if name == party.id or name in party.names for member in party.names}
    for given in state.assignments.values():
        labels = {visitor.party for visitor in given.team if visitor.name == name} - {None}
        names |= {visitor.name for visitor in given.team if visitor.name == name or visitor.party in labels}
    names |= {name for started in state.started if name in _named_in(started.plan)}
    for parties in (state.bookings, state.queue, state.ended, *(given.parties for given in state.assignments.values())):
        parties[:] = [party for party in parties if names.isdisjoint(party.names)]
    for given in state.assignments.values():
        _erase_in_assignment(given, names.__contains__)
    for started in state.started:
        started.erased += [erasure_key(started.plan_id, each) for each in sorted(names & _named_in(started.plan))]
        started.plan = erase_in_plan(started.plan, names.__contains__)
    return names


def erase_the_past(state: State) -> list[str] | None:
    """Erase whoever has been done for long enough. Returns the robots whose last tours changed; None if nothing did."""
    long_ago = state.time - REMEMBERED_SECONDS
    ended, state.ended = state.ended, [party for party in state.ended if (party.ended_at or 0.0) > long_ago]
    robots = [
        robot
        for robot, given in state.assignments.items()
        if given.closed_at is not None and given.closed_at <= long_ago and not all(map(is_erased, given.tour.visitors))
    ]
    for robot in robots:
        _erase_in_assignment(state.assignments[robot], everyone)
    running = {given.plan_id for given in state.assignments.values() if given.closed_at is None}
    plans = [
        started
        for started in state.started
        if started.made_at <= long_ago and started.plan_id not in running and _named_in(started.plan)
    ]
    for started in plans:
        started.plan = erase_in_plan(started.plan, everyone)
    return robots if robots or plans or len(ended) > len(state.ended) else None


def _named_in(plan: Plan) -> set[str]:
    names = {*plan.waiting, *(name for tour in plan.tours for name in tour.visitors)}
    return {name for name in names if not is_erased(name)}


def _erase_in_assignment(given: GivenTour, chosen: Chosen) -> None:
    (tour,) = erase_in_plan(Plan((given.tour,), (), 0.0, 0.0), chosen).tours
    new = dict(zip(given.tour.visitors, tour.visitors, strict=True))
    given.tour = tour
    given.team = tuple(
        visitor if new[visitor.name] == visitor.name else replace(Visitor(new[visitor.name], {}), size=visitor.size)
        for visitor in given.team
    )
