"""Horizontal cuts through solids whose faces are flat."""

import math

from Rhino import Geometry as rg


def _cut(rings, level):
    edges = [(a, b) for ring in rings for a, b in zip(ring, ring[1:]) if (level > a.Z) != (level > b.Z)]
    shares = [(a, b, (level - a.Z) / (b.Z - a.Z)) for a, b in edges]
    points = sorted((round(a.X + (b.X - a.X) * t, 9), round(a.Y + (b.Y - a.Y) * t, 9), level) for a, b, t in shares)
    pairs = [pair for pair in zip(points[::2], points[1::2]) if math.dist(*pair)]
    return [rg.PolylineCurve(rg.Point3d(*point) for point in pair) for pair in pairs]


class Intersection:
    @staticmethod
    def BrepPlane(brep, plane, tolerance):
        rings = [[loop._curve._points for loop in face.Loops] for face in brep.Faces]
        return True, [line for own in rings for line in _cut(own, plane.Origin.Z)], []

    @staticmethod
    def MeshPlane(mesh, plane):
        rings = [[mesh.Vertices[corner] for corner in (*face, face[0])] for face in mesh.Faces]
        lines = [line for ring in rings for line in _cut([ring], plane.Origin.Z)]
        return [curve.ToPolyline() for curve in rg.Curve.JoinCurves(lines, 1e-6)] or None
