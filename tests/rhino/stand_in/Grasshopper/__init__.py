"""A stand-in for the Grasshopper SDK. See the one for RhinoCommon."""

from System import Collections

from Grasshopper import Kernel


class DataTree:
    def __class_getitem__(cls, _):
        return cls

    def __init__(self):
        self._branches = {}

    @property
    def Paths(self):
        return sorted(self._branches)

    @property
    def Branches(self):
        return [Collections.Generic.List(self._branches[path]) for path in self.Paths]

    def Add(self, data, path):
        self.EnsurePath(path).append(data)

    def EnsurePath(self, path):
        return self._branches.setdefault(path, [])


class Instances:
    ComponentServer = Kernel.GH_ComponentServer()
