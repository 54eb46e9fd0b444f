"""The best values so far, and the ways in which other values improve them."""

from __future__ import annotations

import numpy as np

from compas_offcut.solvers.auto.descent import Descent
from compas_offcut.solvers.auto.network import Network
from compas_offcut.solvers.presolve import leaders


class Best:
    """Values `x` that keep every limit, and their `cost`."""

    def __init__(self, network: Network, x: np.ndarray) -> None:
        self._network, self.x, self.cost = network, x, network.cost(x)

    @property
    def cutoff(self) -> float:
        """Whatever costs this much is no better."""
        return self.cost - 1e-7 * max(abs(self.cost), 100.0)

    def offer(self, x: np.ndarray) -> bool:
        """Take these values if they keep every limit and cost less, and say whether they did."""
        cost = self._network.cost(x)
        if cost < self.cutoff:
            self.x, self.cost = x, cost
            return True
        return False

    def learn(self, x: np.ndarray, descent: Descent) -> bool:
        """Improve these values, take the parts of them that are better, and say whether there were any."""
        x = descent.improved(x, self.x)
        return self.offer(self._blended(x)) or self.offer(x)

    def _blended(self, x: np.ndarray) -> np.ndarray:
        """Where `x` differs from the best values, it falls into independent parts. Those that gain come from it."""
        network = self._network
        sums, rows = network.in_sums, network.in_rows
        differs = x != self.x
        worst = np.minimum(rows.factors * x[rows.variables], rows.factors * self.x[rows.variables])
        at_risk = np.bincount(rows.sums, worst, rows.size) < network.least
        in_sums = differs[sums.variables] & (sums.sums < network.priced)
        in_rows = differs[rows.variables] & at_risk[rows.sums]
        # Sums and rows are numbered after the variables, as on the line.
        places = len(network.zero)
        joining = np.concatenate([network.size + sums.sums[in_sums], places + rows.sums[in_rows]])
        joined = np.concatenate([sums.variables[in_sums], rows.variables[in_rows]])
        part = np.array(leaders(places + rows.size, zip(joining.tolist(), joined.tolist()))[:places])
        gains = np.bincount(part, network.line[network.places(self.x)] - network.line[network.places(x)])
        return np.where(gains[part[: network.size]] > 1e-9, x, self.x)
