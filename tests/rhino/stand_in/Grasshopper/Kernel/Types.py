import Rhino


class GH_Guid:
    def __init__(self, id):
        self.Value = id

    def ScriptVariable(self):
        return self.Value


class GH_Curve:
    """Geometry that refers to an object of the Rhino document. It stands for the other kinds of geometry too."""

    def __init__(self, id):
        self.ReferenceID, self.IsReferencedGeometry, self.ReferenceEdge = id, True, -1

    def ScriptVariable(self):
        return Rhino.RhinoDoc.ActiveDoc.Objects.FindId(self.ReferenceID).Geometry.Duplicate()
