"""Flat outlines, and the arcs and splines fitted to them. Points are complex numbers."""
