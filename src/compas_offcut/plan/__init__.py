"""Completing a plan: its faces, its walls, its rooms and their uses."""
