"""The tuning constants of the search."""

from dataclasses import dataclass


@dataclass(frozen=True)
class SearchParameters:
    """The defaults come from regressions on random settings, over fleets of 20 to 500 robots at 0.05 to 2.5 s.

    Amounts of weight are in typical wishes, and lengths of time in typical steps (a visit and a short leg).
    """

    # Simulated annealing.
    hot: float = 0.38
    """The first temperature for teams of up to five. Larger teams have prizes that vary more, and start hotter."""
    cold: float = 0.14
    """The last temperature before the quench."""
    fleet_exponent: float = 0.13
    """Temperatures grow with this power of the fleet over 50 robots, since the best of more hosts is greedier."""
    wishes_exponent: float = 0.4
    """They fall with this power of a party's wishes below nine, since a trade then changes less."""
    quench_from: float = 0.95
    """The share of a run after which the temperature falls to `quench` of itself."""
    quench: float = 0.3
    time_value: float = 0.16
    """The worth of a spare step. It smooths the plateaus between whole wishes."""
    moves_per_party: int = 10_000
    """The length of a run, beyond which a restart is the better use of time."""
    single_schedule: tuple[float, float, float] = (1.0, 0.1, 0.3)
    """`hot`, `cold` and `time_value` for one robot."""
    repair_schedule: tuple[float, float, float] = (0.2, 0.08, 0.16)
    """The same for a run that repairs a plan and keeps most of it."""
    move_cost: float = 0.1
    """After a warm start, what a party must gain in order to change robot."""
    robots_per_thread: int = 8
    """With fewer, threads make separate runs in place of sharing one."""

    # Choosing a move.
    route_share: float = 0.015
    """The share of moves that ruin and recreate one route, and change no team."""
    host_noise: float = 3.0
    """The most by which chance counts against a robot as a party's next host."""
    partner_noise: float = 2.5
    """The same for the party that leaves in return, in temperatures."""
    leeway: float = 0.12
    """By how much an estimate may fall short and its trade still be tried."""
    second_leeway: float = 0.3
    """The same once the first route is rebuilt."""
    outside_rate: float = 1.04
    """In estimates, the price of a second spent on a new stop, beside what the marginal stops earn in one."""
    inside_rate: float = 0.88
    """The same for a second saved by dropping a stop."""

    # Adapting a route to a trade.
    least_promise: float = 0.12
    """A route is rebuilt if that is estimated to gain this much, and otherwise in `rebuild_share` of trades."""
    rebuild_share: float = 0.03
    least_overfill: float = 0.5
    """A route is filled past its limit by between this and `most_overfill`, and then trimmed."""
    most_overfill: float = 2.5
    refill_slack: float = 0.6
    """After trimming, the spare time that is worth another fill."""

    # Column generation.
    pricing_moves: int = 120
    """For each robot, in each round of heuristic pricing."""
    pricing_temperature: float = 0.3
    pricing_patience: int = 5
    """Rounds in vain after which heuristic pricing is taken to have found what it can."""
    pricing_tolerances: tuple[float, ...] = (0.4, 0.15, 0.075, 0.03, 0.0)
    """The shares of the dropped weight that exact pricing concedes from the bound, in turn. Each takes longer."""
    pricing_growth: float = 0.69
    """The logarithm of the factor by which exact pricing takes longer for each wish less of tolerance."""


PARAMETERS = SearchParameters()
