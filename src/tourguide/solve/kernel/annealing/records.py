"""The annealer's data. Places are the POIs, then the start, then the end; rows are padded to whole vectors.

A *step* is the visit at one place plus the leg to the next. A *party* may be a single visitor.
A *prize* is the weight of one team's wishes for one POI, and costs are in the same unit. Times are in seconds.
"""

from tourguide.solve.kernel.structs import Bytes, Doubles, Indices, Ints, Singles, Struct

NEVER = 1e30
"""Stands for infinity, and survives arithmetic in single precision."""
NEIGHBOURS = 24
NOISES = 8192
"""The places in `Instance.noise` at which a vector may start."""
CACHE_ROWS, CACHE_WIDTH = 8192, 32
"""The shape of the cache of orders. A longer route is not cached."""
TOTAL, REROUTE, ANNEAL, PRICE = range(4)
"""The tasks of `anneal`."""


class Tuning(Struct):
    """The fields of `SearchParameters` that the kernel reads. Those in wishes there are in prize units here."""

    route_share: float
    partner_noise: float
    leeway: float
    second_leeway: float
    least_promise: float
    rebuild_share: float
    least_overfill: float
    most_overfill: float
    refill_slack: float
    outside_rate: float
    inside_rate: float


class Instance(Struct):
    """What every robot shares."""

    pois: int
    width: int
    """The length of a padded row."""
    parties: int
    robots: int
    fleet_width: int
    """The length of a padded row of robots."""
    most_needs: int
    timed: int
    """Whether there are windows."""
    ordered: int
    """Whether there are prerequisites."""
    blocked: int
    """Whether some legs are impassable."""
    uncertain: int
    symmetric: int
    unlike: int
    """Whether robots differ."""
    grouped: int
    """Whether parties differ in size."""
    sparse: int
    """Whether a party's list of wishes is quicker to read than its row."""
    safety: float
    """Standard deviations to keep in hand."""
    overtime_cost: float
    tie_cost: float
    """The tiny cost of a second of touring, which puts shorter tours first among equals."""
    windows: Doubles
    """[opens or closes, place]."""
    rough_windows: Singles
    indices: Singles
    """0, 1, 2 and so on."""
    needs: Ints
    """[place, :], its prerequisites, ended by -1."""
    wishes: Singles
    """[party, POI]: whole numbers, so that sums are exact. One more party, with no people, stands for nobody."""
    wish_starts: Ints
    """[party], where its wishes begin in the two lists that follow."""
    wish_pois: Indices
    wish_weights: Singles
    wish_bytes: Bytes
    byte_scale: float
    """It turns prizes into bytes, such that no party's wishes add up to 255."""
    party_size: Ints
    earlier_robot: Ints
    """[party], its robot in the plan of a warm start."""
    move_cost: float
    """For each party that is not with its `earlier_robot`."""
    keys: Ints
    """[place], random bits. A set of stops is known by their exclusive or."""
    noise: Bytes
    """By how much chance counts against a robot as a party's host."""


class Vehicle(Struct):
    """One robot with its team and its route. A thread must hold its lock to change it."""

    index: int
    limit: float
    due: float
    """When overtime begins."""
    pace: float
    """A typical step."""
    leg: Doubles
    """[from, to], means. Unlike the others, these rows and those of `leg_sd` are not padded."""
    leg_sd: Doubles
    visit: Doubles
    visit_variance: Doubles
    effort: Singles
    """[from, to], a step with a surcharge for its variance. It ranks moves; exact times judge them."""
    effort_into: Singles
    """`effort`, transposed."""
    near: Ints
    """[place, rank], the nearest places."""
    times_key: int
    """Random bits, shared by the robots that have the same times."""
    lock: Ints
    version: int
    """Counts its changes."""
    team: Ints
    members: int
    free: int
    """Seats."""
    route: Ints
    """From the start to the end."""
    best_route: Ints
    changed: int
    """Whether its team or route may differ from the best plan's."""
    moved: int
    """The members whose `earlier_robot` is another."""
    served: float
    time: float
    overtime: float
    """As a cost."""
    prize: Singles
    shown: Singles
    """1 for a POI on the route, otherwise 0."""
    surplus: Singles
    """By how much a prize exceeds the worth of its detour: positive only on the route."""


class Draft(Struct):
    """One robot's route while it is being changed."""

    site: Instance
    vehicle: Vehicle
    width: int
    effort: Singles
    """This and `width` are copies, to save a hop."""
    random: int
    order: Ints
    size: int
    """The length of `order`, with both ends; 0 if the draft is void."""
    key: int
    """Stands for the set of stops and the robot's times."""
    position: Ints
    """Each place's index in `order`, or -1."""
    time: float
    variance: float
    slack: float
    allowance: float
    """By how much the draft may, for now, run over."""
    late: int
    """The first index that misses its window, or 0."""
    kept: int
    """A POI that trimming spares, or -1."""
    clock: Doubles
    """When each visit starts."""
    latest: Doubles
    """The latest arrival at each index that keeps the rest of the tour in time."""
    touched: Ints
    """A stack of the places whose neighbours have changed."""
    pending: int
    marks: Ints
    spare: Ints
    prize: Singles
    appeal: Singles
    """The prize, perhaps with noise, of each POI that may be added; otherwise 0."""
    detour: Singles
    """The least effort of adding each POI. It may be out of date, and then errs low."""
    cached_keys: Ints
    cached_times: Doubles
    cached_orders: Indices
    """[row, :]. With the last two, the best order known for some sets of stops, and the time that it needs."""
    tuning: Tuning
    direct: float
    """What a trade gains on the robot's present route."""
    promise: float
    """An estimate of what a new route would add to that."""


class Workspace(Struct):
    """One thread's task, settings and scratch space."""

    site: Instance
    vehicles: Vehicle
    barred: Bytes
    """[robot], 255 for the padding and for the robot that a party is leaving, otherwise 0."""
    shortfall: Bytes
    """[POI, robot], this thread's copy of the surpluses off each route, negated. It may be a little out of date."""
    versions: Ints
    """[robot], as of that copy."""
    best_robot: Ints
    """[party], in the best plan."""
    best: float
    """The cost to beat."""
    temperature: float
    time_value: float
    """The worth of a spare `pace`, which smooths the steps between whole prizes."""
    prices: Doubles
    """[party], for `price_tour`."""
    drafts: Draft
    """Two: for the robot that a party leaves, and for the one that it joins."""
    moving: Ints
    """The parties of a trade: first those `leaving`, then those `coming` in return."""
    leaving: int
    coming: int
    changed: Ints
    """The robots that may differ from the best plan."""
    changes: int
