"""Symmetry diagnosers."""
