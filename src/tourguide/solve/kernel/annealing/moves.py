"""The two moves: rebuilding one route, and sending parties between two robots while adapting both routes."""

from tourguide.solve.kernel.annealing.chance import uniform
from tourguide.solve.kernel.annealing.rebuild import adapt, ruin_and_recreate
from tourguide.solve.kernel.annealing.records import Draft, Instance, Vehicle, Workspace
from tourguide.solve.kernel.annealing.route import begin, copy_route, duration, overtime_cost, served
from tourguide.solve.kernel.annealing.teams import set_surplus, update_surplus, wishes_of
from tourguide.solve.kernel.compiling import compiled, inlined
from tourguide.solve.kernel.lanes import each, greater, load, store, total
from tourguide.solve.kernel.structs import LANES


@compiled
def gain(draft: Draft, time_value: float) -> float:
    """By how much the draft beats its robot's present tour, when spare time has a worth of its own."""
    vehicle, time = draft.vehicle, duration(draft)
    saved = (vehicle.time - time) * (time_value / vehicle.pace + draft.site.tie_cost)
    return served(draft) - vehicle.served + vehicle.overtime - overtime_cost(draft, time) + saved


@compiled
def adopt(draft: Draft) -> None:
    """Make the draft its robot's route."""
    vehicle = draft.vehicle
    copy_route(draft.order, vehicle.route, draft.site.pois + 1)
    vehicle.served, vehicle.time = served(draft), duration(draft)
    vehicle.overtime = overtime_cost(draft, vehicle.time)
    vehicle.version += 1
    if draft.site.robots > 1:
        update_surplus(draft)


@compiled
def draft_present_route(work: Workspace, vehicle: Vehicle) -> None:
    """Start the first draft as a copy of the robot's route and prizes."""
    for block in range(0, work.site.width, LANES):
        store(work.drafts.prize, block, load(vehicle.prize, block))
    begin(work.drafts, vehicle, vehicle.route)


@compiled
def reroute(work: Workspace, vehicle: Vehicle, tolerance: float) -> bool:
    """Ruin and recreate one route, and keep the result unless it loses more than `tolerance`."""
    draft_present_route(work, vehicle)
    ruin_and_recreate(work.drafts)
    if gain(work.drafts, work.time_value) < -tolerance:
        return False
    adopt(work.drafts)
    return True


@compiled
def estimate_trade(work: Workspace, draft: Draft, sign: float) -> None:
    """Give the draft its robot's prizes after the trade, and their outlook. `sign` is 1 for the host, else -1."""
    zero = direct = hoped = each(0.0)
    for block in range(0, work.site.pois, LANES):
        change, surplus = zero, load(draft.vehicle.surplus, block)
        for seat in range(work.leaving + work.coming):
            wishes = load(wishes_of(work.site, work.moving[seat]), block)
            change = change + wishes * each(sign if seat < work.leaving else -sign)
        store(draft.prize, block, load(draft.vehicle.prize, block) + change)
        direct = direct + change * load(draft.vehicle.shown, block)
        hoped = hoped + greater(surplus + change, zero) - greater(surplus, zero)
    draft.direct, draft.promise, draft.size = total(direct), total(hoped - direct), 0


@compiled
def adapt_to_trade(work: Workspace, draft: Draft, other: Vehicle) -> float:
    """Adapt a route to the trade, if that looks worthwhile. Returns what it adds; if nothing, the draft is void."""
    traded = work.leaving + work.coming
    if draft.promise <= draft.tuning.least_promise and traded <= 2 and uniform(draft) > draft.tuning.rebuild_share:
        return 0.0
    whole = traded == draft.vehicle.members + other.members and uniform(draft) < 0.8
    begin(draft, draft.vehicle, other.route if whole else draft.vehicle.route)
    adapt(draft)
    added = gain(draft, work.time_value) - draft.direct
    if added <= 0:
        draft.size = 0
    return max(added, 0.0)


@inlined
def take_prizes(draft: Draft) -> None:
    """Give the draft's robot its prizes, and its route unless it is void."""
    vehicle = draft.vehicle
    for block in range(0, draft.site.pois, LANES):
        prize = load(draft.prize, block)
        set_surplus(vehicle, block, load(vehicle.surplus, block) + prize - load(vehicle.prize, block))
        store(vehicle.prize, block, prize)
    vehicle.served, vehicle.version = vehicle.served + draft.direct, vehicle.version + 1
    if draft.size > 0:
        adopt(draft)


@inlined
def _transfer(site: Instance, party: int, source: Vehicle, target: Vehicle) -> None:
    seat, size = 0, site.party_size[party]
    source.moved -= site.earlier_robot[party] != source.index
    target.moved += site.earlier_robot[party] != target.index
    while source.team[seat] != party:
        seat += 1
    source.team[seat], target.team[target.members] = source.team[source.members - 1], party
    source.members, source.free = source.members - 1, source.free + size
    target.members, target.free = target.members + 1, target.free - size


@compiled
def trade(work: Workspace, home: Vehicle, host: Vehicle, tolerance: float) -> bool:
    """Make the listed trade, unless it loses more than `tolerance`."""
    drafts, hoped = work.drafts, 0.0
    drafts[0].vehicle, drafts[1].vehicle = home, host
    for seat in range(work.leaving + work.coming):
        earlier = work.site.earlier_robot[work.moving[seat]]
        homeward = int(earlier == host.index) - int(earlier == home.index)
        hoped += work.site.move_cost * (homeward if seat < work.leaving else -homeward)
    for side in range(2):
        estimate_trade(work, drafts[side], 2.0 * side - 1)
        hoped += drafts[side].direct + drafts[side].promise
    first = int(drafts[1].promise > drafts[0].promise)
    for turn in range(2):
        draft = drafts[first ^ turn]
        hoped += adapt_to_trade(work, draft, drafts[1 - (first ^ turn)].vehicle) - draft.promise
        if hoped < -tolerance - (drafts.tuning.second_leeway if turn == 0 else 0.0):
            return False
    for side in range(2):
        take_prizes(drafts[side])
    for seat in range(work.leaving + work.coming):
        party, side = work.moving[seat], int(seat >= work.leaving)
        _transfer(work.site, party, drafts[side].vehicle, drafts[1 - side].vehicle)
    return True
