"""Choosing parties to send between two robots, by a quick estimate of what their rebuilt routes would serve."""

from typing import Any

import numpy as np

from tourguide.solve.kernel.annealing.chance import below, uniform
from tourguide.solve.kernel.annealing.choose import find_detours
from tourguide.solve.kernel.annealing.records import NEVER, NOISES, Draft, Instance, Vehicle, Workspace
from tourguide.solve.kernel.annealing.route import saving
from tourguide.solve.kernel.byte_lanes import add_up_to, load_bytes, lowest
from tourguide.solve.kernel.compiling import compiled, inlined
from tourguide.solve.kernel.lanes import each, greater, if_at_most, largest, lesser, load, store, total
from tourguide.solve.kernel.lowering import advance
from tourguide.solve.kernel.structs import BYTE_LANES, LANES, Singles


@inlined
def wishes_of(site: Instance, party: int) -> Singles:
    """One party's weights, by POI."""
    return advance(site.wishes, party * site.width)


@compiled
def update_surplus(draft: Draft) -> None:
    """Set the vehicle's `shown` and `surplus`. A second is worth what the POIs at the edge of the route earn in one."""
    find_detours(draft)
    shown, pace = draft.vehicle.shown, draft.vehicle.pace
    zero, floor = each(0.0), 0.05 * pace
    for block in range(0, draft.width, LANES):
        store(shown, block, zero)
    worst_inside = NEVER
    for index in range(1, draft.size - 1):
        poi = draft.order[index]
        shown[poi], draft.detour[poi] = 1.0, saving(draft, index)
        if draft.prize[poi] > 0:
            worst_inside = min(worst_inside, draft.prize[poi] / max(draft.detour[poi], floor))
    best_outside = zero
    for block in range(0, draft.site.pois, LANES):
        worth = load(draft.prize, block) / greater(load(draft.detour, block), each(floor))
        best_outside = greater(best_outside, if_at_most(load(shown, block), zero, worth, zero))
    rate = 0.5 * (largest(best_outside) + (worst_inside if worst_inside < NEVER else 0.0))
    if draft.slack > 2 * pace and largest(best_outside) == 0:
        rate *= 2 * pace / draft.slack
    outside, inside = each(rate * draft.tuning.outside_rate), each(rate * draft.tuning.inside_rate)
    for block in range(0, draft.site.pois, LANES):
        rates = if_at_most(load(shown, block), zero, outside, inside)
        excess = load(draft.prize, block) - rates * greater(load(draft.detour, block), zero)
        set_surplus(draft.vehicle, block, excess)


@inlined
def set_surplus(vehicle: Vehicle, block: int, excess: Singles) -> None:
    """Store one vector of surpluses, with the sign that the route gives each."""
    zero = each(0.0)
    store(
        vehicle.surplus,
        block,
        if_at_most(load(vehicle.shown, block), zero, lesser(excess, zero), greater(excess, zero)),
    )


@inlined
def copy_shortfall(work: Workspace, vehicle: Vehicle) -> None:
    """Bring this thread's copy of one robot's surpluses up to date."""
    if work.versions[vehicle.index] != vehicle.version:
        work.versions[vehicle.index], site = vehicle.version, work.site
        column, surplus, width, scale = (
            advance(work.shortfall, vehicle.index),
            vehicle.surplus,
            site.fleet_width,
            site.byte_scale,
        )
        for poi in range(site.pois):
            column[poi * width] = int(min(max(-surplus[poi] * scale, 0.0), 255.0))


@inlined
def _pick_host(work: Workspace, home: Vehicle, party: int) -> Vehicle:
    """The robot other than `home` that would miss least of the party's wishes, give or take some noise; or `home`."""
    site, noise = work.site, advance(work.site.noise, below(work.drafts, NOISES))
    host, least, work.barred[home.index] = home.index, 255, 255
    for block in range(0, site.robots, BYTE_LANES):
        missed = load_bytes(noise, block)
        for wish in range(site.wish_starts[party], site.wish_starts[party + 1]):
            shortfall = load_bytes(work.shortfall, site.wish_pois[wish] * site.fleet_width + block)
            missed = add_up_to(missed, shortfall, site.wish_bytes[wish])
        best = lowest(add_up_to(missed, load_bytes(work.barred, block), 255))
        host, least = block + (best & 255) if best >> 8 < least else host, min(least, best >> 8)
    work.barred[home.index] = 0
    return work.vehicles[host]


@inlined
def _estimate_return(site: Instance, lack: Singles, excess: Singles, party: int) -> float:
    """The estimated gain if `party` leaves a robot with this `excess` on its route for one with this `lack` off it."""
    if site.sparse:
        gain: Any = np.float32(0.0)
        for wish in range(site.wish_starts[party], site.wish_starts[party + 1]):
            poi, weight = site.wish_pois[wish], site.wish_weights[wish]
            gain += weight - min(lack[poi], weight) - min(excess[poi], weight)
        return gain
    gains = each(0.0)
    for block in range(0, site.pois, LANES):
        weights = load(wishes_of(site, party), block)
        gains = gains + (weights - lesser(load(lack, block), weights) - lesser(load(excess, block), weights))
    return total(gains)


@inlined
def _pick_partner(work: Workspace, home: Vehicle, host: Vehicle, party: int) -> float:
    """List `party` and the one, if any, that should leave `host` in return. Returns the estimated gain."""
    site, lack, excess = work.site, work.drafts[0].appeal, work.drafts[1].appeal
    zero = one_way = each(0.0)
    for block in range(0, site.pois, LANES):
        weights, here, there = load(wishes_of(site, party), block), load(home.surplus, block), load(host.surplus, block)
        lacking, exceeding = greater(weights - here, zero), greater(there + weights, zero)
        store(lack, block, lacking)
        store(excess, block, exceeding)
        one_way = one_way + (greater(here - weights, zero) - greater(here, zero)) + (exceeding - greater(there, zero))
    partner, most, best_score, members = -1, -NEVER, -NEVER, host.members
    for seat in range(members + 1):
        other = host.team[seat] if seat < members else site.parties
        if -home.free <= site.party_size[party] - site.party_size[other] <= host.free:
            gain = _estimate_return(site, lack, excess, other)
            score = gain + work.drafts.tuning.partner_noise * work.temperature * uniform(work.drafts)
            better = score > best_score
            partner, most, best_score = other if better else partner, gain if better else most, max(score, best_score)
    work.moving[0], work.moving[1] = party, partner
    work.leaving, work.coming = partner >= 0, partner < site.parties
    return most + total(one_way)


@inlined
def _bring_forward(work: Workspace, vehicle: Vehicle, taken: int) -> int:
    """Swap a random member from beyond the first `taken` into the next place. Returns its size."""
    team, seat = vehicle.team, taken + below(work.drafts, vehicle.members - taken)
    team[taken], team[seat] = team[seat], team[taken]
    return work.site.party_size[team[taken]]


@compiled
def pick_groups(work: Workspace, home: Vehicle, host: Vehicle, whole: bool) -> None:
    """List random parties of both robots, or their `whole` teams, if that trade fits the seats."""
    leaving = coming = sent = 0
    while True:
        if leaving < home.members and (whole or leaving == 0 or -sent > home.free):
            sent += _bring_forward(work, home, leaving)
            leaving += 1
        elif coming < host.members and (whole or sent > host.free):
            sent -= _bring_forward(work, host, coming)
            coming += 1
        else:
            break
    for seat in range(leaving + coming):
        work.moving[seat] = home.team[seat] if seat < leaving else host.team[seat - leaving]
    work.leaving, work.coming = leaving if -home.free <= sent <= host.free else 0, coming


@inlined
def propose(work: Workspace, home: Vehicle, tolerance: float) -> Vehicle:
    """List a trade that may lose less than `tolerance`, and return its host; or `home` if there is none.

    It takes no lock, so the trade may be out of date. If nobody is `leaving`, `pick_groups` is to choose.
    """
    site, party = work.site, home.team[below(work.drafts, home.members)]
    host, draw = _pick_host(work, home, party), uniform(work.drafts)
    if host.index == home.index or draw < (0.05 if site.grouped else 0.005 if site.unlike else 0.0):
        work.leaving = 0
        return host
    estimate = _pick_partner(work, home, host, party)
    # Estimates know nothing of windows or overtime, so a few trades are tried in spite of them.
    return host if work.leaving and (estimate >= -tolerance - work.drafts.tuning.leeway or draw > 0.998) else home


@inlined
def is_member(vehicle: Vehicle, party: int) -> bool:
    """Whether the party is in the robot's team."""
    found = False
    for seat in range(vehicle.members):
        found |= vehicle.team[seat] == party
    return found


@inlined
def still_possible(work: Workspace, home: Vehicle, host: Vehicle) -> bool:
    """Whether the trade that `propose` listed has survived the changes that other threads have made since."""
    party, partner = work.moving[0], work.moving[1]
    fits = -home.free <= work.site.party_size[party] - work.site.party_size[partner] <= host.free
    return fits and is_member(home, party) and (work.coming == 0 or is_member(host, partner))
