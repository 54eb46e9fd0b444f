"""The search for one piece's optimum, in short steps."""

from __future__ import annotations

import heapq
import math
import random
from collections.abc import Iterator
from functools import cached_property
from itertools import count

import numpy as np

from compas_offcut.solvers.auto.best import Best
from compas_offcut.solvers.auto.cells import Cells
from compas_offcut.solvers.auto.descent import Descent
from compas_offcut.solvers.auto.network import Network
from compas_offcut.solvers.auto.nodes import Node, halves, refined, trimmed
from compas_offcut.solvers.auto.resolution import finest_layout, near_choice, short_fences
from compas_offcut.solvers.auto.rounds import Round
from compas_offcut.solvers.auto.scopes import Fence, Scopes
from compas_offcut.solvers.auto.tables import Layout
from compas_offcut.solvers.auto.windows import busiest, set_aside
from compas_offcut.solvers.clock import Clock

# Work is counted in table entries, not in seconds, so that results do not depend on the machine.
_MOST_EFFORT = 60_000_000  # on one piece before its last windows, and again on those
_MOST_ENTRIES = 4_000_000  # in one round, for each thousand variables or fewer; this bounds the memory

# Entries for each variable. A small piece counts as `_FEW` variables.
_FEW = 20
_FIRST_EFFORT, _EFFORT = 300_000, 1_500_000
_FIRST_WINDOWS, _LAST_WINDOWS = 150_000, 1_000_000
_ROUND, _LAYOUT, _DESCENT = 6000, 1500, 6000  # what each costs, besides the tables
_FIRST_ROUND = 4000  # the first cells are as fine as this allows
_WHOLE = 15_000  # a piece whose coarsest round is larger is too wide to solve whole
_CAREFUL = 2000  # a round for which a better order is worth finding
_DIVE_ABOVE, _DIVE_WITHIN = 10_000, 2000  # a round before which to look for better values, and a round of that
_LARGEST = 60_000  # a larger round is cut in two
_FINE_ROUND = 50_000

# Refining and branching.
_WIDEST_CELL, _FINEST_CELL = 100, 12  # at first
_HOPELESS = 30  # times the largest round: cutting it would not help
_CLOSE = 0.1  # of a step: so near the bound, better values are not worth looking for
_DIVE_PAUSE = 2  # times the effort of a dive, until the next

# Windows.
_WINDOW_WIDTHS = (2, 3, 4, 3)  # a window that fails is followed by the next of these
_WINDOW_ROUNDS = 6
_FIRST_FAILURES, _LAST_FAILURES = 4, 24
_HELD = (8, 8, 4)  # one in so many variables is held by chance; these take turns as the widths do

# Fine rounds.
_LARGE = 300  # variables: such a piece gets no others; one of half the size gets them last
_FINE_WINDOWS = 2
_SMALL_GAP = 0.02  # of the most that could be saved: no further one is needed


class Search:
    """Refines cells until the lower bound meets real values, or a fixed effort is spent.

    Attributes
    ----------
    best
        The best values so far. At first they are the start, which must keep every limit.
    work
        The effort so far.
    """

    def __init__(self, network: Network, start: np.ndarray, clock: Clock) -> None:
        self._network, self._clock = network, clock
        self.best, self.work = Best(network, start), 0.0
        self._scale = max(network.size, _FEW)
        self._largest = min(_LARGEST * self._scale, _MOST_ENTRIES * max(self._scale / 1000, 1))
        self._large = network.size > _LARGE and network.max_moved is None
        self._open: list[tuple[float, int, Node]] = []
        self._known_bound = -math.inf  # besides that of the open nodes
        self._numbers = count()
        self._next_dive, self._failed_descents, self._pause = 0.0, 0, 0
        self._held_lately = np.zeros(network.size)
        self._staying = network.cost(np.zeros_like(start))
        self._random = random.Random(0)

    @property
    def bound(self) -> float:
        """No values cost less."""
        bound = max(self._known_bound, self._open[0][0]) if self._open else self._known_bound
        return bound if bound < self.best.cutoff else self.best.cost

    def begin(self) -> Iterator[None]:
        """The effort that most pieces need at most."""
        self.best.offer(self._descent.swept(self.best.x))
        self.work += _DESCENT * self._scale / 3
        yield
        yield from self._first_round()
        if not self._large:
            yield from self._branch(_FIRST_EFFORT * self._scale)
            if not self._open:  # it is proven, or too wide to branch
                yield from self._windows(self.work + _FIRST_WINDOWS * self._scale, _FIRST_FAILURES)

    def persist(self) -> Iterator[None]:
        """After `begin`: a longer try, worth making once no more rows will be added."""
        yield from self._branch(min(_EFFORT * self._scale, _MOST_EFFORT))
        if not self._large:
            yield from self._windows(self.work + min(_LAST_WINDOWS * self._scale, _MOST_EFFORT), _LAST_FAILURES)
        if self._network.size > _LARGE / 2 and self._network.max_moved is None:
            yield from self._fine_rounds()

    @cached_property
    def _descent(self) -> Descent:
        return Descent(self._network, self._clock)

    @cached_property
    def _coarse(self) -> Node:
        network = self._network
        return Node(Cells.first(network).within(_WIDEST_CELL), Scopes.first(network), np.zeros(len(network.zero)))

    def _first_round(self) -> Iterator[None]:
        """Solve the whole network or, where it is too wide, the network with some variables out of every scope."""
        network, node = self._network, self._coarse
        layout, width = self._layout(node), 4
        most = min(_WHOLE * self._scale, self._largest)
        whole = layout.entries <= most and not self._large
        while layout.entries > most and width >= 0:
            aside = set_aside(network, width, [1.0] * network.size)
            scopes = Scopes(self._coarse.scopes.entries & ~aside[network.in_sums.variables], {})
            node, width = node._replace(scopes=scopes), width - 1
            layout = self._layout(node)
        layout = self._finest(layout)
        solved = Round(network, layout, self._clock)
        self._known_bound = solved.bound
        finer = self._follow(node, solved, refine=whole)
        if whole:
            self._replace_first_node([finer])
        yield

    def _finest(self, layout: Layout) -> Layout:
        """The layout with its cells cut as finely as a cheap round allows."""
        width, most = _FINEST_CELL, _FIRST_ROUND * self._scale
        while width < _WIDEST_CELL:
            if layout.tree.total_with(layout.cells.sizes_within(width).tolist()) * layout.depth <= most:
                return Layout(self._network, layout.cells.within(width), layout.scopes, tree=layout.tree)
            width = width * 3 // 2
        return layout

    def _layout(self, node: Node) -> Layout:
        self._clock.check()
        layout = Layout(self._network, node.cells, node.scopes)
        self.work += _LAYOUT * len(layout.tree.order)
        if layout.entries <= _CAREFUL * self._scale:
            return layout
        self._clock.check()
        self.work += 2 * _LAYOUT * len(layout.tree.order)
        return min(layout, Layout(self._network, node.cells, node.scopes, careful=True), key=lambda each: each.entries)

    def _follow(self, node: Node, solved: Round, refine: bool = True) -> Node | None:
        """Learn from a round's values, and return what is left of its node."""
        best = self.best
        self.work += solved.layout.entries + _ROUND * (len(solved.layout.tree.order) + 10)
        if solved.bound < best.cutoff:
            best.offer(solved.x)
        if self._is_far(solved.bound):
            self._pause -= 1
            if self._pause < 0:
                self.work += _DESCENT * self._scale
                self._failed_descents = 0 if best.learn(solved.x, self._descent) else self._failed_descents + 1
                self._pause = self._failed_descents
        return refined(self._network, node, solved, best) if refine and solved.bound < best.cutoff else None

    def _replace_first_node(self, children: list[Node | None]) -> None:
        """Those of the children that may hold better values take its place. Once no node is left, none exist."""
        if self._open:
            heapq.heappop(self._open)
        for node in filter(None, children):
            if (bound := node.cells.bound()) < self.best.cutoff:
                heapq.heappush(self._open, (bound, -next(self._numbers), node))
        if not self._open:
            self._known_bound = self.best.cost

    def _pruned(self, node: Node) -> Node:
        return node._replace(cells=node.cells.only(node.cells.bounds < self.best.cutoff))

    def _branch(self, effort: float) -> Iterator[None]:
        """Work on the node with the lowest bound: solve it, or cut it in two."""
        while self._open and self._open[0][0] < self.best.cutoff and self.work < effort:
            bound, _, node = self._open[0]
            node = self._pruned(node)
            layout = self._layout(node)
            if self._is_far(bound) and layout.entries > _DIVE_ABOVE * self._scale and self.work >= self._next_dive:
                # Better values let many cells go, so they are worth looking for before a large round.
                began = self.work
                yield from self._dive(node, layout, rounds=12)
                self._next_dive = self.work + _DIVE_PAUSE * (self.work - began)
                continue
            if layout.entries > _HOPELESS * self._largest:
                self._known_bound, self._open = bound, []
                return
            if layout.entries > self._largest:
                children: list[Node | None] = [node._replace(cells=half) for half in halves(layout)]
            else:
                children = [self._follow(node, Round(self._network, layout, self._clock))]
            self._replace_first_node(children)
            yield

    def _dive(self, node: Node, layout: Layout, rounds: int) -> Iterator[None]:
        """Refine with only the most promising cells. This proves nothing."""
        for left in reversed(range(rounds)):
            if layout.entries > _DIVE_WITHIN * self._scale and node.cells.bounds[0] > -math.inf:
                node = node._replace(cells=trimmed(self._network, layout, self.best, _DIVE_WITHIN * self._scale))
                layout = self._layout(node)
            if layout.entries > self._largest:
                break
            finer = self._follow(node, Round(self._network, layout, self._clock), refine=left > 0)
            yield
            if finer is None:
                break
            node, layout = finer, self._layout(finer)

    def _windows(self, effort: float, failures: int) -> Iterator[None]:
        """Hold some variables at their best values and dive among the rest, until that fails so many times running."""
        network, failed = self._network, 0
        while self._is_far(self.bound) and failed < failures and self.work < effort:
            held = self._choose_held(_WINDOW_WIDTHS[failed % len(_WINDOW_WIDTHS)])
            by_chance = network.size // _HELD[failed % len(_HELD)]
            held[self._random.sample(range(network.size), by_chance)] = True
            node = self._coarse._replace(cells=self._holding(held))
            cost, self._pause, self._failed_descents = self.best.cost, 0, 0
            yield from self._dive(node, self._finest(self._layout(node)), _WINDOW_ROUNDS)
            failed = 0 if self.best.cost < cost - _CLOSE * network.step else failed + 1

    def _choose_held(self, width: int) -> np.ndarray:
        """Variables without which the rest is narrow. Those that were held lately are spared."""
        chance = [self._random.uniform(1, 3) for _ in range(self._network.size)]
        held = set_aside(self._network, width, (4.0**self._held_lately * chance).tolist())
        self._held_lately = self._held_lately / 2 + held
        return held

    def _holding(self, held: np.ndarray) -> Cells:
        """The coarsest cells, with a cell for each best value, and no other for the held variables."""
        places = self._network.places(self.best.x)[: self._network.size]
        return self._coarse.cells.cut(np.concatenate([places, places + 1])).held_at(places[held])

    def _fine_rounds(self) -> Iterator[None]:
        """A fine round over everything, for the bound. For the values, finer ones that leave less to choose."""
        network, busy = self._network, busiest(self._network)
        nothing = np.zeros(network.size, bool)
        fences = short_fences(network, nothing) if self._is_wide_open() else {}
        whole = self._fine_round(self._holding(nothing), fences)
        if whole is not None:
            self._known_bound = max(self._known_bound, whole.bound)
            self.best.learn(whole.x, self._descent)
            yield
            if near := self._fine_round(near_choice(network, self._coarse.cells, whole, busy), fences):
                self.best.learn(near.x, self._descent)
            yield
        for _ in range(_FINE_WINDOWS):
            if self._is_wide_open():
                held = self._choose_held(1) | busy
                if window := self._fine_round(self._holding(held), short_fences(network, held)):
                    self.best.learn(window.x, self._descent)
                yield

    def _fine_round(self, cells: Cells, fences: dict[int, Fence]) -> Round | None:
        """Solve these cells, cut as finely as can be afforded: with the fences, or else without."""
        network, plain, budget = self._network, self._coarse.scopes, _FINE_ROUND * self._scale
        for scopes in (plain._replace(fences=fences), plain) if self._is_wide_open() else ():
            if layout := finest_layout(network, cells, scopes, budget, self._clock):
                self.work += layout.entries
                return Round(network, layout, self._clock, lean=True)
        return None

    def _is_wide_open(self) -> bool:
        return self.best.cost - self.bound > _SMALL_GAP * (self._staying - self.bound)

    def _is_far(self, bound: float) -> bool:
        return bound < self.best.cost - _CLOSE * self._network.step
