"""Bases, and the pure states of a few qudits."""
