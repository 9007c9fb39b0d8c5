"""How a robot runs its tours."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class TourSettings:
    """The rules of a tour. Times are seconds on the tour's own clock, which may be simulated."""

    adjust: bool = True
    """Drop, add and reorder stops on the way."""
    visit_mode: Literal["timer", "signal"] = "timer"
    """Whether a visit ends after its planned time or on `FinishVisit`."""
    attempts: int = 3
    """Failed drives after which a stop is given up."""
    retry_delay: float = 3.0
    leg_timeout: float = 120.0
    """A drive fails once it has taken this long on top of four times its planned time."""
    visit_timeout: float = 600.0
    """A visit that waits for its signal ends this long after its planned time."""
    spot_timeout: float = 600.0
    """A stop is given up after this long without a free viewing spot."""
    ignore_latency: bool = False
    """Leave the latency of messages out of the tour's time. A fast simulated clock magnifies it."""
    keep_group: bool = True
    """Slow down, wait and go back for a group that the robot's tracker shows to be behind."""
    group_distance: float = 3.0
    """Metres within which a visitor is with the robot. A tenth of a metre is added for each person in the team."""
    group_patience: float = 15.0
    """How long to wait for stragglers who come no nearer, before going back for them or going on without them."""
    party_time: float = 120.0
    """How long one party may hold up the others in all, over a whole tour."""
    give_way: bool = True
    """Let another robot pass first where their courses would meet."""
