"""Laying a problem out for the annealer."""

import math

import numpy as np

from tourguide.model import Problem, Timing
from tourguide.model.evaluation import safety_factor
from tourguide.solve.kernel.annealing.records import NEIGHBOURS, NEVER, NOISES, Instance, Tuning, Vehicle
from tourguide.solve.kernel.structs import BYTE_LANES, LANES, Array, aligned, padded
from tourguide.solve.prepare.parties import Assignment, Demand
from tourguide.solve.prepare.steps import least_between, place_windows, prerequisites, step_means, step_variances
from tourguide.solve.search.parameters import PARAMETERS

_IN_WISHES = ("leeway", "second_leeway", "least_promise")
_MOST_NEIGHBOUR_LISTS = 16
"""Further kinds of robot borrow the last list, since sorting is slow and only guides the search."""


class Layout:
    """The kernel's records for a problem with at least one wish, and the arrays that they point to."""

    def __init__(self, demand: Demand, earlier: Assignment | None = None) -> None:
        """Parties pay to leave their teams in `earlier`."""
        problem = demand.problem
        self.demand, self.pois = demand, len(problem.pois)
        self.width = padded(self.pois + 2)
        self._held: list[Array] = []
        self._random = np.random.default_rng(0)
        self.site = site = Instance.zeros()
        site["pois"], site["width"], site["parties"] = self.pois, self.width, len(demand.parties)
        site["unlike"], site["grouped"] = len(demand.kinds) > 1, len(set(demand.sizes.tolist())) > 1
        site["robots"], site["symmetric"] = len(problem.robots), True
        site["safety"] = safety_factor(problem.on_time)
        self._add_pois(problem)

        self.vehicles = vehicles = Vehicle.zeros(len(problem.robots))
        """Each robot's record, with no team or route."""
        vehicles["index"] = range(len(vehicles))
        vehicles["free"] = [min(robot.capacity, demand.sizes.sum()) for robot in problem.robots]
        vehicles["limit"] = [robot.time_limit for robot in problem.robots]
        vehicles["due"] = [min(robot.time_limit - robot.margin, NEVER) for robot in problem.robots]
        users: dict[Timing, list[int]] = {}
        for robot, timing in enumerate(problem.timings):
            users.setdefault(timing, []).append(robot)
        for rank, (timing, robots) in enumerate(users.items()):
            self._add_timing(timing, robots, rank < _MOST_NEIGHBOUR_LISTS)

        # A power of two keeps whole weights whole, and the largest prize stays exact in single precision.
        largest = min(demand.wishes.sum(axis=0).max(), demand.wishes.max() * vehicles["free"].max())
        self.scale = 2.0 ** math.floor(23 - math.log2(largest))
        """Prize units in one unit of weight."""
        self.wish = math.fsum(demand.weights) / len(demand.weights) * self.scale
        """A typical wish, in prize units. Temperatures are multiples of it."""
        self.wishes = aligned((len(demand.parties) + 1, self.width), np.float32)
        self.wishes[:-1, : self.pois] = np.maximum(np.rint(demand.wishes * self.scale), demand.wishes > 0)
        self._add_wishes()
        dropped_weight, lightest = (
            max(problem.dropped_weight, 1e-9 * problem.overtime_weight) or 1.0,
            min(demand.weights),
        )
        site["overtime_cost"] = self.scale * problem.overtime_weight / dropped_weight
        site["tie_cost"] = 1e-7 * lightest * self.scale / max(vehicles["limit"].max(), 1.0)

        self.earlier_robot = np.full(len(self.wishes), -1)
        site["earlier_robot"] = self.earlier_robot.ctypes.data
        site["move_cost"] = PARAMETERS.move_cost * lightest * self.scale if earlier else 0.0
        for robot, team in enumerate(earlier.teams if earlier else ()):
            self.earlier_robot[list(team)] = robot
        self.tuning = Tuning.zeros()
        for field in self.tuning.dtype.names:
            self.tuning[field] = getattr(PARAMETERS, field) * (self.wish if field in _IN_WISHES else 1.0)
        self.tuning["route_share"] = max(PARAMETERS.route_share, 0.5 / len(demand.parties))

    def _add_wishes(self) -> None:
        site, (parties, pois) = self.site[0], np.nonzero(self.wishes)
        weights = self.wishes[parties, pois]
        site["wishes"], site["sparse"] = self.wishes.ctypes.data, self.wishes.size > 10 * len(pois)
        site["party_size"] = self._hold(np.append(self.demand.sizes, 0), np.int64)
        site["wish_starts"] = self._hold(np.searchsorted(parties, np.arange(len(self.wishes) + 1)), np.int64)
        site["wish_pois"], site["wish_weights"] = self._hold(pois, np.int32), self._hold(weights, np.float32)
        # An odd number of cache lines keeps the rows from competing for the same places in the cache.
        site["fleet_width"] = padded(len(self.vehicles), BYTE_LANES) | BYTE_LANES
        largest, noise = float(self.wishes.sum(axis=1).max()), PARAMETERS.host_noise * self.wish
        noise = max(noise, largest / 40)
        site["byte_scale"] = scale = 250 / (largest + noise)
        site["wish_bytes"] = self._hold(weights * scale, np.uint8)
        spreads = np.linspace(0.5, 1, NOISES + site["fleet_width"]) * noise * scale
        site["noise"] = self._hold(self._random.random(len(spreads)) * spreads, np.uint8)

    def _hold(self, values: Array, dtype: type, width: int = 0) -> int:
        """The address of a lasting copy of `values`, with rows padded to `width`."""
        copy = aligned((*values.shape[:-1], width or values.shape[-1]), dtype)
        copy[..., : values.shape[-1]] = values
        self._held.append(copy)
        return copy.ctypes.data

    def _add_pois(self, problem: Problem) -> None:
        site, needed = self.site, prerequisites(problem)
        needs = np.full((self.pois + 2, 1 + max(map(len, needed))), -1)
        for poi, earlier in enumerate(needed):
            needs[poi, : len(earlier)] = earlier
        site["needs"], site["most_needs"], site["ordered"] = self._hold(needs, np.int64), needs.shape[1], any(needed)
        windows = np.clip(place_windows(problem), -NEVER, NEVER)
        self._last_opening = max(windows[0].max(), 0.0)
        site["timed"] = any(poi.window for poi in problem.pois)
        site["windows"] = self._hold(windows, np.float64, self.width)
        site["rough_windows"] = self._hold(windows, np.float32, self.width)
        site["keys"] = self._hold(self._random.integers(2**63, size=self.width), np.int64)
        site["indices"] = self._hold(np.arange(LANES), np.float32)

    def _add_timing(self, timing: Timing, users: list[int], own_neighbours: bool) -> None:
        """Give these robots their times, a finite limit that is as good as their own, and a typical step."""
        site, vehicles, steps, legs = self.site[0], self.vehicles, step_means(timing), timing.leg_mean
        visits, visit_sds = np.append(timing.visit_mean, [0.0, 0.0]), np.append(timing.visit_sd, [0.0, 0.0])
        uncertain, leg_sds = visit_sds.any() or timing.leg_sd.any(), timing.leg_sd
        variances = step_variances(timing) if uncertain else np.broadcast_to(0.0, steps.shape)
        longest = steps.max(axis=1, where=np.isfinite(steps), initial=0.0).sum() + self._last_opening + 1
        longest += site["safety"] * math.sqrt(variances.max(axis=1).sum()) if uncertain else 0.0
        vehicles["limit"][users] = np.minimum(vehicles["limit"][users], longest)
        horizon = max(vehicles["limit"][users].max(), 1e-3)
        if (blocked := steps > horizon + 1e-6).any():
            # An impassable leg gets dearer with the way round it, so that each stop on that way is a shortcut.
            site["blocked"] |= np.any(blocked & ((least := least_between(steps)) <= horizon + 1e-6))
            steps = np.where(blocked, visits[:, None] + 2 * horizon + 1 + 2 * np.minimum(least, horizon), steps)
            legs, leg_sds = np.where(blocked, steps - visits[:, None], legs), np.where(blocked, 0.0, leg_sds)

        if own_neighbours:
            apart = steps + np.diag(np.full(len(steps), np.inf))
            self._near = np.argsort(apart, axis=1, kind="stable")[:, : min(NEIGHBOURS, len(steps) - 1)]
            self._near_address = self._hold(self._near, np.int64, NEIGHBOURS)
        typical = np.arange(self.pois), self._near[: self.pois, min(2, self._near.shape[1] - 1)]
        vehicles["pace"][users] = pace = max(np.minimum(steps[typical], horizon).mean(), 1e-4 * horizon)
        sd = math.sqrt(variances[typical].mean() * min(horizon / pace, self.pois + 1))
        # The slope of `safety * sqrt(variance)` at a typical full tour.
        efforts = steps + variances * (site["safety"] / (2 * sd)) if sd > 0 and not site["timed"] else steps
        # Legs are symmetric if the two directions differ only by their visits.
        level = efforts[: self.pois, : self.pois] + (efforts[: self.pois, 0] - efforts[0, : self.pois])
        site["symmetric"] &= np.abs(level - level.T).max() <= 1e-9 * horizon
        site["uncertain"] |= uncertain

        # The problem's own arrays serve where they can, since every robot of a large fleet may have its own.
        for field, times in (("leg", legs), ("leg_sd", leg_sds), ("visit", visits), ("visit_variance", visit_sds**2)):
            self._held.append(np.ascontiguousarray(times, np.float64))
            vehicles[field][users] = self._held[-1].ctypes.data
        vehicles["times_key"][users], vehicles["near"][users] = self._random.integers(2**63), self._near_address
        vehicles["effort"][users] = self._hold(efforts, np.float32, self.width)
        vehicles["effort_into"][users] = self._hold(efforts.T, np.float32, self.width)
