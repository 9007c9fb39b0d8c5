"""Who gets a seat: as many visitors as fit, with parties whole, and among such choices the earliest."""

from collections import Counter
from collections.abc import Sequence

from tourguide.model import Problem
from tourguide.model.problem import seats
from tourguide.solve.prepare.packing import Packer, Packing
from tourguide.solve.prepare.parties import group_parties


def seat_visitors(problem: Problem) -> dict[str, list[str]]:
    """A valid team for each robot, by name. Visitors in no team must wait."""
    parties = group_parties(problem.visitors)
    robots = seat_parties([seats(party) for party in parties], [robot.capacity for robot in problem.robots])
    teams: dict[str, list[str]] = {robot.name: [] for robot in problem.robots}
    for party, robot in zip(parties, robots, strict=True):
        if robot is not None:
            teams[problem.robots[robot].name] += [visitor.name for visitor in party]
    return teams


def seat_parties(sizes: Sequence[int], capacities: Sequence[int]) -> list[int | None]:
    """Each party's robot, or None. A party waits only if seating it would unseat an earlier one or fill fewer seats."""
    if set(sizes) <= {1}:  # As the packer would, but at once: the smallest robots fill up first.
        smallest_first = sorted(range(len(capacities)), key=lambda robot: min(capacities[robot], len(sizes)))
        places = (robot for robot in smallest_first for _ in range(capacities[robot]))
        return [next(places, None) for _ in sizes]
    packer, allowed = Packer(capacities), Counter(sizes)
    packing = packer.fullest(allowed)
    required: Counter[int] = Counter()
    for size in sizes:
        if required[size] == allowed[size]:
            continue
        required[size] += 1
        if required[size] > len(packing[size]):
            if other := packer.refill(packing, required, allowed):
                packing = other
            else:
                # Parties of one size are interchangeable, so no later one fits either.
                required[size] -= 1
                allowed[size] = required[size]
    return _hand_out(packing, sizes)


def _hand_out(packing: Packing, sizes: Sequence[int]) -> list[int | None]:
    places = {size: iter(robots) for size, robots in packing.items()}
    return [next(places[size], None) for size in sizes]
