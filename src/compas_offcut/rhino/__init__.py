"""What runs inside Rhino: the logic of the components, and the steps of a script. Its modules need RhinoCommon."""
