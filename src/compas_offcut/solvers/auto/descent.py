"""Turn any values into good ones that keep every limit, by moving one variable or one cluster at a time."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from compas_offcut.solvers.auto.network import Network
from compas_offcut.solvers.clock import Clock
from compas_offcut.solvers.problem import FORBIDDEN

_AT_ONCE = 60_000  # costs that are looked up together
_CLUSTER_SWEEPS = 2
_LARGEST_CLUSTER = 16

Cluster = dict[int, int]  # variables that move as one, each with 1 or -1


class _Directions(NamedTuple):
    """Some clusters, and how fast each changes the costs that it bears on. `starts` marks each cluster's entries."""

    clusters: Sequence[Cluster]
    starts: np.ndarray
    costs: np.ndarray
    rates: np.ndarray


class Descent:
    """Each variable, sum and row is one cost, looked up on one line. A broken row costs more the more it is broken."""

    def __init__(self, network: Network, clock: Clock) -> None:
        self._network, self._clock = network, clock
        size, sums, rows = network.size, network.in_sums, network.in_rows
        priced = sums.sums < network.priced
        self._cost = np.concatenate([np.arange(size), size + sums.sums[priced], size + network.priced + rows.sums])
        self._variable = np.concatenate([np.arange(size), sums.variables[priced], rows.variables])
        self._factor = np.concatenate([np.ones(size), sums.factors[priced], rows.factors])
        self._by_variable = self._variable.argsort(kind="stable")
        self._starts = self._variable[self._by_variable].searchsorted(np.arange(size + 1))

        # All rows share one ramp at the end of the line. Beyond its foot, look-ups are clipped to nothing.
        reach = np.maximum(-network.low, network.high)[rows.variables] * np.abs(rows.factors)
        depth = int((np.bincount(rows.sums, reach, rows.size) + network.least).max(initial=0.0)) + 2
        ramp = FORBIDDEN / 100 * (1 + np.arange(depth, 0, -1) / depth)
        self._line = np.concatenate([network.line, ramp, [0.0]])
        foot = len(self._line) - 1
        self._origins = np.concatenate(
            [network.zero[:size] + 0.5, network.origins[: network.priced], foot - network.least]
        )
        self._singles = self._directions([{variable: 1} for variable in range(size)])

        # Two variables can cancel each other in a cost where they alone have a factor near 1.
        unit = (np.abs(np.abs(self._factor) - 1) < 0.05).nonzero()[0]
        unit = unit[np.bincount(self._cost[unit])[self._cost[unit]] == 2]
        one, other = unit[::2], unit[1::2]
        self._linking = self._cost[one]
        signs = np.where(self._factor[one] * self._factor[other] < 0, 1, -1)
        self._links = np.array([self._variable[one], self._variable[other], signs]).T

    def swept(self, x: np.ndarray) -> np.ndarray:
        """Each variable in turn at its best value. From staying, this alone finds most of the saving."""
        x = x.copy()
        self._sweep(x, self._singles, 1)
        return x

    def improved(self, x: np.ndarray, fallback: np.ndarray) -> np.ndarray:
        """Good values near `x` that keep every limit. The values of `fallback` keep them."""
        x = x.copy()
        self._sweep(x, self._singles, 2)
        for _ in range(_CLUSTER_SWEEPS):
            if not self._sweep(x, self._directions(self._clusters(x)), 1):
                break
            self._sweep(x, self._singles, 1)
        if self._network.cost(x) < math.inf:
            return x
        x = self._mended(x, fallback)
        self._sweep(x, self._singles, 2)
        return x

    def repaired(self, x: np.ndarray, fallback: np.ndarray) -> np.ndarray:
        """Like `improved`, with no more effort than it takes to keep the limits."""
        x, rows = x.copy(), self._network.in_rows
        self._sweep(x, self._singles, 1, rows.variables[self._network.broken(x)[rows.sums]])
        return self._mended(x, fallback)

    def _mended(self, x: np.ndarray, fallback: np.ndarray) -> np.ndarray:
        """`x`, with variables of each broken row set back to `fallback`: first those that bear on the fewest costs."""
        network, rows = self._network, self._network.in_rows
        ties = np.diff(self._starts)[rows.variables]
        while (broken := network.broken(x)).any():
            to_blame = broken[rows.sums] & (rows.factors * (x - fallback)[rows.variables] < 0)
            fewest = np.full(rows.size, len(self._cost))
            np.minimum.at(fewest, rows.sums[to_blame], ties[to_blame])
            variables = rows.variables[to_blame & (ties == fewest[rows.sums])]
            if not len(variables):
                break
            x[variables] = fallback[variables]
        return x if network.cost(x) < math.inf else fallback.copy()

    def _places(self, x: np.ndarray) -> np.ndarray:
        return self._origins + np.bincount(self._cost, self._factor * x[self._variable], len(self._origins))

    def _at(self, places: np.ndarray) -> np.ndarray:
        return self._line.take(places.astype(np.intp), mode="clip")

    def _clusters(self, x: np.ndarray) -> list[Cluster]:
        """The sets of variables that hold each other: one alone would step up a cost that they share."""
        places = self._places(x)[self._linking]
        rise = np.maximum(self._at(places - 4), self._at(places + 4)) - self._at(places)
        cluster_of: dict[int, Cluster] = {}
        found: dict[frozenset[int], Cluster] = {}
        for a, b, sign in self._links[rise > self._network.step / 10].tolist():
            found[frozenset((a, b))] = {a: 1, b: sign}
            one, other = cluster_of.get(a, {a: 1}), cluster_of.get(b, {b: 1})
            if b not in one and len(one) + len(other) <= _LARGEST_CLUSTER:
                turn = one[a] * sign * other[b]
                joined = {**one, **{variable: way * turn for variable, way in other.items()}}
                cluster_of.update(dict.fromkeys(joined, joined))
                found[frozenset(joined)] = joined
        return list(found.values())

    def _directions(self, clusters: Sequence[Cluster]) -> _Directions:
        members = np.array([(n, v, way) for n, cluster in enumerate(clusters) for v, way in cluster.items()], np.intp)
        numbers, variables, ways = members.reshape(-1, 3).T
        lengths = self._starts[variables + 1] - self._starts[variables]
        entries = self._by_variable[_runs(self._starts[variables], lengths)]
        keys, index = np.unique(numbers.repeat(lengths) * len(self._origins) + self._cost[entries], return_inverse=True)
        rates = np.bincount(index, self._factor[entries] * ways.repeat(lengths), len(keys))
        changing = np.abs(rates) > 1e-12
        numbers, costs = np.divmod(keys[changing], len(self._origins))
        return _Directions(clusters, numbers.searchsorted(np.arange(len(clusters) + 1)), costs, rates[changing])

    def _sweep(self, x: np.ndarray, directions: _Directions, sweeps: int, chosen: np.ndarray | None = None) -> bool:
        """Move `x` in place along the directions that gain, and say whether any did."""
        if not directions.clusters:
            return False
        network, moved = self._network, False
        chosen = np.arange(len(directions.clusters)) if chosen is None else np.unique(chosen)
        places = self._places(x)
        width = int((network.high - network.low).max()) + 1
        batch = max(_AT_ONCE * len(directions.clusters) // (width * len(directions.costs)), 1)
        for _ in range(sweeps):
            before = places.copy()
            for start in range(0, len(chosen), batch):
                self._clock.check()
                self._move(x, places, directions, chosen[start : start + batch])
            stirred = (places != before)[directions.costs]
            if not stirred.any():
                break
            moved, chosen = True, np.logical_or.reduceat(stirred, directions.starts[:-1]).nonzero()[0]
        return moved

    def _move(self, x: np.ndarray, places: np.ndarray, directions: _Directions, chosen: np.ndarray) -> None:
        """Find the best distance along each chosen direction, and go those that still gain, the best first."""
        lengths = directions.starts[chosen + 1] - directions.starts[chosen]
        entries, starts = _runs(directions.starts[chosen], lengths), lengths.cumsum() - lengths
        costs, rates = directions.costs[entries], directions.rates[entries]
        back, forth = self._reach(x, costs, rates, starts)

        # A row that holds at both ends of the way costs nothing along it.
        first, last = (places[costs] + rates * end.repeat(lengths) for end in (back, forth))
        matters = np.minimum(first, last) < len(self._line) - 1
        steps = np.arange(float((forth - back).max()) + 1)
        grid = np.multiply.outer(rates[matters], steps)
        grid += first[matters, None]
        totals = np.add.reduceat(self._at(grid), matters.cumsum()[starts] - 1)
        totals[steps > (forth - back)[:, None]] = np.inf
        each, best = np.arange(len(chosen)), totals.argmin(axis=1)
        gains = totals[each, -back] - totals[each, best]

        touched: set[int] = set()
        for index in (-gains).argsort(kind="stable")[: int((gains > 1e-6).sum())].tolist():
            span = slice(starts[index], starts[index] + lengths[index])
            cluster, distance, own_costs = directions.clusters[chosen[index]], best[index] + back[index], costs[span]
            listed = own_costs.tolist()
            if not touched.isdisjoint(listed):
                if not touched.isdisjoint(cluster):
                    continue
                line = places[own_costs, None] + rates[span, None] * np.arange(back[index], forth[index] + 1)
                again = self._at(line).sum(axis=0)
                distance = again.argmin() + back[index]
                if again[distance - back[index]] > again[-back[index]] - 1e-6:
                    continue
            if self._network.max_moved is not None and not self._within_count(x, cluster, distance):
                continue
            places[own_costs] += rates[span] * distance
            for variable, way in cluster.items():
                x[variable] += way * distance
            touched.update(listed)

    def _reach(
        self, x: np.ndarray, costs: np.ndarray, rates: np.ndarray, starts: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """How far back and forth each direction can go within the ranges of its variables."""
        network = self._network
        is_own = costs < network.size
        variables, ways = costs[is_own], rates[is_own].astype(np.intp)
        down, up = (network.low - x)[variables] * ways, (network.high - x)[variables] * ways
        firsts = is_own.cumsum()[starts] - 1
        return np.maximum.reduceat(np.minimum(down, up), firsts), np.minimum.reduceat(np.maximum(down, up), firsts)

    def _within_count(self, x: np.ndarray, cluster: Cluster, distance: int) -> bool:
        network = self._network
        more = sum([network.counts[v] * (bool(x[v] + way * distance) - bool(x[v])) for v, way in cluster.items()])
        return more <= 0 or network.moved(x) + more <= (network.max_moved or 0)


def _runs(starts: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """So many numbers from each start on, end to end."""
    return np.arange(lengths.sum()) + (starts - lengths.cumsum() + lengths).repeat(lengths)
