"""Plays Grasshopper: runs the script inside a built component, matching up its inputs and gathering its outputs."""

import base64
import os
from pathlib import Path
from types import SimpleNamespace

import Grasshopper
import Rhino
import System
from Grasshopper import Kernel
from Grasshopper.Kernel.Data import GH_Path

from compas_offcut.delivery import archive
from compas_offcut.delivery.user_objects import HINTS

BUILT = Path(os.environ["OFFCUT_BUILT"])
CASTS = {HINTS[kind.__name__][0]: kind for kind in (bool, float, int, str)}
Access = Kernel.GH_ParamAccess


def new_document(units="Millimeters"):
    Rhino.RhinoDoc.ActiveDoc = Rhino.RhinoDoc(Rhino.UnitSystem[units])
    return Rhino.RhinoDoc.ActiveDoc


class Tree(dict):
    """The data on a wire: lists by path."""

    @classmethod
    def of(cls, given):
        return cls(given) if isinstance(given, dict) else cls({(0,): given if isinstance(given, list) else [given]})

    @property
    def all(self):
        return [item for path in sorted(self) for item in self[path]]

    @property
    def one(self):
        (item,) = self.all
        return item


class Placed:
    """A component on the canvas. Calling it solves it; a value is an item, a list a branch, and a dict a tree."""

    def __init__(self, source, saved=True):
        if isinstance(source, str):
            source = archive.loads(archive.loads((BUILT / f"Offcut_{source}.ghuser").read_bytes())["Object"])
        inputs = (source / "ParameterData").children("InputParam")
        self.outputs = [port["Name"] for port in (source / "ParameterData").children("OutputParam")]
        self.casts = {port["Name"]: CASTS.get(port["TypeHintID"], lambda item: item) for port in inputs}
        self.params = [Kernel.IGH_Param(port["Name"], Access(port["ScriptParamAccess"])) for port in inputs]
        definition = Kernel.GH_Document(os.path.abspath("definition.gh") if saved else None)
        self.component = Kernel.GH_Component(Kernel.GH_ComponentParamServer(self.params), definition)
        names = {"ghenv": SimpleNamespace(Component=self.component)}
        exec(base64.b64decode((source / "Script")["Text"]).decode(), names)
        (kind,) = [v for v in names.values() if isinstance(v, type) and issubclass(v, Kernel.GH_ScriptInstance)]
        self.script = kind()

    def __call__(self, **wires):
        trees = {
            name: Tree({p: [v if v is None else self.casts[name](v) for v in b] for p, b in Tree.of(given).items()})
            for name, given in wires.items()
        }
        for param in self.params:
            param.SourceCount = int(param.Name in wires)
            param.VolatileDataCount = len(trees.setdefault(param.Name, Tree()).all)
        self.component._messages, self.component.RunCount = [], 0
        found = {name: Tree() for name in self.outputs}
        for path, arguments in self._runs(trees):
            self.component.RunCount += 1
            returned = self.script.RunScript(*arguments)
            returned = returned if len(self.outputs) > 1 else (returned,)
            assert isinstance(returned, tuple) and len(returned) == len(self.outputs)
            for name, value in zip(self.outputs, returned):
                _gather(found[name], path, value)
        said = {
            level: [t for at, t in self.component._messages if at == level] for level in ("Error", "Warning", "Remark")
        }
        return SimpleNamespace(
            **found,
            errors=said["Error"],
            balloon=said["Warning"],
            remarks=said["Remark"],
            message=self.component.Message,
        )

    def _runs(self, trees):
        """Branch by branch, then item by item. A shorter input repeats its last."""
        matched = [sorted(trees[param.Name]) for param in self.params if param.Access != Access.tree]
        for branch, path in enumerate(max(matched, key=len, default=[]) or [(0,)]):
            lists = {name: _nth([tree[p] for p in sorted(tree)], branch) or [] for name, tree in trees.items()}
            counts = [len(lists[param.Name]) for param in self.params if param.Access == Access.item]
            for run in range(max([1, *counts])):
                yield path, [_argument(p.Access, trees[p.Name], lists[p.Name], run) for p in self.params]


def _nth(items, place):
    return items[min(place, len(items) - 1)] if items else None


def _argument(access, tree, branch, run):
    if access != Access.tree:
        return _nth(branch, run) if access == Access.item else System.Collections.Generic.List(branch)
    whole = Grasshopper.DataTree[object]()
    for path, items in tree.items():
        whole.EnsurePath(GH_Path(*path)).extend(items)
    return whole


def _gather(tree, path, value):
    if isinstance(value, Grasshopper.DataTree):
        for own, items in zip(value.Paths, value.Branches):
            tree.setdefault(tuple(own), []).extend(items)
    else:
        tree.setdefault(path, []).extend(value if isinstance(value, (list, tuple)) else [value])


def solve(component, /, **wires):
    """The outputs of a new component, which must not fail."""
    out = Placed(component)(**wires)
    assert not out.errors, out.errors
    return out


def failure(component, /, **wires):
    """The message of a new component, which must fail on purpose."""
    (message,) = Placed(component)(**wires).errors
    assert "fault of its own" not in message, message
    return message
