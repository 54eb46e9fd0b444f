"""How many threads HiGHS and Gurobi may use. The default solver uses one."""

from __future__ import annotations

_most = 0


def cap_threads(count: int) -> None:
    """Let each solve in this process use at most so many threads. With 0 the solver decides."""
    global _most
    _most = count


def most_threads() -> int:
    """The cap, or 0 for none."""
    return _most
