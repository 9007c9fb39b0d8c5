"""How a team's size, needs and language change its robot's times."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from weakref import WeakKeyDictionary, WeakSet

import numpy as np

from tourguide.model.problem import SLOW, STEP_FREE, Poi, Problem, Timing, Visitor, seats

_KNOWN: WeakKeyDictionary[Timing, dict[tuple[float, float, tuple[int, ...], tuple[float, ...]], Timing]]
_KNOWN = WeakKeyDictionary()
_FITTED: WeakSet[Timing] = WeakSet()


def team_timing(problem: Problem, robot: int, team: Sequence[Visitor], language: str | None = None) -> Timing:
    """The times of the robot at this index as it leads `team`. They are its own unless the team changes them.

    A slow team's legs take longer. No leg leads to an exhibit that is `out_of_reach`. A visit that lasts as long
    as its talk takes the talk's length in `language`, which by default is the one that most of the team speak, if any.
    """
    guide, timing = problem.robots[robot], problem.timings[robot]
    needs, language = {need for visitor in team for need in visitor.needs}, language or _majority(team)
    if timing in _FITTED or not (needs or language or problem.building.rooms):
        return timing
    pace = guide.slow_pace if SLOW in needs else 1.0
    barred = tuple(sorted(problem.poi_index[name] for name in out_of_reach(problem, team)))
    talks = tuple(_talk(poi, language) for poi in problem.pois)
    if pace == 1 and not barred and not any(talks):
        return timing
    known, key = _KNOWN.setdefault(timing, {}), (pace, guide.overhead, barred, talks)
    if key not in known:
        legs = (
            timing.leg_mean + np.maximum(timing.leg_mean - guide.overhead, 0.0) * (1 / pace - 1)
            if pace < 1
            else timing.leg_mean.copy()
        )
        finite = np.isfinite(legs) & (timing.leg_mean > 0)
        spreads = timing.leg_sd * np.divide(legs, timing.leg_mean, out=np.ones_like(legs), where=finite)
        legs[:, list(barred)] = np.inf
        # The robot's own time allows for the longest talk, and for whatever the log has shown beyond that.
        beyond = np.maximum(timing.visit_mean - [poi.visit for poi in problem.pois], 0.0)
        visits = np.where(np.array(talks) > 0, talks + beyond, timing.visit_mean)
        known[key] = replace(timing, leg_mean=legs, leg_sd=spreads, visit_mean=visits)
        _FITTED.add(known[key])
    return known[key]


def out_of_reach(problem: Problem, team: Sequence[Visitor]) -> dict[str, str]:
    """The POIs that `team` cannot be led to, each with the reason."""
    people, reasons = seats(team), dict[str, str]()
    for room in problem.building.rooms:
        if room.capacity is not None and room.capacity < people:
            reason = f'the team has {people} people, and "{room.name}" holds {room.capacity}'
            reasons |= {name: reason for name in room.pois if name in problem.poi_index}
    if any(STEP_FREE in visitor.needs for visitor in team):
        reason = "it has steps, and the team needs a tour without them"
        reasons |= {poi.name: reason for poi in problem.pois if not poi.step_free}
    return reasons


def _talk(poi: Poi, language: str | None) -> float:
    """Seconds of talk in `language`, where they set the visit's length and are fewer than the longest; else 0."""
    text = poi.text.get(language) if poi.visit_is_talk and language else None
    return text.seconds if text and text.seconds < poi.visit else 0.0


def _majority(team: Sequence[Visitor]) -> str | None:
    languages = [visitor.language for visitor in team if visitor.language]
    spoken = languages and Counter(languages).most_common(1)
    return spoken[0][0] if spoken and 2 * spoken[0][1] > len(team) else None
