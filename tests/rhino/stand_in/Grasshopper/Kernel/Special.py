from enum import Enum

from System import Collections

from Grasshopper import Kernel

GH_ValueListMode = Enum("GH_ValueListMode", "CheckList DropDown", start=0)


class GH_ValueListItem:
    def __init__(self, name, expression):
        self.Name, self.Expression, self.Selected = name, expression, False


class GH_ValueList:
    def __init__(self):
        names = enumerate(("One", "Two", "Three", "Four"), 1)
        self.ListItems = Collections.Generic.List(GH_ValueListItem(name, str(value)) for value, name in names)
        self.NickName, self.ListMode, self.Recipients, self._owner = "List", GH_ValueListMode.DropDown, [], None
        self.Attributes = None

    def CreateAttributes(self):
        self.Attributes = Kernel.IGH_Attributes()

    def ExpireSolution(self, recompute):
        Kernel.IGH_Param._expire_recipients(self)

    @property
    def _data(self):
        """Text is in quotes. An expression without them has to be a number."""
        chosen = [item.Expression for item in self.ListItems if item.Selected] or [
            next(iter(self.ListItems)).Expression
        ]
        return {(0,): [text[1:-1] if text[0] == text[-1] == '"' else float(text) for text in chosen]}
