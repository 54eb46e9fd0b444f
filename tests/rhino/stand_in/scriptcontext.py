"""Rhino's module of the same name. While a script component runs, `doc` is its proxy document."""

doc = None
