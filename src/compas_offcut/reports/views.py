"""The plans that a floor has: before, after and overlaid, or as drawn."""

from __future__ import annotations

from collections.abc import Sequence

from compas_offcut.reports import changes, figure_text
from compas_offcut.reports.floor_findings import FloorFindings
from compas_offcut.reports.frame import Frame
from compas_offcut.reports.markup import figure, tag
from compas_offcut.reports.picture import Picture, plan_picture
from compas_offcut.reports.plan import Plan
from compas_offcut.reports.totals import Totals


class Views:
    """The plans of one floor, all in one frame."""

    def __init__(self, subject: FloorFindings, width: float, height: float, least_scale: float = 0.0) -> None:
        self.subject, self.totals = subject, Totals([subject])
        self.frame = Frame([state.floor for state in subject.states], width, height, least_scale)
        # Several materials lie on one face, so whether it fits the first says little about what a move gains.
        self.striped = bool(subject.faces) and not (subject.result and subject.materials)
        self.protected = bool(subject.result and subject.result.rules.protect)
        self.plans = [
            Plan(state.floor, self.frame, state.faces, self.striped, self.protected) for state in subject.states
        ]
        self.names = ["before", "after", "overlay"] if subject.result else ["plan"]

    def draw(self, name: str, zooms: Sequence[float] = (1.0,), brief: bool = False) -> Picture:
        """One of `names`, lettered for each zoom. A `brief` plan has no dimensions or areas."""
        result = self.subject.result
        if name == "overlay":
            assert result is not None
            content = tag("g", "overlay", self.plans[-1].overlay(zooms, result, self.plans[0]))
            return plan_picture(self.frame, content, "Overlay", changes.moved([result]))
        place = 0 if name == "before" else -1
        content = self.plans[place].draw(zooms, result if name == "after" else None, brief)
        return plan_picture(self.frame, content, self.totals.labels[place].capitalize(), self._note(place))

    def keys(self, names: Sequence[str]) -> list[str]:
        """The marks that these plans use."""
        moves = self.subject.result.moves if self.subject.result else []
        moved = any(move.kind == "wall" for move in moves)
        walls = self.plans[-1].shapes.wall_shapes
        used = dict.fromkeys(("fits", "cut"), self.striped and set(names) != {"overlay"})
        used.update(shift=moved and set(names) != {"before"})
        used.update(moved=moved and ("overlay" in names or (not self.striped and "after" in names)))
        used.update(was=moved and "overlay" in names, protected=self.protected and any(self.plans[-1].shapes.protected))
        used.update(changed=any(move.kind != "wall" and move.openings for move in moves) and set(names) != {"before"})
        used.update({kind: kind in walls.bodies or kind in walls.lines for kind in ("glazed", "open")})
        return [key for key, is_used in used.items() if is_used]

    def _note(self, place: int) -> str:
        totals = self.totals
        waste = f"{figure_text.amount(totals.waste[place], totals.measure)} {figure_text.UNITS[totals.measure]}".strip()
        note = f"{figure_text.WASTE[totals.measure]} {waste}"
        if place and totals.moves and figure_text.change(totals.waste):
            note += f" ({figure_text.change(totals.waste)})"
        if self.striped:
            note += f" · {figure(totals.fitting[place])} of {figure(totals.faces[place])} faces fit"
        return note
